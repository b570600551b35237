"""/v1/classify."""

from fastapi import Response
from pydantic import Field

from app.api.http.schemas import example
from app.api.operations.batch import BatchReply, TextBatch
from app.api.operations.runner import Runner, operations_router
from syntagma.tasks.classify.operations import CLASSIFY, ClassifyOptions, ClassifyResult

router = operations_router()


class ClassifyRequest(TextBatch, ClassifyOptions):
    model_config = example(model="en-sentiment", texts=["The soup was cold."], explain=True)

    model: str = Field(description="A classifier: `name@3`, `name@alias`, or `name`.")


class ClassifyReply(BatchReply):
    results: list[ClassifyResult]


@router.post("/classify", response_model=ClassifyReply, description=CLASSIFY.summary)
async def classify(request: ClassifyRequest, runner: Runner) -> Response:
    return await runner.reply(CLASSIFY, request)

"""/v1/tokenize."""

from fastapi import Response

from app.api.http.schemas import example
from app.api.operations.batch import BatchReply, TextBatch
from app.api.operations.runner import Runner, operations_router
from syntagma.tasks.tokenization.operations import TOKENIZE, TokenizeOptions, TokenizeResult

router = operations_router()


class TokenizeRequest(TextBatch, TokenizeOptions):
    model_config = example(texts=["Dr. Ito can't come. Write to her at ito@example.org."])


class TokenizeReply(BatchReply):
    results: list[TokenizeResult]


@router.post("/tokenize", response_model=TokenizeReply, description=TOKENIZE.summary)
async def tokenize(request: TokenizeRequest, runner: Runner) -> Response:
    return await runner.reply(TOKENIZE, request)

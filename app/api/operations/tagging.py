"""/v1/tag and /v1/entities."""

from fastapi import Response

from app.api.http.schemas import example
from app.api.operations.batch import BatchReply, TextOrWordsBatch
from app.api.operations.runner import Runner, operations_router
from syntagma.tasks.tagging.operations import ENTITIES, TAG, EntitiesResult, TagOptions, TagResult

router = operations_router()


class TagRequest(TextOrWordsBatch, TagOptions):
    model_config = example(texts=["The old boats leak."])


class TagReply(BatchReply):
    results: list[TagResult]


class EntitiesRequest(TextOrWordsBatch, TagOptions):
    model_config = example(texts=["Marie Curie left Warsaw to study at the University of Paris."])


class EntitiesReply(BatchReply):
    results: list[EntitiesResult]


@router.post("/tag", response_model=TagReply, description=TAG.summary)
async def tag(request: TagRequest, runner: Runner) -> Response:
    return await runner.reply(TAG, request)


@router.post("/entities", response_model=EntitiesReply, description=ENTITIES.summary)
async def entities(request: EntitiesRequest, runner: Runner) -> Response:
    return await runner.reply(ENTITIES, request)

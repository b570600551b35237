"""/v1/embed and /v1/similarity."""

from fastapi import Response

from app.api.http.schemas import example
from app.api.operations.batch import BatchReply, PairBatch, TextBatch
from app.api.operations.runner import Runner, operations_router
from syntagma.core.operation import Options
from syntagma.tasks.similarity.operations import EMBED, SIMILARITY, EmbedResult, SimilarityResult

router = operations_router()


class EmbedRequest(TextBatch, Options):
    model_config = example(texts=["A kite rose over the field."])


class EmbedReply(BatchReply):
    results: list[EmbedResult]


class SimilarityRequest(PairBatch, Options):
    model_config = example(pairs=[{"a": "A dog is running.", "b": "A puppy runs."}])


class SimilarityReply(BatchReply):
    results: list[SimilarityResult]


@router.post("/embed", response_model=EmbedReply, description=EMBED.summary)
async def embed(request: EmbedRequest, runner: Runner) -> Response:
    return await runner.reply(EMBED, request)


@router.post("/similarity", response_model=SimilarityReply, description=SIMILARITY.summary)
async def similarity(request: SimilarityRequest, runner: Runner) -> Response:
    return await runner.reply(SIMILARITY, request)

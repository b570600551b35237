"""/v1/lm/score, /v1/lm/next and /v1/lm/generate."""

from fastapi import Response

from app.api.http.schemas import example
from app.api.operations.batch import BatchReply, TextBatch
from app.api.operations.runner import Runner, operations_router
from syntagma.tasks.lm.operations import (
    GENERATE,
    NEXT,
    SCORE,
    GenerateOptions,
    GenerateResult,
    NextOptions,
    NextResult,
    ScoreOptions,
    ScoreResult,
)

router = operations_router()


class ScoreRequest(TextBatch, ScoreOptions):
    model_config = example(texts=["The lamp is on the table.", "Table the on is lamp the."])


class ScoreReply(BatchReply):
    results: list[ScoreResult]


class NextRequest(TextBatch, NextOptions):
    model_config = example(texts=["Thank you very"], k=3)


class NextReply(BatchReply):
    results: list[NextResult]


class GenerateRequest(TextBatch, GenerateOptions):
    model_config = example(texts=["The committee"], seed=7, temperature=0.8)


class GenerateReply(BatchReply):
    results: list[GenerateResult]


@router.post("/lm/score", response_model=ScoreReply, description=SCORE.summary)
async def lm_score(request: ScoreRequest, runner: Runner) -> Response:
    return await runner.reply(SCORE, request)


@router.post("/lm/next", response_model=NextReply, description=NEXT.summary)
async def lm_next(request: NextRequest, runner: Runner) -> Response:
    return await runner.reply(NEXT, request)


@router.post("/lm/generate", response_model=GenerateReply, description=GENERATE.summary)
async def lm_generate(request: GenerateRequest, runner: Runner) -> Response:
    return await runner.reply(GENERATE, request)

"""/v1/sentiment."""

from fastapi import Response

from app.api.http.schemas import example
from app.api.operations.batch import BatchReply, TextBatch
from app.api.operations.runner import Runner, operations_router
from syntagma.tasks.sentiment.operations import SENTIMENT, SentimentOptions, SentimentResult

router = operations_router()


class SentimentRequest(TextBatch, SentimentOptions):
    model_config = example(texts=["The room was small, but we loved the view."], explain=True)


class SentimentReply(BatchReply):
    results: list[SentimentResult]


@router.post("/sentiment", response_model=SentimentReply, description=SENTIMENT.summary)
async def sentiment(request: SentimentRequest, runner: Runner) -> Response:
    return await runner.reply(SENTIMENT, request)

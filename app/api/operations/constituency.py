"""/v1/parse/constituency and /v1/attachment."""

from fastapi import Response

from app.api.http.schemas import example
from app.api.operations.batch import BatchReply, TextBatch, TextOrWordsBatch
from app.api.operations.runner import Runner, operations_router
from syntagma.core.operation import Options
from syntagma.tasks.attachment.operations import ATTACHMENT, AttachmentResult
from syntagma.tasks.constituency.operations import (
    PARSE_CONSTITUENCY,
    ConstituencyOptions,
    ConstituencyResult,
)

router = operations_router()


class ConstituencyRequest(TextOrWordsBatch, ConstituencyOptions):
    model_config = example(texts=["The kite rose over the field."])


class ConstituencyReply(BatchReply):
    results: list[ConstituencyResult]


class AttachmentRequest(TextBatch, Options):
    model_config = example(model="attachments", texts=["eat pizza with fork"])


class AttachmentReply(BatchReply):
    results: list[AttachmentResult]


@router.post(
    "/parse/constituency", response_model=ConstituencyReply, description=PARSE_CONSTITUENCY.summary
)
async def parse_constituency(request: ConstituencyRequest, runner: Runner) -> Response:
    return await runner.reply(PARSE_CONSTITUENCY, request)


@router.post("/attachment", response_model=AttachmentReply, description=ATTACHMENT.summary)
async def attachment(request: AttachmentRequest, runner: Runner) -> Response:
    return await runner.reply(ATTACHMENT, request)

"""/v1/parse and /v1/parse/conllu."""

from itertools import chain
from typing import Any

from fastapi import Response

from app.api.http.schemas import example
from app.api.operations.batch import BatchReply, TextOrWordsBatch
from app.api.operations.runner import Runner, operations_router
from app.api.scheduling.spool import TextReply
from app.services.operations.running import Outcome
from syntagma.tasks.parsing.conllu_writer import comment
from syntagma.tasks.parsing.operations import PARSE, PARSE_CONLLU, ParseOptions, ParseResult

router = operations_router()

_MODEL_HEADER = "Syntagma-Model"
_CONLLU_REPLY: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "One document for each input that has words, numbered from 1 by its place.",
        "content": {"text/plain": {"schema": {"type": "string"}}},
        "headers": {
            _MODEL_HEADER: {
                "description": "The exact version that answered.",
                "schema": {"type": "string"},
            }
        },
    }
}


class ParseRequest(TextOrWordsBatch, ParseOptions):
    model_config = example(texts=["The kite didn't rise until noon."])


class ParseReply(BatchReply):
    results: list[ParseResult]


@router.post("/parse", response_model=ParseReply, description=PARSE.summary)
async def parse(request: ParseRequest, runner: Runner) -> Response:
    return await runner.reply(PARSE, request)


@router.post(
    "/parse/conllu",
    response_class=Response,
    responses=_CONLLU_REPLY,
    description=PARSE_CONLLU.summary,
)
async def parse_conllu(request: ParseRequest, runner: Runner) -> Response:
    return await runner.reply_with_text(PARSE_CONLLU, request, _as_one_file)


def _as_one_file(outcome: Outcome) -> TextReply:
    documents = filter(None, (result["conllu"] for result in outcome.results))
    first = next(documents, "")
    # A comment with no sentence after it would make the file invalid.
    heading = comment("model", outcome.model) if first else ""
    return TextReply(chain([heading, first], documents), {_MODEL_HEADER: str(outcome.model)})

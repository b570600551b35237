"""The reply of /v1/parse/conllu, which is a file and not JSON."""

from itertools import chain
from typing import Any

from fastapi import Response

from app.api.scheduling.spool import TextReply
from app.services.operations.running import Outcome
from syntagma.tasks.parsing.conllu_writer import comment

OPERATION = "parse/conllu"

_MODEL_HEADER = "Syntagma-Model"
_DOCUMENTS = {
    "description": "One document for each input that has words, numbered from 1 by its place.",
    "content": {"text/plain": {"schema": {"type": "string"}}},
    "headers": {
        _MODEL_HEADER: {
            "description": "The exact version that answered.",
            "schema": {"type": "string"},
        }
    },
}
REPLY: dict[str, Any] = {"response_class": Response, "responses": {200: _DOCUMENTS}}


def as_one_file(outcome: Outcome) -> TextReply:
    documents = filter(None, (result["conllu"] for result in outcome.results))
    first = next(documents, "")
    # A comment with no sentence after it would make the file invalid.
    heading = comment("model", outcome.model) if first else ""
    return TextReply(chain([heading, first], documents), {_MODEL_HEADER: str(outcome.model)})

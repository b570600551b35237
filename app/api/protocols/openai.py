"""OpenAI's embeddings API, through which LangChain, LlamaIndex and many others get vectors."""

import base64
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from fastapi import Response
from pydantic import Field, StringConstraints, field_validator

from app.api.http.routing import Handler
from app.api.http.schemas import Items, Reply, example
from app.api.operations.runner import OperationRoute, Runner, operations_router
from app.api.protocols.errors import adding_to_problems, message_of
from app.api.scheduling.spool import json_response
from app.services.operations.running import Outcome
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Call, Options, Result
from syntagma.core.requests import Batch
from syntagma.core.work import count_words
from syntagma.numeric.matrices import unit_rows
from syntagma.tasks.similarity.encoder import Encoder
from syntagma.tasks.similarity.operations import EMBED

_TOKEN_IDS = (
    "holds token ids, which only OpenAI's own models can read; send the text itself. In "
    "LangChain, give OpenAIEmbeddings check_embedding_ctx_length=False"
)
_FIELD_AT_FAULT = re.compile(r"(\w+)(?:\[\d+\])?: ")
_ERROR_TYPES = {401: "authentication_error", 403: "permission_error", 429: "rate_limit_error"}

_Text = Annotated[str, StringConstraints(min_length=1)]


class OpenAiEmbeddingsRequest(Batch, Options):
    model_config = example(model="en-encoder", input=["A kite rose over the field."])

    input: Annotated[Items[_Text], Field(min_length=1)] = Field(description="A text, or a list.")
    encoding_format: Literal["float", "base64"] | None = Field(
        None, description="`base64` gives each vector as the bytes of little-endian float32."
    )
    dimensions: int | None = Field(
        None, ge=1, description="Keep only the first so many, and scale them to unit length."
    )
    user: str | None = Field(None, description="Accepted, and not used.")

    @field_validator("input", mode="before", json_schema_input_type=_Text | list[_Text])
    @classmethod
    def _as_texts(cls, given: Any) -> Any:
        first = given[0] if isinstance(given, list) and given else None
        if type(first[0] if isinstance(first, list) and first else first) is int:
            raise ValueError(_TOKEN_IDS)
        return [given] if isinstance(given, str) else given

    def inputs(self) -> Sequence[str]:
        return self.input

    def input_field(self) -> str:
        return "input"


class OpenAiEmbedding(Result):
    object: Literal["embedding"]
    index: int
    embedding: list[float] | str


class OpenAiUsage(Reply):
    """Both count the words of the input, as nothing is billed."""

    prompt_tokens: int
    total_tokens: int


class OpenAiEmbeddingsReply(Reply):
    object: Literal["list"]
    data: list[OpenAiEmbedding]
    model: str = Field(description="The exact version that answered, such as `en-encoder@1`.")
    usage: OpenAiUsage


def _embed(call: Call[Encoder, Any], texts: Sequence[str]) -> list[OpenAiEmbedding]:
    request: OpenAiEmbeddingsRequest = call.options
    kept = request.dimensions or call.model.dimensions
    if kept > call.model.dimensions:
        raise InvalidInputError(
            f"dimensions: the model's vectors have only {call.model.dimensions:,}. Ask for that "
            "many or fewer, or leave this out."
        )
    results: Sequence[Any] = EMBED.run(call, texts)
    vectors = np.array([result["vector"] for result in results], "<f4")
    if kept < call.model.dimensions:
        vectors = unit_rows(vectors[:, :kept])
    as_bytes = request.encoding_format == "base64"
    return [
        {
            "object": "embedding",
            "index": index,
            "embedding": base64.b64encode(vector.tobytes()).decode()
            if as_bytes
            else vector.tolist(),
            "warnings": result["warnings"],
        }
        for index, (vector, result) in enumerate(zip(vectors, results, strict=True), call.first)
    ]


_EMBEDDINGS = replace(EMBED, name="embeddings", run=_embed, merges=False)


def _error(problem: Mapping[str, Any]) -> dict[str, Any]:
    usual = "server_error" if problem["status"] >= 500 else "invalid_request_error"
    field = _FIELD_AT_FAULT.match(problem["detail"])
    return {
        "error": {
            "message": message_of(problem, EMBED.default_model),
            "type": _ERROR_TYPES.get(problem["status"], usual),
            "param": field[1] if field and field[1] != "body" else None,
            "code": problem["code"],
        }
    }


class _Route(OperationRoute):
    analysed_fields = frozenset({"input"})

    def get_route_handler(self) -> Handler:
        return adding_to_problems(super().get_route_handler(), _error)


router = operations_router(_Route)


@router.post("/embeddings", response_model=OpenAiEmbeddingsReply)
async def openai_embeddings(request: OpenAiEmbeddingsRequest, runner: Runner) -> Response:
    """The vectors of `/v1/embed`, in the request and the reply of OpenAI's API."""

    def reply(outcome: Outcome) -> Response:
        usage = dict.fromkeys(OpenAiUsage.model_fields, count_words(request.input))
        return json_response(
            {"object": "list", "data": outcome.results, "model": outcome.model, "usage": usage}
        )

    return await runner.render(_EMBEDDINGS, request, reply)

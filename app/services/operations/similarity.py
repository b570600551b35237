"""Text vectors, and the similarity of two texts."""

from collections.abc import Sequence

from app.nlp.algorithm import Task
from app.nlp.similarity.encoder import Encoder
from app.services.operations.operation import Call, InputKind, Operation, Options, Result

_BLANK = "A blank text has no direction, so its vector is all zeros."


class EmbedResult(Result):
    vector: list[float]


class SimilarityResult(Result):
    score: float


def _embed(call: Call[Encoder, Options], texts: Sequence[str]) -> list[EmbedResult]:
    return [
        {"vector": vector.tolist(), "warnings": [] if vector.any() else [_BLANK]}
        for vector in call.model.encode(texts)
    ]


def _compare(
    call: Call[Encoder, Options], pairs: Sequence[tuple[str, str]]
) -> list[SimilarityResult]:
    vectors = call.model.encode([text for pair in pairs for text in pair])
    return [
        {"score": float((a @ b).clip(-1, 1)), "warnings": [] if a.any() and b.any() else [_BLANK]}
        for a, b in zip(vectors[::2], vectors[1::2], strict=True)
    ]


EMBED = Operation(
    name="embed",
    summary="Turn each text into a vector of unit length.",
    tasks=(Task.ENCODER,),
    default_model="en-encoder",
    options=Options,
    run=_embed,
)

SIMILARITY = Operation(
    name="similarity",
    summary="Score each pair of texts by the cosine of their vectors.",
    tasks=(Task.ENCODER,),
    default_model="en-encoder",
    inputs=InputKind.PAIR,
    options=Options,
    run=_compare,
)

OPERATIONS = (EMBED, SIMILARITY)

"""Text vectors, and the similarity of two texts."""

from collections.abc import Sequence

import numpy as np

from syntagma.core.algorithm import Task
from syntagma.core.arrays import Floats
from syntagma.core.operation import Call, InputKind, Operation, Options, Result
from syntagma.core.plain import shown
from syntagma.tasks.similarity.encoder import Encoder

_SECONDS_A_NUMBER = 5e-8
_BLANK = "A blank text has no direction, so its vector is all zeros."
_UNKNOWN = "The model knows no word of a text, so its vector is all zeros."
_CUT = "A text was cut: it is longer than the model reads, so its vector stands for its {}."


class EmbedResult(Result):
    vector: list[float]


class SimilarityResult(Result):
    score: float


def _embed(call: Call[Encoder, Options], texts: Sequence[str]) -> list[EmbedResult]:
    vectors, warnings = _encode(call.model, texts)
    return [
        {"vector": vector, "warnings": own}
        for vector, own in zip(vectors.tolist(), warnings, strict=True)
    ]


def _cost_of_embedding(call: Call[Encoder, Options], texts: Sequence[str]) -> float:
    return call.model.cost(texts) + len(texts) * call.model.dimensions * _SECONDS_A_NUMBER


def _compare(
    call: Call[Encoder, Options], pairs: Sequence[tuple[str, str]]
) -> list[SimilarityResult]:
    vectors, warnings = _encode(call.model, [text for pair in pairs for text in pair])
    return [
        {
            "score": float((vectors[a] @ vectors[a + 1]).clip(-1, 1)),
            "warnings": list(dict.fromkeys(warnings[a] + warnings[a + 1])),
        }
        for a in range(0, len(vectors), 2)
    ]


def _encode(encoder: Encoder, texts: Sequence[str]) -> tuple[Floats, list[list[str]]]:
    """Each text's vector and warnings."""
    vectors = encoder.encode(texts)
    cut = _CUT.format("end" if encoder.keeps_end else "start")
    warnings = [[cut] if is_cut else [] for is_cut in encoder.truncates(texts)]
    for row in np.flatnonzero(~vectors.any(axis=1)).tolist():
        warnings[row].append(_UNKNOWN if texts[row].strip() else _BLANK)
    return vectors, warnings


EMBED = Operation(
    name="embed",
    summary="Turn each text into a vector of unit length.",
    tasks=(Task.ENCODER,),
    default_model="en-encoder",
    options=Options,
    result=EmbedResult,
    example={"texts": ["A kite rose over the field."]},
    plain=lambda result: " ".join(f"{value:.6f}" for value in result["vector"]),
    run=_embed,
    cost=_cost_of_embedding,
)

SIMILARITY = Operation(
    name="similarity",
    summary="Score each pair of texts by the cosine of their vectors.",
    tasks=(Task.ENCODER,),
    default_model="en-encoder",
    inputs=InputKind.PAIR,
    options=Options,
    result=SimilarityResult,
    example={"pairs": [{"a": "A dog is running.", "b": "A puppy runs."}]},
    plain=lambda result: shown(result["score"]),
    run=_compare,
)

OPERATIONS = (EMBED, SIMILARITY)

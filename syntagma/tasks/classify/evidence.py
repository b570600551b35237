"""How an explanation appears in a result."""

from collections.abc import Iterable

from syntagma.tasks.classify.classifier import Evidence
from syntagma.text.offsets import Offsets, OffsetUnit, Span


class EvidenceSpan(Span):
    """A positive weight speaks for the result's label, and a negative one against it."""

    text: str
    weight: float


def evidence_spans(text: str, evidence: Iterable[Evidence], unit: OffsetUnit) -> list[EvidenceSpan]:
    """Strongest support first, and strongest objection last."""
    offsets = Offsets(text, unit)
    return [
        {
            "text": text[span.start : span.end],
            "start": offsets.one(span.start),
            "end": offsets.one(span.end),
            "weight": float(span.weight),
        }
        for span in sorted(evidence, key=lambda span: (-span.weight, span.start))
    ]

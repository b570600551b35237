"""Labels and scores from any classifier."""

from collections.abc import Mapping, Sequence
from typing import Any, NotRequired

import numpy as np
from pydantic import Field

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, Operation, Result
from syntagma.core.plain import shown
from syntagma.core.work import checked
from syntagma.tasks.classify.classifier import Classifier
from syntagma.tasks.classify.evidence import EvidenceSpan, evidence_spans
from syntagma.text.offsets import SpanOptions

_SECONDS_A_SCORE = 2e-7


class ClassifyOptions(SpanOptions):
    explain: bool = Field(False, description="Add the spans that bear most on the label.")


class ClassifyResult(Result):
    """`labels` has every label given, best first. `label` is the first, or null if there is none.

    Only a multi-label model gives several labels or none.
    """

    label: str | None
    labels: list[str]
    scores: dict[str, float]
    evidence: NotRequired[list[EvidenceSpan]]


def _classify(
    call: Call[Classifier, ClassifyOptions], texts: Sequence[str]
) -> list[ClassifyResult]:
    model, predictions = call.model, call.model.predict(texts)
    results = []
    for text, scores, given, warnings in zip(
        checked(texts), predictions.scores, predictions.given, predictions.warnings, strict=True
    ):
        ranking = np.argsort(-scores, kind="stable")
        labels = [model.labels[index] for index in ranking[given[ranking]]]
        result: ClassifyResult = {
            "label": labels[0] if labels else None,
            "labels": labels,
            "scores": dict(zip(model.labels, scores.tolist(), strict=True)),
            "warnings": list(warnings),
        }
        if call.options.explain:
            evidence = model.explain(text, labels[0] if labels else model.labels[ranking[0]])
            result["evidence"] = evidence_spans(text, evidence, call.options.offset_unit)
        results.append(result)
    return results


def _cost(call: Call[Classifier, ClassifyOptions], texts: Sequence[str]) -> float:
    readings = 1 + call.options.explain * call.model.readings_to_explain
    return (
        readings * call.model.cost(texts) + len(texts) * len(call.model.labels) * _SECONDS_A_SCORE
    )


def plain_labels(result: Mapping[str, Any]) -> str:
    labels = result.get("labels", [result.get("label")])
    return "\t".join(f"{label}\t{shown(result['scores'][label])}" for label in labels)


CLASSIFY = Operation(
    name="classify",
    summary="Label each text with a classifier from the registry.",
    tasks=(Task.CLASSIFIER,),
    default_model=None,
    options=ClassifyOptions,
    result=ClassifyResult,
    example={"model": "en-sentiment", "texts": ["The soup was cold."], "explain": True},
    plain=plain_labels,
    run=_classify,
    cost=_cost,
)

OPERATIONS = (CLASSIFY,)

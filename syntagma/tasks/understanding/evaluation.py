"""Intent accuracy, out-of-scope detection, calibration and slot F1."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from syntagma.core.arrays import Array
from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, mistakes_in
from syntagma.numeric.scores.findings import score_findings
from syntagma.numeric.scores.labels import Outcomes, calibration_error
from syntagma.tasks.understanding.understander import Occasion, SlotName, Understander, Understood
from syntagma.tasks.understanding.utterances import OUT_OF_SCOPE, UTTERANCES, Utterance
from syntagma.text.labels import LabelMatcher, label_key, quote_some

_Slot = tuple[str, int, int]


def _evaluate(model: Understander, corpus: Corpus[Utterance]) -> Evaluation:
    places = [place for place, row in enumerate(corpus.rows) if row.intent]
    if not places:
        raise InvalidInputError("dataset: none of its rows has an intent.")
    rows = [corpus.rows[place] for place in places]
    results = model.understand([row.text for row in rows], Occasion())
    gold, found = list(_intents(model, rows)), [own.intent or OUT_OF_SCOPE for own in results]
    right = np.array(gold) == np.array(found)
    metrics = _intent_metrics(gold, found, right, results)

    wanted = [_annotated(row) for row in rows]
    given = [[(str(slot.name), slot.start, slot.end) for slot in own.slots] for own in results]
    if has_slots := any(wanted):
        slots = score_findings(wanted, given, lambda slot: slot[0]).metrics
        metrics |= {f"slot_{name}": slots[name] for name in ("precision", "recall", "f1")}
        metrics["per_slot"] = slots["per_label"]
        right = right & [set(a) == set(b) for a, b in zip(wanted, given, strict=True)]
    metrics["exact_match"] = float(right.mean())

    def answer(row: int, intent: str, slots: Sequence[_Slot]) -> list[str]:
        text = rows[row].text
        return [intent, *(f"{text[a:b]} ({a}-{b}): {name}" for name, a, b in slots if has_slots)]

    unknown = sorted({*gold} - {*model.intents, OUT_OF_SCOPE})
    warning = f"The model does not know the intents {quote_some(unknown)}, which count as wrong."
    return Evaluation(
        metrics=metrics,
        primary="exact_match",
        items=len(rows),
        rescore=lambda weights: float(weights @ right / weights.sum()),
        warnings=(warning,) if unknown else (),
        mistakes=lambda: mistakes_in(
            (place, answer(row, gold[row], wanted[row]), answer(row, found[row], given[row]))
            for row, place in enumerate(places)
        ),
    )


def _intents(model: Understander, rows: Sequence[Utterance]) -> Iterator[str]:
    """Each row's intent, as the model spells it."""
    matcher = LabelMatcher(model.intents)
    for intent in (row.intent or "" for row in rows):
        if label_key(intent) in model.outside_intents:
            yield OUT_OF_SCOPE
        else:
            yield intent if (known := matcher.find(intent)) is None else model.intents[known]


def _annotated(row: Utterance) -> list[_Slot]:
    return [(str(SlotName(own.slot, own.role, own.group)), own.start, own.end) for own in row.slots]


def _intent_metrics(
    gold: list[str], found: list[str], right: Array, results: Sequence[Understood]
) -> dict[str, Any]:
    labels, numbers = np.unique([gold, found], return_inverse=True)
    cells = numbers.reshape(2, -1) + np.arange(len(gold)) * len(labels)
    outcomes = Outcomes(labels.tolist(), len(gold), cells[0], cells[1]).metrics()
    is_outside, is_rejected = np.array([gold, found]) == OUT_OF_SCOPE
    confidence = np.array([max(own.out_of_scope, *own.scores.values()) for own in results])

    def share(among: Array) -> float | None:
        return float(right[among].mean()) if among.any() else None

    return {
        "accuracy": outcomes["accuracy"],
        "macro_f1": outcomes["macro_f1"],
        "in_scope_accuracy": share(~is_outside),
        "out_of_scope_recall": share(is_outside),
        "out_of_scope_precision": share(is_rejected),
        "calibration_error": calibration_error(confidence, right),
        "per_intent": outcomes["per_class"],
    }


UNDERSTANDING_EVALUATOR = Evaluator[Understander]((UTTERANCES,), _evaluate)

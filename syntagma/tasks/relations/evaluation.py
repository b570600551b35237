"""Scores any relation extractor: on raw text against facts, or on pairs that are given."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from syntagma.core.arrays import Array, Floats
from syntagma.core.corpus import Corpus
from syntagma.core.evaluation import Evaluation, Evaluator, mistakes_in
from syntagma.core.work import checked
from syntagma.numeric.scores.findings import score_findings
from syntagma.numeric.scores.labels import rates
from syntagma.tasks.relations.extractor import RelationExtractor, words_at
from syntagma.tasks.relations.rows import RELATIONS, Directed, RelationRow, holds_pairs, write_label

Characters = tuple[int, int]


class Claim(NamedTuple):
    type: str
    subject: Characters
    object: Characters


def score_claims(rows: Sequence[RelationRow], found: Sequence[Iterable[Claim]]) -> Evaluation:
    """A claim is right if its spans overlap those of a fact of its type that no other has matched.

    Only the types for which a row is complete count. `exact` requires the same offsets.
    """
    gold = [
        _judged(
            row,
            (
                Claim(f.type, (f.subject.start, f.subject.end), (f.object.start, f.object.end))
                for f in row.facts or ()
            ),
        )
        for row in rows
    ]
    predicted = [_judged(row, own) for row, own in zip(rows, found, strict=True)]

    def describe(row: int, claim: Claim) -> str:
        subject, object_ = (rows[row].text[start:end] for start, end in claim[1:])
        return f"{claim.type}({subject}, {object_})"

    def score(claims: Sequence[list[Claim]]) -> Evaluation:
        return score_findings(gold, claims, lambda claim: claim.type, describe)

    exact = score(predicted).metrics
    overlap = score([*map(_aligned, gold, predicted)])
    strict = {name: exact[name] for name in ("precision", "recall", "f1")}
    return replace(overlap, metrics={**overlap.metrics, "exact": strict})


def _judged(row: RelationRow, claims: Iterable[Claim]) -> list[Claim]:
    return [claim for claim in dict.fromkeys(claims) if row.is_complete_for(claim.type)]


def _aligned(gold: list[Claim], predicted: list[Claim]) -> list[Claim]:
    """The predictions, with each that overlaps a fact of its own replaced by that fact."""
    wanted, given = set(gold), set(predicted)
    free = [fact for fact in gold if fact not in given]
    aligned = []
    for claim in predicted:
        match = None if claim in wanted else next((f for f in free if _overlap(claim, f)), None)
        if match:
            free.remove(match)
        aligned.append(match or claim)
    return aligned


def _overlap(a: Claim, b: Claim) -> bool:
    spans = ((a.subject, b.subject), (a.object, b.object))
    return a.type == b.type and all(x[0] < y[1] and y[0] < x[1] for x, y in spans)


def score_pairs(gold: Sequence[Directed | None], found: Sequence[Directed | None]) -> Evaluation:
    """SemEval-2010's measure: the mean F1 of the types, without Other. Direction must be right."""
    types = sorted({relation.type for relation in gold if relation})
    numbers = {name: number for number, name in enumerate(types)}
    right = [a if a == b else None for a, b in zip(gold, found, strict=True)]
    sides = [
        np.array([numbers.get(own.type, len(types)) if own else len(types) for own in side])
        for side in (right, found, gold)
    ]

    def counts(weights: Floats) -> list[Array]:
        return [np.bincount(side, weights, len(types) + 1)[:-1] for side in sides]

    def macro_f1(weights: Floats) -> float:
        return float(rates(*counts(weights))["f1"].mean()) if types else 0.0

    evenly = np.ones(len(gold))
    totals = counts(evenly)
    metrics: dict[str, Any] = {
        "macro_f1": macro_f1(evenly),
        **rates(*(float(own.sum()) for own in totals)),
        "accuracy": float(np.mean([a == b for a, b in zip(gold, found, strict=True)])),
        "per_label": {
            name: {**rates(*(float(own[n]) for own in totals)), "support": int(totals[2][n])}
            for name, n in numbers.items()
        },
    }
    return Evaluation(
        metrics=metrics,
        primary="macro_f1",
        items=len(gold),
        rescore=macro_f1,
        mistakes=lambda: mistakes_in(
            (row, [write_label(a)], [write_label(b)])
            for row, (a, b) in enumerate(zip(gold, found, strict=True))
        ),
    )


def _claims(model: RelationExtractor, row: RelationRow) -> list[Claim]:
    (text,) = model.segment([row.text])
    return [
        Claim(fact.type, fact.subject.characters(text), fact.object.characters(text))
        for passage in model.extract(text, model.threshold)
        for fact in passage.facts
    ]


def _answer(model: RelationExtractor, row: RelationRow) -> Directed | None:
    (text,) = model.segment([row.text])
    a, b = (words_at(text, span.start, span.end) for span in row.pair()[:2])
    return model.choose(model.judge(text, a, b)) if a and b else None


def _evaluate(model: RelationExtractor, corpus: Corpus[RelationRow]) -> Evaluation:
    rows = corpus.rows
    if holds_pairs(rows):
        gold = [row.pair()[2] for row in rows]
        types = {relation.type for relation in gold if relation}
        evaluation = score_pairs(gold, [_answer(model, row) for row in checked(rows)])
    else:
        types = {fact.type for row in rows for fact in row.facts or ()}
        evaluation = score_claims(rows, [_claims(model, row) for row in checked(rows)])
    if unknown := sorted(types - set(model.types)):
        warning = f"The model lacks {len(unknown):,} of the dataset's types, such as {unknown[0]}."
        return replace(evaluation, warnings=(warning,))
    return evaluation


RELATION_EVALUATOR = Evaluator((RELATIONS,), _evaluate)

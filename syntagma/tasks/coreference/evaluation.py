"""Scores any coreference model, on texts with clusters or on pronouns with candidates."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from syntagma.core.corpus import Corpus
from syntagma.core.evaluation import Evaluation, Evaluator, describe_words, mistakes_in
from syntagma.core.span_rows import SpanRow
from syntagma.core.work import checked
from syntagma.numeric.scores.findings import score_findings
from syntagma.tasks.coreference.pronouns import pronoun_class
from syntagma.tasks.coreference.resolver import Resolver, of_bounded_length
from syntagma.tasks.coreference.rows import (
    COREFERENCE_KINDS,
    PRONOUNS,
    CoreferenceRow,
    PronounRow,
)
from syntagma.tasks.coreference.scores import conll_f1, scores_of, tally

Bounds = tuple[int, int]
Clusters = list[list[Bounds]]


def clusters_in_text(model: Resolver, text: str) -> Clusters:
    """The spans that the operation gives, in code points."""
    [words] = model.segment([text])
    starts, ends = words.starts.tolist(), words.ends.tolist()
    return [
        [(starts[own.start], ends[own.end - 1]) for own in cluster]
        for cluster in model.resolve(words.sentence_words())
    ]


def corefer(clusters: Clusters, pronoun: Bounds, name: Bounds) -> bool:
    """Whether the pronoun's cluster has the mention that best fits the name.

    Corpora disagree on whether a name's span takes in a title, an apposition or "'s".
    """

    def fit(mention: Bounds) -> float:
        (first, last), (low, high) = sorted((mention[0], name[0])), sorted((mention[1], name[1]))
        return (low - last) / (high - first)

    fits = [(fit(mention), pronoun in own) for own in clusters for mention in own]
    best, is_together = max(fits, default=(0, False))
    return best > 0 and is_together


def _evaluate(model: Resolver, corpus: Corpus[Any]) -> Evaluation:
    evaluate = _evaluate_pronouns if corpus.kind == PRONOUNS else _evaluate_clusters
    return evaluate(model, corpus.rows)


def _evaluate_clusters(model: Resolver, rows: Sequence[CoreferenceRow]) -> Evaluation:
    answers = [_key_and_response(model, row) for row in checked(rows)]
    tallies = np.array([tally(key, response) for key, response in answers])
    total = tallies.sum(axis=0)
    return Evaluation(
        metrics={"conll_f1": conll_f1(total), **scores_of(total)},
        primary="conll_f1",
        items=len(rows),
        rescore=lambda weights: conll_f1(np.tensordot(weights, tallies, 1)),
        mistakes=lambda: mistakes_in(
            (number, _links(rows[number], key), _links(rows[number], response))
            for number, (key, response) in enumerate(answers)
        ),
    )


def _key_and_response(model: Resolver, row: CoreferenceRow) -> tuple[Clusters, Clusters]:
    """Without singletons. A span in two clusters of the key counts in the first."""
    if row.text is not None:
        response = clusters_in_text(model, row.text)
    else:
        found = model.resolve(of_bounded_length(row.sentences or ()))
        response = [[own[:2] for own in cluster] for cluster in found]
    key: Clusters = []
    marked: set[Bounds] = set()
    for cluster in row.clusters:
        key.append(sorted({_bounds(own) for own in cluster} - marked))
        marked.update(key[-1])
    if row.partial:
        response = [[own for own in cluster if own in marked] for cluster in response]
    return [own for own in key if len(own) > 1], [own for own in response if len(own) > 1]


def _links(row: CoreferenceRow, clusters: Clusters) -> Iterator[str]:
    """Each mention with the one before it in its cluster."""
    words = row.words()

    def describe(start: int, end: int) -> str:
        if row.text is None:
            return describe_words(words, start, end, "").removesuffix(": ")
        return f"{row.text[start:end]:.60} ({start}-{end})"

    for cluster in clusters:
        for earlier, later in pairwise(cluster):
            yield f"{describe(*later)} → {describe(*earlier)}"


def _evaluate_pronouns(model: Resolver, rows: Sequence[PronounRow]) -> Evaluation:
    """F1 over both candidates of every row, and for each class of pronoun."""
    gold, found = [], []
    for row in checked(rows):
        clusters, pronoun = clusters_in_text(model, row.text), _bounds(row.pronoun)
        label = pronoun_class(row.text[slice(*pronoun)]).name.lower()
        gold.append([(label, _bounds(own)) for own in (row.a, row.b) if own.corefers])
        names = map(_bounds, (row.a, row.b))
        found.append([(label, own) for own in names if corefer(clusters, pronoun, own)])
    return score_findings(
        gold, found, lambda own: own[0], lambda row, own: rows[row].text[slice(*own[1])]
    )


def _bounds(span: SpanRow) -> Bounds:
    return span.start, span.end


COREFERENCE_EVALUATOR = Evaluator(COREFERENCE_KINDS, _evaluate)

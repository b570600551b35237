"""Accuracy of tags, and precision and recall of spans as the CoNLL shared tasks count them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.core.evaluation import Evaluation, Evaluator, describe_words, mistakes_in
from syntagma.numeric.scores.labels import pooled_rate, rates
from syntagma.tasks.tagging import spans
from syntagma.tasks.tagging.tagger import TAGGED_KINDS, Sentences, Tagger, tagged_sentences

# The things to find in one sentence. Each is a tuple whose last member is its label.
_Found = Sequence[set[tuple[Any, ...]]]


def _scores(correct: float, predicted: float, gold: float) -> dict[str, float]:
    return {**rates(correct, predicted, gold), "support": gold}


def _by_label(gold: _Found, predicted: _Found) -> dict[str, dict[str, float]]:
    correct = [a & b for a, b in zip(gold, predicted, strict=True)]
    counts = [
        Counter(item[-1] for sentence in found for item in sentence)
        for found in (correct, predicted, gold)
    ]
    labels = sorted(counts[1] | counts[2])
    return {label: _scores(*(count[label] for count in counts)) for label in labels}


def score_tags(gold: Sentences, predicted: Sentences) -> Evaluation:
    wanted, given = ([set(enumerate(tags)) for tags in side] for side in (gold, predicted))
    counts = np.array([(len(a & b), len(a)) for a, b in zip(wanted, given, strict=True)], float)
    accuracy = partial(pooled_rate, counts.reshape(-1, 2))
    return Evaluation(
        metrics={"accuracy": accuracy(np.ones(len(gold))), "per_tag": _by_label(wanted, given)},
        primary="accuracy",
        items=len(gold),
        rescore=accuracy,
    )


def score_spans(gold: Sentences, predicted: Sentences) -> Evaluation:
    """A span counts only if its label and both its ends are right. Tags are compared in IOB2."""
    sides = (gold, predicted)
    by_tag = score_tags(*([spans.convert(t, spans.Scheme.IOB2) for t in side] for side in sides))
    wanted: _Found = [set(spans.read_spans(tags)) for tags in gold]
    given: _Found = [set(spans.read_spans(tags)) for tags in predicted]
    counts = np.array([(len(a & b), len(b), len(a)) for a, b in zip(wanted, given, strict=True)])
    return Evaluation(
        metrics={
            **_scores(*counts.sum(axis=0).tolist()),
            "per_label": _by_label(wanted, given),
            **by_tag.metrics,
        },
        primary="f1",
        items=len(gold),
        rescore=lambda weights: float(rates(*weights @ counts)["f1"]),
    )


def _evaluate(tagger: Tagger, corpus: Corpus[Any]) -> Evaluation:
    tagset = tagger.tagset
    rows, warnings = tagged_sentences(corpus, tagset.column)
    gold = [row.tags for row in rows]
    tags = {tag for sentence in gold for tag in sentence}
    if tagset.scheme:
        if stray := sorted(tag for tag in tags if not spans.is_span_tag(tag)):
            raise InvalidInputError(
                f"dataset: the model finds spans, but the tag {stray[0]!r} marks none. "
                "Evaluate it on data with tags such as B-PER, I-PER and O."
            )
        labels = {tag[2:] for tag in tags if tag != spans.OUTSIDE}
        unknown = labels - {state[2:] for state in tagset.states}
    elif spans.detect_scheme(tags):
        raise InvalidInputError(
            "dataset: its tags mark spans, but the model's do not. "
            f"Evaluate it on data with tags such as {tagset.states[0]!r}."
        )
    else:
        unknown = tags - set(tagset.states)
    if unknown:
        examples = ", ".join(sorted(unknown)[:5])
        warnings.append(f"The model never gives {len(unknown)} of the data's labels: {examples}.")
    score = score_spans if tagset.scheme else score_tags
    predicted = tagger.tag([row.words for row in rows])

    def described(words: Sequence[str], tags: Sequence[str]) -> list[str]:
        each = ((index, index + 1, tag) for index, tag in enumerate(tags))
        return [
            describe_words(words, *own)
            for own in (spans.read_spans(tags) if tagset.scheme else each)
        ]

    return replace(
        score(gold, predicted),
        mistakes=lambda: mistakes_in(
            (place, described(row.words, row.tags), described(row.words, tags))
            for place, row, tags in zip(
                _scored_rows(corpus, tagset.column), rows, predicted, strict=True
            )
        ),
        basis=tagset.column if corpus.kind is DatasetKind.TREEBANK else None,
        warnings=tuple(warnings),
    )


def _scored_rows(corpus: Corpus[Any], column: str) -> Iterator[int]:
    """The indexes of the rows that `tagged_sentences` keeps."""
    is_treebank = corpus.kind is DatasetKind.TREEBANK
    for index, row in enumerate(corpus.rows):
        if row.words and not (is_treebank and "_" in (getattr(word, column) for word in row.words)):
            yield index


TAGGING_EVALUATOR = Evaluator(TAGGED_KINDS, _evaluate)

"""Labelled bracket scores by the conventions of EVALB's COLLINS.prm, at every sentence length."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice

import numpy as np

from syntagma.core.corpus import Corpus, DatasetKind, Tree
from syntagma.core.evaluation import Evaluation, Evaluator, describe_words, mistakes_in
from syntagma.numeric.scores.labels import rates
from syntagma.tasks.constituency.parser import ConstituencyParser, Parses
from syntagma.tasks.constituency.trees import (
    Constituent,
    category,
    read_tree,
    tags_and_constituents,
)
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation

_PUNCTUATION = frozenset([",", ":", "``", "''", "."])
_UNSCORED = frozenset(["ROOT", "TOP"])
_SAME_AS = {"PRT": "ADVP"}


def bracket_counts(
    gold: Iterable[Constituent], predicted: Iterable[Constituent], gold_tags: Sequence[str]
) -> tuple[int, int, int]:
    """How many brackets match, were predicted, and are gold."""
    wanted, found = _scored(gold, gold_tags), _scored(predicted, gold_tags)
    return (wanted & found).total(), found.total(), wanted.total()


def _scored(
    constituents: Iterable[Constituent], gold_tags: Sequence[str]
) -> Counter[tuple[str, int, int]]:
    """Punctuation takes up no room."""
    place = [0, *accumulate(tag not in _PUNCTUATION for tag in gold_tags)]
    plain = ((category(label), place[start], place[end]) for label, start, end in constituents)
    return Counter(
        (_SAME_AS.get(label, label), start, end)
        for label, start, end in plain
        if end > start and label not in _UNSCORED
    )


def _described(
    constituents: Iterable[Constituent], words: Sequence[str], gold_tags: Sequence[str]
) -> Iterator[str]:
    kept = [index for index, tag in enumerate(gold_tags) if tag not in _PUNCTUATION]
    for label, start, end in _scored(constituents, gold_tags).elements():
        yield describe_words(words, kept[start], kept[end - 1] + 1, label)


def _evaluate(parser: ConstituencyParser, corpus: Corpus[Tree]) -> Evaluation:
    analyses = [read_tree(tree) for tree in corpus.rows]
    pieces = [_pieces(analysis.words, parser.max_words) for analysis in analyses]
    sentences = [
        analysis.words[piece.start : piece.stop]
        for analysis, own in zip(analyses, pieces, strict=True)
        for piece in own
    ]
    parses = iter(parser.parse_words(sentences, 1))
    counts, found, right_tags, unparsed = [], [], 0, 0
    for gold, own in zip(analyses, pieces, strict=True):
        tags, constituents = _joined(own, islice(parses, len(own)))
        counts.append(bracket_counts(gold.constituents, constituents, gold.tags))
        found.append(constituents)
        right_tags += sum(map(str.__eq__, tags, gold.tags))
        unparsed += len(tags) < len(gold.tags)
    table = np.array(counts, float)
    metrics = {
        **rates(*table.sum(axis=0).tolist()),
        "exact_match": float((table.min(axis=1) == table.max(axis=1)).mean()),
        "tag_accuracy": right_tags / max(sum(len(gold.tags) for gold in analyses), 1),
        "unparsed": unparsed,
    }
    split = sum(len(own) > 1 for own in pieces)
    warning = f"{split} sentences of over {parser.max_words} words were parsed in parts."
    return Evaluation(
        metrics=metrics,
        primary="f1",
        items=len(table),
        rescore=lambda weights: float(rates(*weights @ table)["f1"]),
        warnings=(warning,) if split else (),
        mistakes=lambda: mistakes_in(
            (
                row,
                _described(gold.constituents, gold.words, gold.tags),
                _described(found[row], gold.words, gold.tags),
            )
            for row, gold in enumerate(analyses)
        ),
    )


def _pieces(words: list[str], limit: int | None) -> list[range]:
    return split_long_sentences(Segmentation.of_sentence(words), limit or len(words)).sentences()


def _joined(pieces: list[range], parses: Iterable[Parses]) -> tuple[list[str], list[Constituent]]:
    tags: list[str] = []
    constituents = []
    for piece, parsed in zip(pieces, parses, strict=True):
        own_tags, own = tags_and_constituents(parsed.trees[0].steps if parsed.trees else [])
        tags += own_tags
        constituents += [Constituent(c.label, c.start + piece[0], c.end + piece[0]) for c in own]
    return tags, constituents


BRACKET_EVALUATOR = Evaluator((DatasetKind.TREES,), _evaluate)

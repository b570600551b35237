"""Parses with a treebank grammar."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import islice

import numpy as np

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact
from syntagma.core.work import checked
from syntagma.numeric.derivations import Edge, Node, best_derivations
from syntagma.numeric.top_k import largest_unordered
from syntagma.tasks.constituency.parser import ConstituencyParser, Parses, ScoredTree
from syntagma.tasks.constituency.pcfg.chart import fill_chart
from syntagma.tasks.constituency.pcfg.tables import Tables
from syntagma.tasks.constituency.trees import NO_TAG, Constituent, to_steps

_FLAT = "The grammar has no parse of a sentence, so its words stand flat under one node, X."


class PcfgParser(ConstituencyParser):
    seconds_per_span = 1e-6

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.tokenizer = dependencies["tokenizer"]
        self._tables = Tables(artifact)
        self.max_words: int = self._tables.max_words

    def parse_words(self, sentences: Sequence[Sequence[str]], k: int) -> list[Parses]:
        if not all(0 < len(words) <= self.max_words for words in sentences):
            raise ValueError(f"A sentence needs from 1 to {self.max_words} words.")
        return [self._parse(words, k) for words in checked(sentences)]

    def _parse(self, words: Sequence[str], k: int) -> Parses:
        tables = self._tables
        weights, scale = tables.word_weights(tables.lexicon.rows(words))
        total = fill_chart(weights, tables.total, False)[0, -1, 0]
        chart = fill_chart(weights, tables.best, True)
        if chart[0, -1, 0] == 0:
            tags = [tables.labels[tag] or NO_TAG for tag in weights.argmax(axis=1)]
            flat = to_steps(tags, [Constituent("X", 0, len(words))])
            return Parses([ScoredTree(flat, None)], warnings=(_FLAT,))

        edges = cache(lambda node: self._edges(node, weights, chart, k))
        derivations = islice(best_derivations((0, 0, len(words)), edges), k)
        trees = [ScoredTree(steps, score + scale) for score, steps in derivations]
        return Parses(trees, math.log10(total) + scale)

    def _edges(self, node: Node, weights: Floats, chart: Floats, k: int) -> list[Edge]:
        """The `k` best ways to build a symbol over a span, found again from the Viterbi chart."""
        symbol, start, end = node
        tables = self._tables
        options: list[tuple[float, tuple[object, ...]]] = []
        if end == start + 1:
            options.append((weights.item(start, symbol), (start,)))

        own = tables.binary[:, 0] == symbol
        _, lefts, rights = tables.binary[own].T
        splits = slice(start + 1, end)
        scores = chart[start, splits, lefts].T * chart[splits, end, rights]
        scores *= tables.binary_weights[own]
        best = np.unravel_index(largest_unordered(scores, k), scores.shape)
        for split, rule in zip(*best, strict=True):
            middle = start + 1 + int(split)
            children = (int(lefts[rule]), start, middle), (int(rights[rule]), middle, end)
            options.append((scores[split, rule], children))

        own = tables.unary[:, 0] == symbol
        below = tables.unary[own, 1]
        scores = chart[start, end, below] * tables.unary_weights[own]
        for rule in largest_unordered(scores, k):
            options.append((scores[rule], ((int(below[rule]), start, end),)))

        label = tables.labels[symbol]
        return [
            (math.log10(score), parts if label is None else (label, *parts, None))
            for score, parts in sorted(options, key=lambda option: -option[0])
            if score > 0
        ]

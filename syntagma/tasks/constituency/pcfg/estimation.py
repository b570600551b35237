"""Rule counts from a treebank, and expected counts from plain text (Lari and Young 1990)."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.constituency.pcfg.chart import fill_chart, fill_outside
from syntagma.tasks.constituency.pcfg.lexicon import UNKNOWN, Lexicon, spelling_classes
from syntagma.tasks.constituency.pcfg.symbols import START, Annotation, Symbol
from syntagma.tasks.constituency.pcfg.tables import MAX_SYMBOLS, Labels, Tables
from syntagma.tasks.constituency.trees import Analysis
from syntagma.text.normalize import normalize

_LEAST_CLASS_WORDS = 5
_LEAST_COUNT = 1e-3  # smoothing gives every word every tag, and most are not worth storing
_FLOOR = 1e-12  # re-estimation keeps every rule, so that rule numbers hold

Counts = dict[str, Floats]
"""A count for each rule, by kind: binary, unary and lexical."""


@dataclass(frozen=True)
class Shape:
    """Which rules there are."""

    symbols: list[Symbol]
    entries: Sequence[str]
    rules: dict[str, Ints]

    def artifact(self, counts: Counts) -> Artifact:
        """The grammar in which each symbol's rules have their relative frequencies."""
        counts = {kind: np.maximum(each, _FLOOR) for kind, each in counts.items()}
        totals = np.zeros(len(self.symbols))
        for kind, rules in self.rules.items():
            np.add.at(totals, rules[:, 0], counts[kind])
        weights = {
            f"{k}_weights": counts[k] / totals[rules[:, 0]] for k, rules in self.rules.items()
        }
        labels = Labels(labels=[symbol.shown for symbol in self.symbols])
        return Artifact(labels, {**self.rules, **weights, "entries": pack_strings(self.entries)})


def count_treebank(
    analyses: Sequence[Analysis], annotation: Annotation, *, word_classes: bool, smoothing: float
) -> tuple[Shape, Counts]:
    numbers = {START: 0}
    seen: Counter[tuple[int, ...]] = Counter()
    uses: Counter[tuple[str, bool, int]] = Counter()  # word, whether it is first, and its symbol
    for analysis in analyses:
        rules, tags = annotation.rules(analysis)
        seen.update(tuple(numbers.setdefault(s, len(numbers)) for s in rule) for rule in rules)
        words = enumerate(map(normalize, analysis.words))
        uses.update((word, place == 0, numbers[tags[place]]) for place, word in words)
    if len(numbers) > MAX_SYMBOLS:
        raise InvalidInputError(
            f"params: the grammar would have {len(numbers):,} symbols, and the limit is "
            f"{MAX_SYMBOLS:,}. Lower `ancestors` or `siblings`."
        )
    symbols = list(numbers)
    lexicon, lexical, lexical_counts = _count_words(uses, symbols, word_classes, smoothing)
    shape, counts = (
        Shape(symbols, lexicon.entries, {"lexical": lexical}),
        {"lexical": lexical_counts},
    )
    for kind, width in (("unary", 2), ("binary", 3)):
        own = sorted((rule for rule in seen if len(rule) == width), key=lambda rule: rule[1])
        shape.rules[kind] = np.array(own, np.int32).reshape(-1, width)
        counts[kind] = np.array([seen[rule] for rule in own], float)
    return shape, counts


def expected_counts(tables: Tables, sentences: Iterable[Sequence[str]]) -> tuple[Counts, float]:
    """How often each rule is expected in the sentences that parse, and their log10 likelihood."""
    binary, unary, lexical = (
        np.zeros(len(r)) for r in (tables.binary, tables.unary, tables.lexical)
    )
    parents, children = tables.unary.T
    likelihood = 0.0
    for words in sentences:
        entries = tables.lexicon.rows(words)
        weights, scale = tables.word_weights(entries)
        inside = np.ascontiguousarray(fill_chart(weights, tables.total, False))
        if inside[0, -1, 0] < 1e-300:
            continue
        likelihood += math.log10(inside[0, -1, 0]) + scale
        outside = fill_outside(inside, tables.total, binary)
        unary += (outside[..., parents] * inside[..., children]).sum((0, 1)) * tables.unary_weights
        for word, rules in enumerate(map(tables.lexical_rules, entries)):
            tags = tables.lexical[rules, 0]
            lexical[rules] += outside[word, word + 1, tags] * weights[word, tags]
    return {"binary": binary, "unary": unary, "lexical": lexical}, likelihood


def _count_words(
    uses: Counter[tuple[str, bool, int]],
    symbols: list[Symbol],
    word_classes: bool,
    smoothing: float,
) -> tuple[Lexicon, Ints, Floats]:
    """Words seen once also stand in for the unseen ones of their spelling class."""
    frequency: Counter[str] = Counter()
    for (word, _, _), count in uses.items():
        frequency[word] += count
    least = min(frequency.values())
    rare = [(word, is_first, tag) for word, is_first, tag in uses if frequency[word] == least]
    sizes = Counter(
        name for word, is_first, _ in rare for name in set(spelling_classes(word, is_first))
    )
    classes = sorted(name for name, size in sizes.items() if size >= _LEAST_CLASS_WORDS)
    lexicon = Lexicon(
        list(dict.fromkeys([*frequency, UNKNOWN, *(classes if word_classes else ())]))
    )

    rows = lexicon.numbers
    tags = np.flatnonzero([symbol.is_tag for symbol in symbols])
    columns = {tag: column for column, tag in enumerate(tags.tolist())}
    counts = np.zeros((len(rows), len(tags)), np.float32)
    for (word, _, tag), count in uses.items():
        counts[rows[word], columns[tag]] += count
    for word, is_first, tag in rare:
        names = [name for name in dict.fromkeys(spelling_classes(word, is_first)) if name in rows]
        for depth, name in enumerate(names):  # a wider class is seldom the one that is used
            counts[rows[name], columns[tag]] += 0.1**depth

    if smoothing:
        # A word may take any tag of its class, and any annotation of a tag that it has.
        shares = counts / counts.sum(axis=1, keepdims=True)
        of_class = shares[[lexicon.class_row(word, False) for word in frequency]]
        shares[: len(frequency)] += of_class / np.array(list(frequency.values()))[:, None]
        labels = np.array([symbols[tag].label for tag in tags])
        alike = (labels[:, None] == labels) * counts.sum(axis=0)
        counts += smoothing * shares @ (alike / alike.sum(axis=1, keepdims=True))
    entries, kept = np.nonzero((counts >= _LEAST_COUNT) | (counts == counts.max(1, keepdims=True)))
    lexical = np.column_stack([tags[kept], entries]).astype(np.int32)
    return lexicon, lexical, counts[entries, kept].astype(float)

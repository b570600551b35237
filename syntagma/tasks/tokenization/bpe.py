"""Byte-pair encoding over grapheme clusters (Sennrich, Haddow and Birch 2016)."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from pydantic import Field

from syntagma.core.algorithm import Algorithm, Dependencies, Task, Trained, Training
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.tokenization.evaluation import SEGMENTATION_EVALUATOR
from syntagma.tasks.tokenization.pieces import PieceParams, PieceTokenizer, clusters, find_runs
from syntagma.text.plain_models import has_plain_reading, reading_plainly
from syntagma.text.segmentation import Tokenizer
from syntagma.text.splitting import WORDS_AND_SYMBOLS

END = " "  # the symbol that ends a word, and so can never be inside one

_NOWHERE = -1

SymbolPair = tuple[str, str]


class BpeParams(PieceParams):
    merges: int = Field(8000, ge=1, le=200_000, description="How many pairs to merge, at most.")
    min_count: int = Field(
        2, ge=1, le=1_000_000, description="Merging stops when no pair occurs this often."
    )


class _Chain:
    """Words as linked lists, so that a merge costs the same however long its word is."""

    def __init__(self, words: Iterable[Sequence[str]]) -> None:
        self.symbols: list[str] = []  # "" where one was merged into the symbol before it
        self.before: list[int] = []
        self.after: list[int] = []
        for word in words:
            first = len(self.symbols)
            self.symbols += [*word, END]
            self.before += [_NOWHERE, *range(first, first + len(word))]
            self.after += [*range(first + 1, first + 1 + len(word)), _NOWHERE]

    def pair_at(self, place: int) -> SymbolPair | None:
        if place == _NOWHERE or self.after[place] == _NOWHERE:
            return None
        return self.symbols[place], self.symbols[self.after[place]]

    def merge_at(self, place: int) -> None:
        second = self.after[place]
        third = self.after[place] = self.after[second]
        if third != _NOWHERE:
            self.before[third] = place
        self.symbols[place] += self.symbols[second]
        self.symbols[second], self.after[second] = "", _NOWHERE


def learn_merges(word_counts: Mapping[str, int]) -> Iterator[tuple[SymbolPair, int]]:
    """Yield each merge with its count. Of equally frequent pairs, the alphabetically first wins.

    The trainer of `tokenizers` is faster, but it splits grapheme clusters, breaks ties another way
    and so learns other merges from the same text, and gives neither counts nor progress.
    """
    words = [clusters(word)[0] for word in word_counts]
    chain = _Chain(words)
    weights = [
        count
        for word, count in zip(words, word_counts.values(), strict=True)
        for _ in range(len(word) + 1)
    ]
    counts: defaultdict[SymbolPair, int] = defaultdict(int)
    places: defaultdict[SymbolPair, list[int]] = defaultdict(list)  # may hold outdated ones
    changed: set[SymbolPair] = set()

    def tally(around: Iterable[int], sign: int) -> None:
        for place in around:
            if pair := chain.pair_at(place):
                counts[pair] += sign * weights[place]
                changed.add(pair)
                if sign > 0:
                    places[pair].append(place)

    tally(range(len(weights)), 1)
    queue: list[tuple[int, SymbolPair]] = []
    while changed or queue:
        for pair in changed:
            heapq.heappush(queue, (-counts[pair], pair))
        changed.clear()
        negated, best = heapq.heappop(queue)
        if not negated or counts[best] != -negated:
            continue
        yield best, -negated
        for place in sorted(places.pop(best)):
            if chain.pair_at(place) == best:
                tally((chain.before[place], place, chain.after[place]), -1)
                chain.merge_at(place)
                tally((chain.before[place], place), 1)


class BpeTokenizer(PieceTokenizer):
    run_pattern = WORDS_AND_SYMBOLS

    def __init__(self, merges: Iterable[SymbolPair], splitter: Tokenizer) -> None:
        super().__init__(splitter)
        self._ranks: dict[SymbolPair | None, int] = {}
        for rank, pair in enumerate(merges):
            self._ranks.setdefault(pair, rank)

    def encode(self, word: str) -> list[str]:
        """The word's symbols after all merges. The last is, or ends in, `END`."""
        return [symbol for symbol in self._merged(clusters(word)[0]) if symbol]

    def cut(self, symbols: list[str]) -> list[int]:
        return [place for place, symbol in enumerate(self._merged(symbols)[:-1]) if symbol]

    def _merged(self, symbols: list[str]) -> list[str]:
        chain = _Chain([symbols])
        queue: list[tuple[int, int]] = []

        def offer(around: Iterable[int]) -> None:
            for place in around:
                if (rank := self._ranks.get(chain.pair_at(place))) is not None:
                    heapq.heappush(queue, (rank, place))

        offer(range(len(symbols)))
        while queue:
            rank, place = heapq.heappop(queue)
            if self._ranks.get(chain.pair_at(place)) == rank:
                chain.merge_at(place)
                offer((chain.before[place], place))
        return chain.symbols


def _train(training: Training, params: BpeParams) -> Trained:
    training.progress(0.0, "Counting words")
    chunks: Counter[str] = Counter()
    for text in training.train.texts():
        chunks.update(text.split())
    words: Counter[str] = Counter()
    for chunk, count in chunks.items():
        for start, end in find_runs(chunk, WORDS_AND_SYMBOLS):
            words[chunk[start:end]] += count

    merges: list[SymbolPair] = []
    for pair, count in islice(learn_merges(words), params.merges):
        if count < params.min_count:
            break
        if len(merges) % 100 == 0:
            training.progress(0.2 + 0.8 * len(merges) / params.merges, "Merging pairs")
        merges.append(pair)
    shortfall = (
        f"Only {len(merges):,} of {params.merges:,} merges were learned: "
        f"no other pair has a count of {params.min_count} or more."
    )
    return Trained(
        Artifact({}, {"merges": pack_strings(symbol for pair in merges for symbol in pair)}),
        {"merges": len(merges), "words": words.total(), "distinct_words": len(words)},
        (shortfall,) if len(merges) < params.merges else (),
    )


def _load(artifact: Artifact, dependencies: Dependencies) -> BpeTokenizer:
    symbols = artifact.strings("merges")
    if len(symbols) % 2:
        raise InvalidArtifactError("Array 'merges' does not hold whole pairs.")
    merges = zip(symbols[::2], symbols[1::2], strict=True)
    tokenizer = BpeTokenizer(merges, dependencies["splitter"])
    tokenizer.reads_plainly = has_plain_reading(artifact)
    return tokenizer


BPE: Algorithm[BpeParams, Tokenizer] = reading_plainly(
    Algorithm(
        task=Task.TOKENIZER,
        name="bpe",
        summary="Subwords, by merging the most frequent pairs of symbols in a text.",
        params=BpeParams,
        train=_train,
        trains_on=(
            DatasetKind.TEXT,
            DatasetKind.LABELLED,
            DatasetKind.DOCUMENTS,
            DatasetKind.TREEBANK,
        ),
        load=_load,
        evaluator=SEGMENTATION_EVALUATOR,
    )
)

"""MaxMatch: take the longest dictionary word at the cursor, or else one character."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from pydantic import BaseModel, Field

from syntagma.core.algorithm import Algorithm, Dependencies, Task, Trained, Training
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.tasks.tokenization.evaluation import SEGMENTATION_EVALUATOR
from syntagma.tasks.tokenization.pieces import PieceParams, PieceTokenizer
from syntagma.text.normalize import EDGE_PUNCTUATION, normalize
from syntagma.text.plain_models import has_plain_reading, reading_plainly
from syntagma.text.segmentation import Tokenizer
from syntagma.text.splitting import CHUNKS

LONGEST_WORD = 64  # code points; bounds the work at each position


class MaxMatchParams(PieceParams):
    min_count: int = Field(
        1, ge=1, le=1_000_000, description="How often a word must occur to enter the dictionary."
    )
    ignore_case: bool = Field(True, description="Match words whatever their capitals.")


class _Config(BaseModel):
    ignore_case: bool


class MaxMatchTokenizer(PieceTokenizer):
    run_pattern = CHUNKS

    def __init__(self, words: Iterable[str], splitter: Tokenizer, *, ignore_case: bool) -> None:
        super().__init__(splitter)
        self._ignore_case = ignore_case
        self._words = frozenset(words)
        self._prefixes = {word[:end] for word in self._words for end in range(1, len(word))}

    def cut(self, symbols: list[str]) -> list[int]:
        if self._ignore_case:
            symbols = [symbol.casefold() for symbol in symbols]
        firsts, cursor = [], 0
        while cursor < len(symbols):
            firsts.append(cursor)
            cursor = self._end_of_longest_word(symbols, cursor)
        return firsts

    def _end_of_longest_word(self, symbols: list[str], first: int) -> int:
        end, candidate = first + 1, ""
        for last in range(first, len(symbols)):
            candidate += symbols[last]
            if candidate in self._words:
                end = last + 1
            if candidate not in self._prefixes:
                break
        return end


def _words(corpus: Corpus[Any]) -> Iterator[str]:
    if corpus.kind is DatasetKind.TREEBANK:
        return (normalize(word.form) for sentence in corpus.rows for word in sentence.words)
    chunks = (chunk for text in corpus.texts() for chunk in normalize(text).split())
    return (chunk.strip(EDGE_PUNCTUATION) or chunk for chunk in chunks)


def _train(training: Training, params: MaxMatchParams) -> Trained:
    words = _words(training.train)
    counts = Counter(map(str.casefold, words) if params.ignore_case else words)
    frequent = sorted(word for word, count in counts.items() if count >= params.min_count)
    dictionary = [word for word in frequent if len(word) <= LONGEST_WORD]
    if not dictionary:
        raise InvalidInputError(
            f"dataset: no word of up to {LONGEST_WORD} characters has a count of "
            f"{params.min_count} or more. Put spaces between the words, or lower min_count."
        )
    left_out = len(frequent) - len(dictionary)
    warning = f"Words of over {LONGEST_WORD} characters were left out: {left_out:,}."
    return Trained(
        Artifact(_Config(ignore_case=params.ignore_case), {"words": pack_strings(dictionary)}),
        {"words": len(dictionary)},
        (warning,) if left_out else (),
    )


def _load(artifact: Artifact, dependencies: Dependencies) -> MaxMatchTokenizer:
    words = artifact.strings("words")
    if any(len(word) > LONGEST_WORD for word in words):
        raise InvalidArtifactError(f"Array 'words' has a word of over {LONGEST_WORD} characters.")
    ignore_case = artifact.config(_Config).ignore_case
    tokenizer = MaxMatchTokenizer(words, dependencies["splitter"], ignore_case=ignore_case)
    tokenizer.reads_plainly = has_plain_reading(artifact)
    return tokenizer


MAX_MATCH: Algorithm[MaxMatchParams, Tokenizer] = reading_plainly(
    Algorithm(
        task=Task.TOKENIZER,
        name="max_match",
        summary="Splits unspaced text by the longest match in a word list or segmented text.",
        params=MaxMatchParams,
        train=_train,
        trains_on=(DatasetKind.TEXT, DatasetKind.TREEBANK),
        load=_load,
        evaluator=SEGMENTATION_EVALUATOR,
    )
)

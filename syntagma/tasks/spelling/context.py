"""How much better, or worse, a spelling fits its sentence than it fits anywhere."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from syntagma.core.arrays import Floats, Ints
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.lm.vocabulary import END, START
from syntagma.tasks.spelling.dictionary import LOWEST_SCORE
from syntagma.text.prose_words import Word

_MAX_REACH = 7  # tokens on each side, since they are scored again for every spelling


def context_gains(
    lm: TokenPredictor, text: str, words: Sequence[Word], spellings: Sequence[Sequence[str]]
) -> list[Floats]:
    """For each spelling of each word: log10 P(spelling, its neighbours) / P(spelling).

    A word's gains leave out a term that they share. They are zero if it stands alone.
    """
    contexts = list(_contexts(lm, text, words))
    different = list(dict.fromkeys(chain.from_iterable(spellings)))
    if not any(len(left) > 1 or right for left, right in contexts):
        return [np.zeros(len(of_word)) for of_word in spellings]
    alone = lm.score(different, start_marker=False, end_marker=False)
    priors = dict(zip(different, alone.per_text(_finite(alone.token_scores)), strict=True))
    ids = dict(zip(different, _runs(alone.tokens, alone.firsts), strict=True))

    phrases = [
        [*left, *ids[spelling], *right]
        for (left, right), of_word in zip(contexts, spellings, strict=True)
        for spelling in of_word
    ]
    scores, _ = lm.score_tokens(np.fromiter(chain.from_iterable(phrases), np.int32))
    gains = np.add.reduceat(_finite(scores), offsets_of(phrases)[:-1])
    gains -= [priors[spelling] for of_word in spellings for spelling in of_word]
    return [
        of_word if len(left) > 1 or right else np.zeros(len(of_word))
        for (left, right), of_word in zip(
            contexts, np.split(gains, offsets_of(spellings)[1:-1]), strict=True
        )
    ]


def _contexts(
    lm: TokenPredictor, text: str, words: Sequence[Word]
) -> Iterator[tuple[list[int], list[int]]]:
    """The tokens of its sentence that can affect each word: START and those before, those after."""
    read = lm.score([text], with_spans=True)
    positions = np.flatnonzero((read.tokens != START) & (read.tokens != END))
    firsts = np.searchsorted(read.spans[positions, 1], [word.start for word in words], "right")
    lasts = np.searchsorted(read.spans[positions, 0], [word.end for word in words], "left") - 1
    tokens, reach = read.tokens.tolist(), min(lm.reach, _MAX_REACH)
    for first, last in zip(positions[firsts].tolist(), positions[lasts].tolist(), strict=True):
        left, right = (
            tokens[max(first - reach, 0) : first],
            [*tokens[last + 1 : last + 1 + reach], END],
        )
        opening = max((at + 1 for at, token in enumerate(left) if token == START), default=0)
        yield [START, *left[opening:]], right[: right.index(END)]


def _runs(tokens: Ints, firsts: Ints) -> Iterator[list[int]]:
    """Each text's tokens, without markers."""
    ids = tokens.tolist()
    for first, end in pairwise([*firsts.tolist(), len(ids)]):
        yield [token for token in ids[first:end] if token not in (START, END)]


def _finite(scores: Floats) -> Floats:
    return np.maximum(scores, LOWEST_SCORE)

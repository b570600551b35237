"""A text's possible mentions, and the earlier ones with which each is compared."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.tasks.coreference.transformer.wording import Wording, number

LEAST_MENTION_LOGIT = -3.5
WORDS_BEFORE, WORDS_AFTER = 16, 48  # how far a span may reach from its head
REACH = 400  # candidates, or about 1,200 words. Only a name is linked further back
NO_WORD = -1

_CONTENT_WORDS = 6
_NEAREST = 10  # always compared
_SHORTLIST = 26
_SAME_STEM_BONUS = 3.0
_ALWAYS = 1e6


class Pairs(NamedTuple):
    """Indexes of candidates, in the order of `anaphors`."""

    anaphors: Ints
    antecedents: Ints


def boundary_choices(wording: Wording, heads: Ints) -> list[tuple[Ints, Array]]:
    """For a span's first word and for its last: [heads, offsets] words, and which are allowed."""
    column = heads[:, None]
    choices = []
    for words in (column - np.arange(WORDS_BEFORE), column + np.arange(WORDS_AFTER)):
        allowed = (words >= wording.sentence_starts[column]) & (
            words < wording.sentence_ends[column]
        )
        choices.append((np.where(allowed, words, column), allowed))
    return choices


class Candidates:
    """Each array has an item for each candidate, in the order of their heads."""

    def __init__(self, wording: Wording, heads: Ints, firsts: Ints, lasts: Ints) -> None:
        self.wording, self.heads, self.firsts, self.lasts = wording, heads, firsts, lasts
        self.stems, self.classes = wording.stems[heads], wording.classes[heads]
        self.vectors = wording.vectors(heads)

        stems, is_content = wording.stems.tolist(), wording.is_content.tolist()
        self.content = np.full((len(heads), _CONTENT_WORDS), NO_WORD)  # the stems nearest the head
        self.names = self.content.copy()  # those of them that are capitalised
        phrases, initials = [], []
        spans = zip(heads.tolist(), firsts.tolist(), lasts.tolist(), strict=True)
        for index, (head, first, last) in enumerate(spans):
            words = [word for word in range(first, last + 1) if is_content[word]] or [head]
            phrases.append(tuple(stems[word] for word in words))
            near = sorted(words, key=lambda word: abs(word - head))[:_CONTENT_WORDS]
            self.content[index, : len(near)] = [stems[word] for word in near]
            named = [word for word in sorted(near) if wording.is_capitalised[word]]
            self.names[index, : len(named)] = [stems[word] for word in named]
            initials.append("".join(wording.words[word][0] for word in named))
        self.phrases = number(phrases)
        spellings = [wording.words[head].replace(".", "") for head in heads.tolist()]
        self.initials, self.spellings = number(initials + spellings).reshape(2, -1)
        self.initials[[len(letters) < 2 for letters in initials]] = NO_WORD
        self.stem_counts, self.phrase_counts = map(_earlier_counts, (self.stems, self.phrases))
        self._namesakes = self._find_namesakes()

    def __len__(self) -> int:
        return len(self.heads)

    def prior(self, anaphors: slice, antecedents: slice) -> Floats:
        """[anaphors, antecedents]: what is added to the rough scores. -inf where not allowed."""
        distances = np.r_[anaphors][:, None] - np.r_[antecedents]
        same = self.stems[anaphors, None] == self.stems[antecedents]
        prior = _SAME_STEM_BONUS * same - np.log(np.maximum(distances, 1))
        return np.where((distances > 0) & (distances <= REACH), prior, -np.inf).astype(np.float32)

    def shortlist(self, block: slice, queries: Floats, keys: Floats) -> Pairs:
        """For each anaphor of the block: its nearest candidates, the likeliest, and namesakes."""
        earlier = slice(max(block.start - REACH, 0), block.stop)
        scores = queries[block] @ keys[earlier].T + self.prior(block, earlier)
        scores[np.r_[block][:, None] - np.r_[earlier] <= _NEAREST] += _ALWAYS
        kept = min(_SHORTLIST, scores.shape[1])
        best = np.argpartition(-scores, kept - 1, axis=1)[:, :kept]
        allowed = np.isfinite(np.take_along_axis(scores, best, axis=1))
        chosen = np.hstack([np.where(allowed, best + earlier.start, -1), self._namesakes[block]])
        chosen.sort(axis=1)
        rows, columns = np.nonzero(np.diff(chosen, axis=1, prepend=-1))
        return Pairs(rows + block.start, chosen[rows, columns])

    def _find_namesakes(self) -> Ints:
        """[candidates, 2]: for a name, the latest with its words, and the latest with its head."""
        found = np.full((len(self), 2), -1)
        by_phrase: dict[int, int] = {}
        by_word: dict[int, int] = {}
        for index in np.flatnonzero(self.wording.is_capitalised[self.heads]).tolist():
            phrase = int(self.phrases[index])
            found[index] = by_phrase.get(phrase, -1), by_word.get(int(self.stems[index]), -1)
            by_phrase[phrase] = index
            by_word |= dict.fromkeys(self.names[index].tolist(), index)
        return found


def _earlier_counts(values: Ints) -> Ints:
    """How often each value has come before."""
    seen: Counter[int] = Counter()
    counts = []
    for value in values.tolist():
        counts.append(seen[value])
        seen[value] += 1
    return np.array(counts, np.int64)

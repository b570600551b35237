"""The words that a speller accepts, chosen from text that has misspellings of its own."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import cdist

from syntagma.core.arrays import Array, Floats
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.core.work import batched
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.spelling.channel import Channel
from syntagma.text.prose_words import MAX_WORD_LENGTH, find_words

LOWEST_SCORE = -20.0  # stands for a zero probability

_COMMON_WORDS = 15_000
_WORDS_AT_ONCE = 256
_MAX_EDITS = 2
_MAX_NEIGHBOURS = 10
_MIN_RATIO = 0.5  # log10 of how much more often a word is spelled right than in one wrong way

# Log10 of how many times over slips must explain a word's frequency, for it to be left out.
_IF_A_RECORDED_SLIP = -2.5
_IF_ONLY_IN_THE_LM = -1.0
_IF_IN_EDITED_TEXT = 0.7


class Dictionary(NamedTuple):
    """Lower-case words, the commonest first. Both arrays are [words], in log10."""

    words: list[str]
    priors: Floats
    lowercase_shares: Floats  # low for a name

    @classmethod
    def load(cls, artifact: Artifact) -> Self:
        words = artifact.strings("words")
        if not words or not all(map(_is_one_word, words)):
            raise InvalidArtifactError("The dictionary is empty, or holds something not a word.")
        arrays = (artifact.array(name, np.float32, (len(words),)) for name in cls._fields[1:])
        return cls(words, *(array.clip(LOWEST_SCORE, 0) for array in arrays))

    def arrays(self) -> dict[str, Array]:
        return {**self._asdict(), "words": pack_strings(self.words)}


def _is_one_word(text: str) -> bool:
    return len(text) <= 2 * MAX_WORD_LENGTH and text.isprintable() and text.split() == [text]


def word_priors(lm: TokenPredictor, forms: Sequence[str]) -> Floats:
    """The log10 probability of each word or phrase, in no context."""
    totals = lm.score(forms, start_marker=False, end_marker=False).totals()
    return totals.log10_probs.clip(LOWEST_SCORE, 0)


def choose_dictionary(
    lm: TokenPredictor,
    edited: Iterable[str],
    pairs: Sequence[tuple[str, str]],
    channel: Channel,
    trusted_count: int,
    min_lm_prior: float,
) -> Dictionary:
    """Take the words of edited text, of the model and of (intended, typed) pairs, less slips.

    Release 0.1.0 published this function. Training now uses `word_choice.choose_words`.
    """
    counts, lowercase = count_forms(edited)
    typed = {slip for _, slip in pairs}
    trusted = {word for word, count in counts.items() if count >= trusted_count}
    trusted.update(count_forms(intended for intended, _ in pairs)[0])
    forms = sorted({*trusted, *counts, *count_forms(map(bytes.decode, lm.vocabulary.words()))[0]})
    ranked = sorted(zip(sharp_priors(lm, forms).tolist(), forms, strict=True), reverse=True)
    priors = {
        form: prior
        for prior, form in ranked
        if form in trusted or form in counts or prior >= min_lm_prior
    }
    for form, explained in list(explained_as_slips(priors.keys() - trusted, priors, channel)):
        attested = form in counts or form.removesuffix("s") in trusted
        limit = _IF_IN_EDITED_TEXT if attested else _IF_ONLY_IN_THE_LM
        if explained > (_IF_A_RECORDED_SLIP if form in typed else limit):
            del priors[form]
    if not priors:
        raise InvalidInputError("No word was found for the dictionary. Give `params.dictionary`.")
    shares = [(lowercase[word] + 0.5) / (counts[word] + 1) for word in priors]
    return Dictionary(
        list(priors), np.array([*priors.values()], np.float32), np.log10(shares, dtype=np.float32)
    )


def count_forms(texts: Iterable[str]) -> tuple[Counter[str], Counter[str]]:
    """How often each word occurs, and how often in lower case."""
    counts: Counter[str] = Counter()
    lowercase: Counter[str] = Counter()
    for chunk, count in Counter(chunk for text in texts for chunk in text.split()).items():
        for word in find_words(chunk):
            counts[word.form] += count
            lowercase[word.form] += count * word.text.islower()
    return counts, lowercase


def sharp_priors(lm: TokenPredictor, forms: Sequence[str]) -> Floats:
    """Smoothing adds the same amount to every word, which would hide how rare the rarest are."""
    unigrams, smoothed = lm.distribution([]), 10 ** word_priors(lm, forms)
    added = 10 ** float(unigrams.min(initial=0, where=np.isfinite(unigrams)))
    sharp: Floats = np.log10(np.maximum(smoothed - 0.9 * added, 0.1 * smoothed))
    return sharp


def explained_as_slips(
    doubted: Collection[str], priors: Mapping[str, float], channel: Channel
) -> Iterator[tuple[str, float]]:
    """For words near a commoner one: log10 of their frequency as its slips, over their own."""
    common = list(priors)[:_COMMON_WORDS]
    common_priors = np.array([priors[word] for word in common])
    for batch in batched(sorted(doubted, key=len), _WORDS_AT_ONCE):
        edits = cdist(batch, common, scorer=OSA.distance, score_cutoff=_MAX_EDITS, dtype=np.uint8)
        for form, distances in zip(batch, edits, strict=True):
            near = np.flatnonzero(distances <= _MAX_EDITS)
            near = near[common_priors[near] > priors[form] + _MIN_RATIO]
            near = near[np.argsort(distances[near], kind="stable")[:_MAX_NEIGHBOURS]]
            if len(near):
                slips = channel.score(form, [common[word] for word in near]) + common_priors[near]
                yield form, slips.max() - priors[form]

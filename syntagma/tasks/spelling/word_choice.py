"""Sorts the words of a speller's sources into its dictionary and its lexicon of rarer words."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from syntagma.core.arrays import Array
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.lm.interface import TokenPredictor
from syntagma.tasks.spelling.candidates import MISSING_SPACE, two_word_splits
from syntagma.tasks.spelling.channel import Channel
from syntagma.tasks.spelling.dictionary import (
    Dictionary,
    count_forms,
    explained_as_slips,
    sharp_priors,
    word_priors,
)
from syntagma.tasks.spelling.lexicon import UNSEEN_FREQUENCY, Entry, Source
from syntagma.text.prose_words import find_words

_LM_SHARE = 0.3  # of a word's prior, when there is a table of frequencies too
_COMMON_PRIOR = -4.5
_SUSPECT_PRIOR = -5.0
_SUSPECT_IF_EXPLAINED = -0.3
_SUSPECT_LENGTH = 8  # slips seldom make a longer word

# Log10 of the share of a word's uses that slips may explain, if it is to be accepted.
_MAX_EXPLAINED = -1.5
_MAX_EXPLAINED_IF_RECORDED = -3.0


@dataclass(frozen=True)
class WordSources:
    lm: TokenPredictor
    pairs: Sequence[tuple[str, str]]  # (intended, typed)
    edited: Iterable[str] = ()
    listed: Iterable[str] = ()
    rare: Iterable[str] = ()
    frequencies: Mapping[str, float] = field(default_factory=dict)  # they sum to 1


def choose_words(
    sources: WordSources, channel: Channel, trusted_count: int, min_prior: float
) -> tuple[Dictionary, dict[str, Entry]]:
    """The dictionary has the trusted words, and the common ones that do not look like slips."""
    edited, lowercase = count_forms(sources.edited)
    listed, listed_lowercase = count_forms(sources.listed)
    rare, rare_lowercase = count_forms(sources.rare)
    counts, lowercase = edited + listed + rare, lowercase + listed_lowercase + rare_lowercase
    slips = {typed for _, typed in sources.pairs}
    trusted = {word for word, count in edited.items() if count >= trusted_count}
    trusted.update(listed, _intended_words(sources.pairs))

    unedited = sources.frequencies or map(bytes.decode, sources.lm.vocabulary.words())
    priors = _priors(sources, sorted({*trusted, *counts, *count_forms(unedited)[0]}))
    accepted = {
        word: prior for word, prior in priors.items() if word in trusted or prior >= min_prior
    }
    doubted = accepted.keys() - trusted
    for word, explained in [
        *explained_as_slips(doubted, accepted, channel),
        *_explained_as_phrases(doubted, accepted, sources.lm),
    ]:
        if explained > (_MAX_EXPLAINED_IF_RECORDED if word in slips else _MAX_EXPLAINED):
            accepted.pop(word, None)
    if not accepted:
        raise InvalidInputError("No word was found for the dictionary. Give `params.dictionary`.")

    shares = dict(zip(priors, _lowercase_shares(priors, counts, lowercase), strict=True))
    dictionary = Dictionary(
        list(accepted),
        np.array([*accepted.values()], np.float32),
        np.array([shares[word] for word in accepted], np.float32),
    )
    kinds = [
        (rare, Source.RARE_WORD_LIST),
        (slips, Source.RECORDED_SLIP),
        (edited, Source.EDITED_TEXT),
        (priors, Source.UNEDITED_TEXT),
    ]
    lexicon = {
        word: Entry(next(kind for words, kind in kinds if word in words), prior, shares[word])
        for word, prior in priors.items()
        # A name that was seen once is protected well enough by its capital.
        if word not in accepted
        and (prior > UNSEEN_FREQUENCY or lowercase[word] or rare[word] or counts[word] > 1)
    }
    return dictionary, lexicon


def suspects(dictionary: Dictionary, channel: Channel) -> Array:
    """Flags the rare words that a slip in a commoner one often makes, as "wold" for "would"."""
    priors = dict(zip(dictionary.words, dictionary.priors.tolist(), strict=True))
    rare = [
        w for w, prior in priors.items() if prior < _SUSPECT_PRIOR and len(w) <= _SUSPECT_LENGTH
    ]
    found = {
        word
        for word, explained in explained_as_slips(rare, priors, channel)
        if explained > _SUSPECT_IF_EXPLAINED
    }
    return np.array([word in found for word in priors], np.uint8)


def _intended_words(pairs: Sequence[tuple[str, str]]) -> Iterator[str]:
    """A contraction counts both whole, so that it can be suggested, and without its ending."""
    for intended in {intended for intended, _ in pairs}:
        for chunk in intended.split():
            yield from (word.form for word in find_words(chunk))
            if chunk.replace("'", "", 1).isalpha():
                yield chunk


def _priors(sources: WordSources, forms: Sequence[str]) -> dict[str, float]:
    """Log10 probabilities, the highest first."""
    if table := sources.frequencies:
        shares = np.array([table.get(form, 0) for form in forms])
        # A language model has read too little to know how rare the rare words are.
        common = np.flatnonzero(shares > 1e-6)
        by_lm = 10 ** word_priors(sources.lm, [forms[at] for at in common.tolist()])
        shares[common] += _LM_SHARE * (by_lm - shares[common])
        priors = np.log10(shares.clip(10**UNSEEN_FREQUENCY))
    else:
        priors = sharp_priors(sources.lm, forms)
    ranked = sorted(zip(priors.tolist(), forms, strict=True), reverse=True)
    return {form: prior for prior, form in ranked}


def _lowercase_shares(
    words: Iterable[str], counts: Counter[str], lowercase: Counter[str]
) -> list[float]:
    shares: list[float] = np.log10([(lowercase[w] + 0.5) / (counts[w] + 1) for w in words]).tolist()
    return shares


def _explained_as_phrases(
    doubted: Collection[str], priors: Mapping[str, float], lm: TokenPredictor
) -> Iterator[tuple[str, float]]:
    """Like `explained_as_slips`, for two common words that may have run together."""
    common = {word for word, prior in priors.items() if prior > _COMMON_PRIOR}
    splits = [(word, phrase) for word in doubted for phrase in two_word_splits(word, common)]
    phrase_priors = word_priors(lm, [phrase for _, phrase in splits]).tolist()
    for (word, _), prior in zip(splits, phrase_priors, strict=True):
        yield word, MISSING_SPACE + prior - priors[word]

"""Naive Bayes over words. A language knows its common words, and how it spells all the others."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain
from math import log

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.algorithm import (
    Algorithm,
    Dependencies,
    Params,
    Progress,
    Task,
    Trained,
    Training,
    ignore_progress,
)
from syntagma.core.arrays import Floats, Ints, code_points, kernel
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.core.language import LanguageCode
from syntagma.core.work import checked, slices
from syntagma.numeric.ragged import offsets_of
from syntagma.tasks.language.evaluation import LANGUAGE_EVALUATOR, language_of
from syntagma.tasks.language.identifier import Evidence, LanguageIdentifier
from syntagma.tasks.language.postings import STEP, Postings, span_keys
from syntagma.tasks.language.spelling import EDGE, ORDER, fit_spelling
from syntagma.tasks.language.words import folded, split_words, telling_words

_MAX_LANGUAGES = 255
_TEXTS_AT_ONCE = 128
_SPELLED_WORDS = 20_000  # how many of a language's words teach its spelling
_RAREST = -25.0  # the log probability that a word's stored weight counts up from
_LEAST_UNLISTED = 0.05
# The chance that a word, or one that looks like a name, was borrowed from any language at all.
_BORROWED, _BORROWED_NAME = 0.01, 0.5
_UNKNOWN_PRIOR = 0.02
_NEGLIGIBLE = -12.0  # the log of a word's probability, over that in its likeliest language
_TRUST = 0.6  # words are not independent, and taking them so would make every score too sure


class NaiveBayesParams(Params):
    words: int = Field(8000, ge=1, le=1_000_000, description="Words to keep of each language.")
    ngrams: int = Field(
        5000, ge=100, le=1_000_000, description="Character n-grams to keep of each language."
    )


class _Config(BaseModel):
    languages: list[LanguageCode] = Field(min_length=1, max_length=_MAX_LANGUAGES)


class NaiveBayesIdentifier(LanguageIdentifier):
    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.languages = artifact.config(_Config).languages
        count = len(self.languages)
        self._words = Postings(artifact.part("words"), count)
        self._ngrams = Postings(artifact.part("ngrams"), count)
        self._log_priors, self._per_word, self._per_character = (
            artifact.bounded(name, np.float32, (count,), limit=50)
            for name in ("log_priors", "per_word", "per_character")
        )

    def cost(self, inputs: Sequence[str]) -> float:
        return 1e-6 * len(inputs)  # only samples of a long text are read

    def weigh(self, texts: Sequence[str]) -> Evidence:
        probabilities = np.empty((len(texts), len(self.languages) + 1))
        counts = np.empty(len(texts))
        for part in checked(slices(len(texts), _TEXTS_AT_ONCE)):
            found = [telling_words(text) for text in texts[part]]
            words = list(chain.from_iterable(found))
            borrowed = [_BORROWED_NAME if x else _BORROWED for own in found for x in own.values()]
            weights = [1.0 if len(word) > 1 else 0.5 for word in words]
            probabilities[part], counts[part] = _posteriors(
                *self.log_probs(words),
                np.array(borrowed, np.float64),
                np.array(weights, np.float64),
                offsets_of(found),
                self._log_priors,
            )
        return Evidence(probabilities, counts)

    def log_probs(self, words: Sequence[str]) -> tuple[Floats, Floats]:
        """Of each word in each language: as a listed word, and as one that is spelled out."""
        padded = [f"{EDGE}{word}{EDGE}" for word in words]
        codes, bounds = code_points("".join(padded)), offsets_of(padded)
        keys = span_keys(codes, bounds[:-1] + 1, bounds[1:] - 1)
        listed = self._words.sums(keys, np.arange(len(words) + 1))
        firsts, ends, runs = _ngram_spans(bounds)
        spelled = self._ngrams.sums(span_keys(codes, firsts, ends), runs)
        spelled += self._per_word + (np.diff(bounds) - 1)[:, None] * self._per_character
        return np.where(listed > 0, listed + _RAREST, -np.inf), spelled


@kernel
def _ngram_spans(bounds: Ints) -> tuple[Ints, Ints, Ints]:
    """Where each n-gram of each padded word starts and ends, and each word's first n-gram."""
    firsts, ends = np.empty(ORDER * bounds[-1], np.int64), np.empty(ORDER * bounds[-1], np.int64)
    runs, count = np.zeros(len(bounds), np.int64), 0
    for word in range(len(bounds) - 1):
        for end in range(bounds[word] + 2, bounds[word + 1] + 1):
            for first in range(max(bounds[word], end - ORDER), end):
                firsts[count], ends[count] = first, end
                count += 1
        runs[word + 1] = count
    return firsts[:count], ends[:count], runs


@kernel
def _posteriors(
    listed: Floats, spelled: Floats, borrowed: Floats, weights: Floats, bounds: Ints, priors: Floats
) -> tuple[Floats, Floats]:
    """A text in none of the languages is one whose words are all borrowed."""
    texts, languages = len(bounds) - 1, len(priors)
    scores, counts = np.zeros((texts, languages + 1)), np.zeros(texts)
    shares, own = np.exp(priors), np.empty(languages)
    for text in range(texts):
        row = scores[text]
        for word in range(bounds[text], bounds[text + 1]):
            top, anywhere = -np.inf, 0.0
            for language in range(languages):
                top = max(top, listed[word, language], spelled[word, language])
            for language in range(languages):
                own[language] = _exp(spelled[word, language] - top)
                own[language] += _exp(listed[word, language] - top)
                anywhere += shares[language] * own[language]
            # Each score is over that of a borrowed word, so that most languages gain nothing.
            odds, weight = (1 - borrowed[word]) / borrowed[word], _TRUST * weights[word]
            for language in range(languages):
                if own[language]:
                    row[language] += weight * np.log1p(odds * own[language] / anywhere)
            row[languages] -= weight * np.log(borrowed[word])
            counts[text] += weights[word]
        row[languages] += np.log(_UNKNOWN_PRIOR)
        top, total = row[languages], 0.0
        for language in range(languages):
            row[language] += priors[language] if counts[text] else -np.inf
            top = max(top, row[language])
        for language in range(languages + 1):
            row[language] = np.exp(row[language] - top)
            total += row[language]
        for language in range(languages + 1):
            row[language] /= total
    return scores, counts


@kernel
def _exp(power: float) -> float:
    return 0.0 if power < _NEGLIGIBLE else float(np.exp(power))


def fit(
    counts: Mapping[str, Counter[str]],
    priors: Mapping[str, float],
    params: NaiveBayesParams,
    progress: Progress = ignore_progress,
) -> Trained:
    """From how often each language has each `folded` word. The priors need not sum to 1."""
    languages = sorted(counts)
    words, spellings, per_word = [], [], []
    for number, language in enumerate(languages):
        progress(number / len(languages), language)
        ranked, total = counts[language].most_common(), counts[language].total()
        # Half a count of each word is set aside for the words that the data lacks.
        listed = {word: (count - 0.5) / total for word, count in ranked[: params.words]}
        words.append({word: max(log(share) - _RAREST, STEP) for word, share in listed.items()})
        spellings.append(fit_spelling((word for word, _ in ranked[:_SPELLED_WORDS]), params.ngrams))
        per_word.append(spellings[-1].start + log(max(1 - sum(listed.values()), _LEAST_UNLISTED)))
    shares = np.array([priors[language] for language in languages])
    arrays = {
        "log_priors": np.log(shares / shares.sum()).astype(np.float32),
        "per_word": np.array(per_word, np.float32),
        "per_character": np.array([own.each for own in spellings], np.float32),
    }
    artifact = Artifact(_Config(languages=languages), arrays)
    artifact = artifact.with_part("words", Postings.pack(words))
    artifact = artifact.with_part("ngrams", Postings.pack([own.weights for own in spellings]))
    return Trained(artifact, {"languages": languages})


def _train(training: Training, params: NaiveBayesParams) -> Trained:
    counts, texts = defaultdict[str, Counter[str]](Counter), Counter[str]()
    for row in training.train.rows:
        texts[language_of(row)] += 1
        counts[language_of(row)].update(map(folded, split_words(row.text)))
    if not 2 <= len(counts) <= _MAX_LANGUAGES:
        raise InvalidInputError(
            f"dataset: it needs texts in 2 to {_MAX_LANGUAGES} languages, and has {len(counts)}."
        )
    if wordless := [language for language, own in counts.items() if not own]:
        raise InvalidInputError(f"dataset: the texts labelled {wordless[0]!r} have no words.")
    return fit(counts, texts, params, training.progress)


NAIVE_BAYES = Algorithm(
    task=Task.LANGUAGE_IDENTIFIER,
    name="word_bayes",
    summary="Each language's common words, and a character model of the rest.",
    params=NaiveBayesParams,
    train=_train,
    trains_on=(DatasetKind.LABELLED,),
    load=NaiveBayesIdentifier,
    evaluator=LANGUAGE_EVALUATOR,
)

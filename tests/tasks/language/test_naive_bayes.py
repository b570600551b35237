import random
from collections import Counter
from math import exp, log

import numpy as np
import pytest

from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.language import naive_bayes
from syntagma.tasks.language.naive_bayes import NaiveBayesIdentifier, NaiveBayesParams, fit
from syntagma.tasks.language.postings import STEP, Postings, string_keys
from syntagma.tasks.language.spelling import EDGE, ORDER, fit_spelling
from syntagma.tasks.language.words import telling_words


def words_of(rng, alphabet, count):
    return ["".join(rng.choices(alphabet, k=rng.randint(1, 6))) for _ in range(count)]


def ngrams_ending(padded):
    return [padded[-size:] for size in range(1, min(ORDER, len(padded)) + 1)]


def spelled(spelling, word):
    padded = f"{EDGE}{word}{EDGE}"
    grams = [gram for end in range(2, len(padded) + 1) for gram in ngrams_ending(padded[:end])]
    found = sum(spelling.weights.get(gram, 0) for gram in grams)
    return spelling.start + spelling.each * (len(word) + 1) + found


def slow_spelled(words, most, word):
    def grams(text):
        padded = f"{EDGE}{text}{EDGE}"
        return [ngrams_ending(padded[:end]) for end in range(2, len(padded) + 1)]

    counts = Counter(gram for own in words for ending in grams(own) for gram in ending)
    ranked = sorted(counts, key=lambda gram: (-counts[gram], len(gram), gram))
    kept = {gram: counts[gram] - 0.9 for gram in ranked[:most]}

    def probability(gram):
        lower = probability(gram[1:]) if len(gram) > 1 else 1 / 5000
        total = sum(count for other, count in counts.items() if other[:-1] == gram[:-1]) or 1
        spent = sum(count for other, count in kept.items() if other[:-1] == gram[:-1])
        return kept.get(gram, 0) / total + (1 - spent / total) * lower

    return sum(log(probability(ending[-1])) for ending in grams(word))


@pytest.mark.parametrize("most", [2, 30, 10_000])
@pytest.mark.parametrize("seed", range(3))
def test_summed_weights_equal_the_backoff_model(seed, most):
    rng = random.Random(seed)
    words = words_of(rng, "aabc", 40)
    spelling = fit_spelling(words, most)
    for word in words_of(rng, "abcd", 20):
        assert spelled(spelling, word) == pytest.approx(slow_spelled(words, most, word))


@pytest.mark.parametrize("seed", range(3))
def test_postings_sum_as_dictionaries_do(seed):
    rng = random.Random(seed)
    tables = [{w: STEP * rng.randint(-99, 99) for w in words_of(rng, "aß字", 50)} for _ in range(4)]
    asked, bounds = words_of(rng, "aß字", 30), [0, 0, 1, 12, 30]
    sums = Postings(Postings.pack(tables), 4).sums(string_keys(asked), np.array(bounds))
    for run, row in enumerate(sums):
        words = asked[bounds[run] : bounds[run + 1]]
        assert row == pytest.approx([sum(t.get(w, 0) for w in words) for t in tables], abs=1e-3)


@pytest.fixture(scope="module")
def artifact():
    rng = random.Random(0)
    alphabets = {"aa": "abc", "bb": "bcd", "cc": "cdé"}
    counts = {code: Counter(words_of(rng, letters, 300)) for code, letters in alphabets.items()}
    return fit(counts, {"aa": 1, "bb": 2, "cc": 5}, NaiveBayesParams(words=20)).artifact


@pytest.mark.parametrize("seed", range(3))
def test_probabilities_follow_bayes_rule(artifact, seed, monkeypatch):
    monkeypatch.setattr(naive_bayes, "_TEXTS_AT_ONCE", 4)
    rng, model = random.Random(seed), NaiveBayesIdentifier(artifact, {})
    priors = np.array([1, 2, 5]) / 8
    texts = [" ".join(words_of(rng, "abBcdé", rng.randint(1, 4))) for _ in range(10)]
    for text, found in zip(texts, model.weigh(texts).probabilities, strict=True):
        expected = np.append(priors, naive_bayes._UNKNOWN_PRIOR)
        for word, is_name in telling_words(text).items():
            own = np.exp(np.logaddexp(*model.log_probs([word]))[0].astype(float))
            borrowed = naive_bayes._BORROWED_NAME if is_name else naive_bayes._BORROWED
            mixed = np.append((1 - borrowed) * own + borrowed * (priors @ own), priors @ own)
            expected *= mixed ** (naive_bayes._TRUST * (1 if len(word) > 1 else 0.5))
        assert found == pytest.approx(expected / expected.sum(), abs=5e-3)


def test_the_model_spells_as_its_weights_say():
    counts = Counter(words_of(random.Random(0), "abc", 200))
    model = NaiveBayesIdentifier(fit({"aa": counts}, {"aa": 1}, NaiveBayesParams()).artifact, {})
    spelling, (common, count) = fit_spelling(counts, 5000), counts.most_common(1)[0]
    listed, found = model.log_probs([common, "abcz"])
    assert exp(listed[0, 0]) == pytest.approx((count - 0.5) / 200, rel=STEP)
    assert listed[1, 0] == -np.inf
    unlisted = log(0.5 * len(counts) / 200)
    assert found[1, 0] == pytest.approx(unlisted + spelled(spelling, "abcz"), abs=3 * STEP)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("words/gaps", lambda array: array * 0),
        ("words/gaps", lambda array: array + 2**31),
        ("ngrams/sizes", lambda array: array + 1),
        ("ngrams/languages", lambda array: array + 1),
        ("log_priors", lambda array: array * np.inf),
    ],
)
def test_damaged_artifacts_are_refused(artifact, name, damage):
    arrays = {**artifact._arrays, name: damage(artifact._arrays[name])}
    with pytest.raises(InvalidArtifactError):
        NaiveBayesIdentifier(Artifact(artifact._config, arrays), {})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Sooooo good, so good", "soo good so"),
        ("mail jo@x.org @jo #tag https://x.org/de a.txt my_var mp3 2nd", "mail"),
        ("<p>caf&eacute;</p> ﬁn", "café fin"),
        ("İyi STRAßE", "iyi strasse"),
        ("我用iPhone了", "我 用 iphone 了"),
    ],
)
def test_only_the_distinct_words_of_prose_are_read(text, words):
    assert set(telling_words(text)) == set(words.split())

"""Textbook figures are from Jurafsky and Martin, Speech and Language Processing, chapter 3."""

from collections import Counter

import numpy as np
import pytest

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.lm.model import LanguageModel
from syntagma.tasks.lm.smoothing import good_turing
from tests.tasks.lm.support import (
    LAMPS,
    histories,
    model_of,
    perplexity_of,
    probability,
    random_lines,
    token_scores,
    training,
)

NORMALISED = [
    "mle",
    "add_k",
    "interpolation",
    "katz",
    "absolute_discounting",
    "interpolated_kneser_ney",
    "kneser_ney",
]
SAM = ["I am Sam", "Sam I am", "I do not like green eggs and ham"]
MORE_SAM = ["I am Sam", "Sam I am", "I am Sam", "I do not like green eggs and Sam"]


def assert_normalised(model, lines):
    totals = [(10.0 ** model.distribution(history)).sum() for history in histories(model, lines)]
    np.testing.assert_allclose(totals, 1, atol=1e-5)


@pytest.mark.parametrize("algorithm", NORMALISED)
@pytest.mark.parametrize(
    "params",
    [
        {"order": 1},
        {"order": 2, "max_vocabulary": 4},
        {"order": 3},
        {"order": 3, "closed_vocabulary": True},
        {"order": 4, "min_counts": [1, 2], "min_word_count": 3},
        {"order": 8},
    ],
)
def test_every_context_sums_to_one(algorithm, params):
    lines = random_lines(seed=params["order"])
    model = model_of(lines, algorithm, **params)
    assert_normalised(model, [*lines[:8], *random_lines(99, 8, words=50)])


@pytest.mark.parametrize("algorithm", NORMALISED)
@pytest.mark.parametrize("lines", [LAMPS, LAMPS * 100, ["one"]])
def test_tiny_and_repetitive_corpora_train(algorithm, lines):
    assert_normalised(model_of(lines, algorithm), [*LAMPS, "one zeppelin"])


@pytest.mark.parametrize("lines", [LAMPS, LAMPS * 100])
def test_undefined_discounts_fall_back_and_say_so(lines):
    trained = training(lines)
    assert trained.metrics["discounts"][2] == [0.5, 1, 1.5]
    assert "fallback discounts" in trained.warnings[-1]
    totals = LanguageModel(trained.artifact, {}).score(["the zeppelin is on"]).totals()
    assert np.isfinite(totals.log10_probs[0])
    assert (totals.token_counts[0], totals.unknown_counts[0]) == (5, 1)


def count_slowly(lines, order):
    padded = [("<s>", *line.split(), "</s>") for line in lines]
    return Counter(
        words[start:end]
        for words in padded
        for end in range(2, len(words) + 1)
        for start in range(max(end - order, 0), end)
    )


def events(lines, order):
    for line in lines:
        words = ("<s>", *line.split(), "</s>")
        yield from (words[max(end - order, 0) : end] for end in range(2, len(words) + 1))


def test_kneser_ney_follows_its_definition():
    lines, order = random_lines(1, 400, words=300), 3
    raw = count_slowly(lines, order)
    preceded = Counter(ngram[1:] for ngram in raw)
    counts = {ngram: preceded[ngram] or count for ngram, count in raw.items()}
    discounts = {}
    for size in range(1, order + 1):
        n = Counter(count for ngram, count in counts.items() if len(ngram) == size)
        y = n[1] / (n[1] + 2 * n[2])
        discounts[size] = [0] + [k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3)]

    def slow(ngram):
        if not ngram:
            return 1 / (sum(len(each) == 1 for each in counts) + 1)
        siblings = [count for other, count in counts.items() if other[:-1] == ngram[:-1]]
        if not siblings:
            return slow(ngram[1:])
        discount, count = discounts[len(ngram)], counts.get(ngram, 0)
        spared = sum(discount[min(each, 3)] for each in siblings)
        return (count - discount[min(count, 3)] + spared * slow(ngram[1:])) / sum(siblings)

    trained = training(lines, order=order)
    assert not trained.warnings
    test = [*lines[:5], *random_lines(2, 15, words=400)]
    expected = np.log10([slow(ngram) for ngram in events(test, order)])
    scores = token_scores(LanguageModel(trained.artifact, {}), test)
    np.testing.assert_allclose(scores, expected, atol=1e-5)


def test_stupid_backoff_follows_its_definition():
    lines, order = random_lines(3), 4
    counts = count_slowly(lines, order)

    def slow(ngram):
        total = sum(count for other, count in counts.items() if other[:-1] == ngram[:-1])
        if counts[ngram] or len(ngram) == 1:
            return max(counts[ngram], 1) / total
        return 0.4 * slow(ngram[1:])

    test = [*lines[:5], *random_lines(4, 15, words=50)]
    model = model_of(lines, "stupid_backoff", order=order)
    expected = np.log10([slow(ngram) for ngram in events(test, order)])
    np.testing.assert_allclose(token_scores(model, test), expected, atol=1e-5)
    assert not model.is_probability


def test_add_k_adds_to_the_whole_history_only():
    model = model_of(LAMPS, "add_k", order=3, k=0.5)  # 7 words, </s> and <unk>
    assert probability(model, "the lamp", "is") == pytest.approx(2.5 / (2 + 4.5))
    assert probability(model, "the", "is") == pytest.approx(0.5 / (3 + 4.5))
    assert probability(model, "shut lamp", "is") == pytest.approx(1 / 9)


def test_bigram_maximum_likelihood():
    model = model_of(SAM, "mle", order=2)
    pairs = [("", "I"), ("", "Sam"), ("I", "am"), ("I", "do"), ("am", "Sam")]
    found = [probability(model, *pair) for pair in pairs]
    assert found == pytest.approx([2 / 3, 1 / 3, 2 / 3, 1 / 3, 1 / 2])
    assert 10 ** model.score(SAM).totals().log10_probs == pytest.approx([1 / 9, 1 / 18, 2 / 9])
    assert perplexity_of(model, SAM[:1]) == pytest.approx(1.7321, abs=5e-5)
    assert perplexity_of(model, SAM) == pytest.approx(1.4737, abs=5e-5)
    assert probability(model, "I", "ham") == 0


def test_interpolated_kneser_ney():
    params = {"order": 2, "discount": 0.75, "closed_vocabulary": True}
    model = model_of(SAM, "interpolated_kneser_ney", **params)
    found = [probability(model, *pair) for pair in [("I", "am"), ("am", "Sam"), ("am", "ham")]]
    assert found == pytest.approx([0.45, 0.225, 0.05])


def test_add_one():
    assert probability(model_of(MORE_SAM, "add_k", order=2), "am", "Sam") == pytest.approx(3 / 14)


def test_an_equal_mix_of_bigrams_and_unigrams():
    # The book counts both markers as tokens, so they are spelled out here.
    text = "BEGIN " + " END BEGIN ".join(MORE_SAM)
    model = model_of([text], "interpolation", order=2, weights=[1, 0.5])
    assert probability(model, "am", "Sam") == pytest.approx(0.41333, abs=5e-6)


@pytest.mark.parametrize(
    ("count", "total", "unsmoothed", "add_one", "adjusted"),
    [
        (827, 2533, 0.3265, 0.2081, 527.1),
        (0, 2533, 0, 0.0002513, 0.6366),
        (608, 927, 0.6559, 0.2566, 237.9),
        (6, 927, 0.006472, 0.002950, 2.735),
        (686, 2417, 0.2838, 0.1778, 429.8),
        (42, 746, 0.05630, 0.01962, 14.63),
        (82, 158, 0.5190, 0.05175, 8.176),
        (15, 1093, 0.01372, 0.006302, 6.888),
    ],
)
def test_add_one_on_the_restaurant_counts(count, total, unsmoothed, add_one, adjusted):
    others = " ".join(f"w{number}" for number in range(1446 - 4))
    lines = ["first second"] * count + ["first"] * (total - count) + [f"second {others}"]
    mle, laplace = (
        probability(model_of(lines, name, order=2), "first", "second") for name in ("mle", "add_k")
    )
    rounded = [float(f"{value:.4g}") for value in (mle, laplace, laplace * total)]
    assert rounded == [unsmoothed, add_one, adjusted]


def test_good_turing_on_tom_sawyer():
    """Counts from Manning and Schütze, Foundations of Statistical NLP."""
    seen = np.array([3993, 1292, 664, 410, 243, 199, 172, 131, 82, 91])
    expected = [0.6471, 1.5418, 2.4699, 2.9634, 4.9136, 6.0503, 6.0930, 5.6336, 11.0976]
    assert good_turing(seen) == pytest.approx(expected, abs=5e-5)

    words = [f"w{r}.{n}" for r, size in enumerate(seen, 1) for n in range(size) for _ in range(r)]
    words += ["the"] * (71_370 - len(words) - 11)
    model = model_of([" ".join(words[line::11]) for line in range(11)], "katz", order=1)
    unseen_mass = probability(model, "", "zeppelin") * (len(model.vocabulary) - 1)
    assert unseen_mass == pytest.approx(0.05595, abs=5e-6)


@pytest.mark.parametrize("held_out", ["given", "taken from training"])
def test_em_finds_weights_that_no_nearby_ones_beat(held_out):
    lines = random_lines(5, 500)
    counted, dev = [line for at, line in enumerate(lines, 1) if at % 10], lines[9::10]
    if held_out == "given":
        weights = training(counted, "interpolation", dev=dev).metrics["weights"]
    else:
        weights = training(lines, "interpolation").metrics["weights"]

    def dev_perplexity(weights):
        return perplexity_of(model_of(counted, "interpolation", weights=list(weights)), dev)

    nearby = [np.clip(weights + step, 0, 0.999) for step in 0.15 * np.r_[np.eye(3), -np.eye(3)]]
    assert dev_perplexity(weights) < min(map(dev_perplexity, nearby)) * 1.001


def test_a_mixture_sums_to_one_and_leans_to_the_heavier_text():
    main, other = random_lines(6), [line.replace("w1", "v1") for line in random_lines(7)]
    models = [
        model_of(main, mixture={"b": "id"}, mixture_weights={"b": w}, datasets={"mixture.b": other})
        for w in (0.1, 10)
    ]
    assert_normalised(models[0], [*main[:5], *other[:5]])
    assert perplexity_of(models[0], main) < perplexity_of(models[1], main)
    assert perplexity_of(models[0], other) > perplexity_of(models[1], other)


def test_blank_text_is_refused():
    with pytest.raises(InvalidInputError, match="blank"):
        training(["", "  "])

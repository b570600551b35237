import numpy as np
import pytest

from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind, TreebankSentence, Word
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.numeric.matrices import sparse
from syntagma.tasks.words.algorithms import DEPENDENCY_THESAURUS, WINDOW_THESAURUS
from syntagma.tasks.words.model import Criteria, Measure
from syntagma.tasks.words.thesaurus.measures import MEASURES
from syntagma.tasks.words.thesaurus.model import Thesaurus, pack_thesaurus

COUNTS = [[6, 3, 1, 0, 0], [2, 0, 4, 1, 0], [0, 1, 1, 9, 12]]
WORKED = {
    "cosine": 0.5148,
    "jensen_shannon": 0.3944,
    "skew": 2.3757,
    "confusion": 0.2167,
    "jaccard": 0.5,
    "jaccard_mi": 0.3333,
    "lin": 0.3740,
    "precision": 0.2105,
    "recall": 0.5,
    "harmonic_mean": 0.2963,
}


def artifact_of(counts):
    words, contexts = (
        [f"{x}{n}" for n in range(size)] for x, size in zip("wc", np.shape(counts), strict=True)
    )
    return pack_thesaurus(words, contexts, sparse(np.array(counts)), Measure.LIN)


def by_definition(counts, first, second):
    """The table of measures in Weeds, Weir and McCarthy (2004), on dense vectors."""
    given_word, prior = (
        counts / counts.sum(axis=1, keepdims=True),
        counts.sum(axis=0) / counts.sum(),
    )
    p, q = given_word[[first, second]]
    one, two = np.log2(np.maximum([p / prior, q / prior], 1))
    shared = (one > 0) & (two > 0)
    precision, recall = two[shared].sum() / two.sum(), one[shared].sum() / one.sum()
    given_context = counts / counts.sum(axis=0)

    def divergence(a, b):
        return a[a > 0] @ np.log2(a[a > 0] / b[a > 0])

    return {
        "cosine": p @ q / np.sqrt(p @ p * (q @ q)),
        "jensen_shannon": (divergence(p, (p + q) / 2) + divergence(q, (p + q) / 2)) / 2,
        "skew": divergence(p, 0.99 * q + 0.01 * p),
        "confusion": given_context[[first, second]].prod(axis=0)
        @ prior
        * counts.sum()
        / counts[first].sum(),
        "jaccard": (p * q > 0).sum() / (p + q > 0).sum(),
        "jaccard_mi": shared.sum() / (one + two > 0).sum(),
        "lin": (one + two)[shared].sum() / (one + two).sum(),
        "precision": precision,
        "recall": recall,
        "harmonic_mean": 2 * precision * recall / (precision + recall or 1),
    }


def test_the_ten_measures_on_a_worked_example():
    thesaurus = Thesaurus(artifact_of(COUNTS), {})
    found = {own.value: thesaurus.compare("w0", "w1", Criteria(own))["score"] for own in MEASURES}
    assert found == pytest.approx(WORKED, abs=1e-4)


@pytest.mark.parametrize("measure", MEASURES)
def test_neighbours_agree_with_the_definitions(measure):
    chance = np.random.default_rng(1)
    counts = chance.integers(1, 9, (30, 20)) * (chance.random((30, 20)) < 0.3)
    thesaurus = Thesaurus(artifact_of(counts), {})
    for row in range(3):
        scores = {f"w{n}": by_definition(counts, row, n)[measure] for n in range(30) if n != row}
        found = thesaurus.neighbors(f"w{row}", 8, Criteria(measure))
        best = sorted(scores.values(), key=lambda score: -measure.sign * score)[:8]
        assert [own["score"] for own in found] == pytest.approx(best, abs=1e-6)
        assert [scores[own["word"]] for own in found] == pytest.approx(best, abs=1e-6)


def test_the_word_with_more_contexts_is_the_hypernym_either_way_round():
    thesaurus = Thesaurus(artifact_of([[4, 4, 4, 0], [9, 1, 0, 0], [0, 0, 0, 40]]), {})
    criteria = Criteria(Measure.LIN, contexts=5)
    down, up = (thesaurus.compare(*pair, criteria) for pair in (["w0", "w1"], ["w1", "w0"]))

    assert down["precision"] == up["recall"] > down["recall"]
    assert down["hypernym"] == up["hypernym"] == "w0"
    assert down["shared_contexts"] == ["c0", "c1"]
    assert thesaurus.compare("w0", "w2", criteria)["hypernym"] is None
    assert thesaurus.neighbors("w2", 5, Criteria(Measure.SKEW)) == []


def test_dependency_contexts_come_from_a_treebanks_own_trees():
    def sentence(drink):
        words = (
            Word("Drank", "drink", "VERB", head=0, deprel="root"),
            Word(drink, drink, "NOUN", head=1, deprel="obj"),
            Word("with", "with", "ADP", head=4, deprel="case"),
            Word("milk", "milk", "NOUN", head=2, deprel="nmod"),
        )
        return TreebankSentence("", words)

    def contexts(**params):
        training = Training(Corpus(DatasetKind.TREEBANK, [sentence("tea"), sentence("coffee")]))
        params = DEPENDENCY_THESAURUS.params(min_count=1, **params)
        thesaurus = Thesaurus(DEPENDENCY_THESAURUS.train(training, params).artifact, {})
        (neighbor,) = thesaurus.neighbors("tea", 5, Criteria(Measure.JACCARD, contexts=5))
        return neighbor["word"], neighbor["shared_contexts"]

    assert contexts() == ("coffee", ["obj-of:drink", "nmod_with:milk"])
    assert contexts(relations=["obj"], upos=["NOUN"]) == ("coffee", ["obj-of:drink"])


@pytest.mark.parametrize("texts", [["a b", "c d", "e f"], ["", "!"], ["a", "b"] * 9])
def test_too_little_text_says_what_to_change(texts):
    with pytest.raises(InvalidInputError, match="min_count"):
        WINDOW_THESAURUS.train(Training(Corpus(DatasetKind.TEXT, texts)), WINDOW_THESAURUS.params())


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("offsets", [0, 7, 6, 10]),
        ("columns", [0] * 10),
        ("columns", [5] * 10),
        ("counts", [0] * 10),
    ],
)
def test_the_loader_checks_its_arrays(name, values):
    artifact = artifact_of(COUNTS)
    artifact._arrays[name] = np.array(values, artifact._arrays[name].dtype)
    with pytest.raises(InvalidArtifactError):
        Thesaurus(artifact, {})

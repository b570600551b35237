import gzip
import random
import struct

import numpy as np
import pytest
from scipy.stats import spearmanr

from syntagma.core.algorithm import Training, ignore_progress
from syntagma.core.corpus import Corpus, DatasetKind, Pair
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.words.algorithms import IMPORTED_VECTORS, PPMI_SVD, SKIP_GRAM
from syntagma.tasks.words.counting import NumberedText, WindowParams, number_words, window_counts
from syntagma.tasks.words.evaluation import WORD_VECTOR_EVALUATOR
from syntagma.tasks.words.model import Criteria, Measure, NoAnswerError
from syntagma.tasks.words.vectors.files import import_vectors
from syntagma.tasks.words.vectors.model import AnalogyMethod, WordVectors
from syntagma.tasks.words.vectors.skip_gram import descend

COSINE = Criteria(Measure.COSINE)
ROYALS = {
    "man": [1, 0, 0.1],
    "woman": [0, 1, 0.1],
    "king": [1, 0, 1],
    "queen": [0, 1, 1],
    "Woman": [0, 1, 0.9],
    "New_York": [-1, -1, 0],
    "<pad>": [0, 0, 0],
}
GLOVE = "tea 1 -0.5\ncafé 2.5e-1 4\n"


@pytest.fixture
def royals():
    return WordVectors([*ROYALS], np.array([*ROYALS.values()], np.float32))


@pytest.fixture
def imported(tmp_path):
    def import_file(content):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        trained = import_vectors(tmp_path / "file", ignore_progress)
        return WordVectors.load(trained.artifact, {}), trained

    return import_file


def trained(algorithm, texts, **params):
    result = algorithm.train(Training(Corpus(DatasetKind.TEXT, texts)), algorithm.params(**params))
    return algorithm.load(result.artifact, {})


def binary(line_end=b"\n"):
    rows = [b"tea " + struct.pack("<2f", 1, -0.5), "café ".encode() + struct.pack("<2f", 0.25, 4)]
    return b"2 2\n" + b"".join(row + line_end for row in rows)


def test_window_counts_agree_with_a_plain_loop(monkeypatch):
    monkeypatch.setattr(NumberedText.stretches, "__defaults__", (7,))
    chance = random.Random(0)
    lines = [chance.choices("abcde", k=chance.randrange(9)) for _ in range(20)]
    text = number_words([" ".join(line) for line in lines], WindowParams(min_count=1))
    expected = np.zeros((5, 5))
    for line in lines:
        for i, word in enumerate(line):
            for other in line[max(i - 3, 0) : i] + line[i + 1 : i + 4]:
                expected[text.words.index(word), text.words.index(other)] += 1
    assert (window_counts(text, 3).toarray() == expected).all()


def test_skip_gram_steps_agree_with_the_gradient():
    chance = np.random.default_rng(0)
    vectors, contexts = chance.normal(size=(2, 6, 5)).astype(np.float32)
    tokens, negatives = (
        chance.integers(6, size=12, dtype="i4"),
        chance.integers(6, size=(72, 2), dtype="i4"),
    )
    lines, reaches = np.arange(12, dtype="i4") // 7, chance.integers(1, 4, 12)
    slow_vectors, slow_contexts, noise = vectors.copy(), contexts.copy(), iter(negatives)
    for i, j in np.ndindex(12, 12):
        if 0 < abs(i - j) <= reaches[i] and lines[i] == lines[j]:
            vector = slow_vectors[tokens[j]].copy()
            for context, label in [
                (tokens[i], 1),
                *((n, 0) for n in next(noise) if n != tokens[i]),
            ]:
                step = 0.1 * (label - 1 / (1 + np.exp(-vector @ slow_contexts[context])))
                slow_vectors[tokens[j]] += step * slow_contexts[context]
                slow_contexts[context] += step * vector

    descend(vectors, contexts, tokens, lines, reaches, negatives, np.full(12, 0.1, np.float32))
    assert vectors == pytest.approx(slow_vectors, abs=1e-4)
    assert contexts == pytest.approx(slow_contexts, abs=1e-4)


@pytest.mark.parametrize(
    ("algorithm", "params"), [(PPMI_SVD, {"dimensions": 2}), (SKIP_GRAM, {"subsample": 0})]
)
def test_training_finds_topics_and_repeats(algorithm, params):
    chance, topics = random.Random(0), [["tea", "coffee", "milk"], ["bus", "tram", "train"]]
    texts = [", ".join(chance.choices(topic, k=6)).title() for topic in topics * 100]
    model = trained(algorithm, texts, **params)

    assert {own["word"] for own in model.neighbors("tea", 2, COSINE)} == {"coffee", "milk"}
    assert (trained(algorithm, texts, **params).vectors == model.vectors).all()
    assert len(trained(algorithm, ["a b", "b c", ""], min_count=1).vocabulary) == 3


@pytest.mark.parametrize("method", AnalogyMethod)
def test_an_analogy_never_answers_with_its_own_words_in_any_case(royals, method):
    (found,) = royals.analogies([["man", "KING", "woman"]], 9, method)
    assert [own["word"] for own in found] == ["queen", "New_York"]


def test_words_are_found_as_written_before_any_other_case(royals):
    rows = [royals.vocabulary.row(word) for word in ["Woman", "WOMAN", " new  york"]]
    assert rows == [4, 1, 5]
    for word in ("walrus", "", "<pad>"):
        with pytest.raises(NoAnswerError):
            royals.neighbors(word, 1, COSINE)


def test_spearman_counts_unknown_pairs_apart(royals):
    pairs = [("king", "man", 3), ("king", "queen", 9), ("king", "new york", 1), ("king", "x", 5)]
    corpus = Corpus(DatasetKind.PAIRS, [Pair(*pair) for pair in pairs])
    evaluation = WORD_VECTOR_EVALUATOR.run(royals, corpus)

    assert evaluation.metrics == {
        "spearman": pytest.approx(spearmanr([4, 3, 2, 1], [3, 9, 1, 5]).statistic),
        "spearman_known": pytest.approx(0.5),
        "unknown_count": 1,
        "measure": "cosine",
    }
    assert evaluation.rescore(np.array([1.0, 1, 1, 0])) == pytest.approx(0.5)


def test_analogy_accuracy(royals):
    rows = [": a", "man king woman Queen", "man king woman new_york", ": b", "man king boy prince"]
    assert WORD_VECTOR_EVALUATOR.run(royals, Corpus(DatasetKind.TEXT, rows)).metrics == {
        "accuracy": 1 / 3,
        "accuracy_known": 0.5,
        "unknown_count": 1,
        "sections": {"a": 0.5, "b": 0},
    }
    with pytest.raises(InvalidInputError, match="row 1 has 2 words"):
        WORD_VECTOR_EVALUATOR.run(royals, Corpus(DatasetKind.TEXT, ["man king"]))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (GLOVE, "glove"),
        (GLOVE.replace(" ", "\t").encode("cp1252"), "glove"),
        (f"2 2\n{GLOVE}".replace("\n", " \r\n\r\n"), "word2vec"),
        (f"2 2\n{GLOVE}".encode("utf-16"), "word2vec"),
        (gzip.compress(f"2 2\n{GLOVE}".encode("utf-8-sig")), "word2vec"),
        (binary(), "word2vec_binary"),
        (gzip.compress(binary(line_end=b"")), "word2vec_binary"),
    ],
    ids=range(7),
)
def test_each_format_is_detected(imported, content, name):
    model, result = imported(content)
    assert (model.vocabulary.words, result.metrics["format"]) == (["tea", "café"], name)
    assert model.vectors.tolist() == [[1, -0.5], [0.25, 4]]


@pytest.mark.parametrize("name", IMPORTED_VECTORS.exporters)
def test_exports_read_back_bit_for_bit(imported, name):
    words = ["1", "\xa0", "é\u2028", *(f"w{n}" for n in range(997))]
    vectors = (
        np.random.default_rng(0).normal(size=(1000, 300 if "binary" in name else 3)).astype("f4")
    )
    model, _ = imported(b"".join(IMPORTED_VECTORS.exporters[name](WordVectors(words, vectors))))
    assert model.vocabulary.words == words
    assert (model.vectors == vectors).all()


def test_repeated_words_and_phrases(imported):
    model, result = imported(f"{GLOVE}tea 9 9\n. . . 3 3\n")
    assert model.vocabulary.words == ["tea", "café", "._._."]
    assert model.vectors[0, 0] == 1
    assert "1 rows repeat" in result.warnings[0]


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("", "no vectors"),
        ("tea,1,2", "spaces between"),
        (f"3 2\n{GLOVE}", "promises 3"),
        (f"2 3\n{GLOVE}", "line 2 has 2 values"),
        (f"{GLOVE}milk 1 2 3", "line 3 has 3 values"),
        (f"{GLOVE}milk 1 nan", "line 3 has NaN"),
        (f"{GLOVE}milk 1 0,5", "line 3 has '0,5'"),
        ("999999999999 999999999\n", "1 to 4,096"),
        (binary()[:-4], "vector 2 is cut short"),
    ],
)
def test_a_faulty_file_names_its_fault(imported, content, named):
    with pytest.raises(InvalidInputError, match=named):
        imported(content)

import contextlib

import numpy as np
import pytest

from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.lm.arpa import write_arpa
from syntagma.tasks.lm.evaluation import PERPLEXITY_EVALUATOR
from syntagma.tasks.lm.generation import likeliest, sample
from syntagma.tasks.lm.model import LanguageModel
from syntagma.tasks.lm.vocabulary import END, START, UNKNOWN, learn_vocabulary
from tests.tasks.lm.support import LAMPS, corpus, model_of, random_lines, token_scores, training


def test_compiled_look_up_agrees_with_a_dictionary():
    random = np.random.default_rng(0)
    pieces = [
        "a",
        "long-ending",
        "b",
        "é",
        "🍵",
        "\xa0",
        "\x1c",
        "\0",
        " ",
        " ",
        "\t",
        "\n",
        "<s>",
        "</s>",
        "<unk>",
    ]
    lines = ["".join(random.choice(pieces, size)) for size in random.integers(0, 14, 600)]
    vocabulary, tokens = learn_vocabulary(lines[:300])
    ids = {word: number for number, word in enumerate(vocabulary.words()) if number > END}
    expected = []
    for line in lines:
        expected += [START, *(ids.get(word, UNKNOWN) for word in line.encode().split()), END]
    assert vocabulary.encode(lines).tolist() == expected
    assert tokens.tolist() == expected[: len(tokens)]


@pytest.mark.parametrize("algorithm", ["kneser_ney", "stupid_backoff"])
@pytest.mark.parametrize("start_marker", [True, False])
@pytest.mark.parametrize("params", [{}, {"min_counts": [1, 2], "quantize_bits": 4}])
def test_batch_scores_agree_with_one_context_at_a_time(algorithm, start_marker, params):
    model = model_of(random_lines(1, 600), algorithm, order=5, **params)
    lines = random_lines(2, 80, words=45)
    expected = []
    for line in lines:
        tokens = model.vocabulary.encode([line]).tolist()
        first = 0 if start_marker else 1
        expected += [
            model.distribution(tokens[first:at])[tokens[at]] for at in range(1, len(tokens))
        ]
    scores = token_scores(model, lines, start_marker=start_marker)
    np.testing.assert_allclose(scores, expected, atol=1e-5)


def test_reserved_words_in_a_text_are_unknown_words():
    literal = training([*LAMPS, "<s> the <unk> is </s> on"])
    assert "<s> or </s>" in literal.warnings[0]
    model = LanguageModel(literal.artifact, {})
    assert literal.metrics["sentences"] == 4
    totals = model.score(["the <s> is </s> <unk>", "the x is y z"]).totals()
    assert totals.log10_probs[0] == totals.log10_probs[1]
    assert totals.unknown_counts.tolist() == [3, 3]


def test_a_character_model_reads_normalised_characters():
    model = model_of(["café au lait", "Café noir"], unit="character", order=8, lowercase=True)
    scores = model.score(["CAFE\u0301  AU", "café au"], with_spans=True)
    totals = scores.totals()
    assert totals.log10_probs[0] == totals.log10_probs[1]
    assert (totals.token_counts.tolist(), totals.unknown_counts.sum()) == ([8, 8], 0)
    assert scores.spans[4:6].tolist() == [[3, 5], [5, 7]]
    tokens, ended = sample(model, model.histories(["café a"])[0], 0, 0, 20)
    assert (model.preprocessing.extend("café a", tokens), ended) == ("café au lait", True)


def test_samples_follow_the_distribution_and_its_temperature():
    model = model_of(["a"] * 3 + ["b"], "mle", order=2)
    assert likeliest(model, [START], 5) == [("a", pytest.approx(0.75)), ("b", pytest.approx(0.25))]
    for temperature, share in [(1, 0.75), (0.5, 0.9), (0, 1)]:
        drawn = [sample(model, [START], seed, temperature, 5)[0] for seed in range(600)]
        assert drawn.count(["a"]) / 600 == pytest.approx(share, abs=0.04)


def test_evaluation_names_its_basis_and_reports_infinity_as_none():
    def evaluate(model):
        return PERPLEXITY_EVALUATOR.run(model, corpus(["the lamp is on", "the zeppelin is on"]))

    smooth, mle = evaluate(model_of(LAMPS)), evaluate(model_of(LAMPS[::-1], "mle"))
    assert smooth.metrics["perplexity"] > smooth.metrics["perplexity_known"] > 1
    assert smooth.rescore(np.ones(2)) == pytest.approx(smooth.metrics["perplexity"])
    assert mle.metrics["perplexity"] is None
    assert mle.rescore(np.array([2.0, 0])) == pytest.approx(3 ** (1 / 5))
    assert smooth.basis == mle.basis
    assert smooth.basis != evaluate(model_of(LAMPS[:2])).basis
    assert smooth.basis != evaluate(model_of(LAMPS, lowercase=True)).basis


def test_loading_copies_no_large_array(tmp_path):
    training(random_lines(3)).artifact.write(tmp_path / "model")
    artifact = Artifact.read(tmp_path / "model")
    stored = artifact.array("probabilities.exact", np.float32, (None,))
    assert np.shares_memory(LanguageModel(artifact, {}).trie.probabilities.exact, stored)


def damaged(artifact, name, change):
    arrays = dict(artifact._arrays)
    arrays[name] = change(arrays[name].copy())
    return Artifact(artifact._config, arrays)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("children", lambda array: array + 1),
        ("children", lambda array: np.r_[array[:5], array[-1:], array[6:]]),
        ("children", lambda array: array[:-1]),
        ("keys", lambda array: array - 1),
        ("level_starts", lambda array: array[[0, 2, 1, 3]]),
        ("probabilities.exact", lambda array: array[:-1]),
        ("backoffs.exact", lambda array: np.full_like(array, np.inf)),
        ("backoffs.codebooks", lambda array: array[:1]),
        ("vocabulary", lambda array: array[:-1]),
        ("vocabulary", lambda array: np.r_[array, array[-4:]]),
        ("vocabulary", lambda array: np.r_[array[:-2], np.array([0xFF, 0x20], np.uint8)]),
    ],
)
def test_a_damaged_artifact_is_refused(name, change):
    artifact = training(random_lines(4), quantize_bits=8).artifact
    with pytest.raises(InvalidArtifactError):
        LanguageModel(damaged(artifact, name, change), {})


def test_scrambled_keys_give_wrong_answers_or_a_clear_error_but_no_crash():
    lines = random_lines(5)
    artifact = training(lines, order=4).artifact
    for seed in range(20):
        shuffle = np.random.default_rng(seed).permutation
        model = LanguageModel(damaged(artifact, "keys", shuffle), {})
        assert np.isfinite(token_scores(model, lines)).all()
        with contextlib.suppress(InvalidArtifactError):
            sample(model, [START], seed, 1, 10)
        with pytest.raises(InvalidArtifactError):
            list(write_arpa(model))

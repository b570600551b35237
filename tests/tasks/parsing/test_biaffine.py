import numpy as np
import pytest

from syntagma.core.algorithm import Training
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.parsing.biaffine.algorithm import BIAFFINE, BiaffineParams
from tests.tasks.parsing.trees import TINY

pytest.importorskip("torch")


@pytest.fixture(scope="module")
def artifact():
    return BIAFFINE.train(Training(TINY), BiaffineParams(encoder=None, hidden_size=30)).artifact


def test_learns_three_sentences_and_carries_a_tokenizer(artifact, tmp_path):
    artifact.write(tmp_path / "model")
    parser = BIAFFINE.load(Artifact.read(tmp_path / "model"), {})
    metrics = BIAFFINE.evaluator.run(parser, TINY).metrics
    assert metrics["las_with_subtypes"] == metrics["upos"] == metrics["lemma"] == 1
    assert parser.parse(["Goats eat leaves"])[0].sentences[0].heads == [2, 0, 2]


def test_an_interrupted_training_resumes_to_the_same_weights(tmp_path):
    params = BiaffineParams(encoder=None, tokenizer="any", hidden_size=8, epochs=4)
    steps = []

    def interrupt(share, step):
        if share == 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        BIAFFINE.train(Training(TINY, progress=interrupt, checkpoints=tmp_path), params)
    again = Training(TINY, progress=lambda share, _: steps.append(share), checkpoints=tmp_path)
    resumed = BIAFFINE.train(again, params).artifact._arrays
    assert steps == [0.75, 1]
    for name, array in BIAFFINE.train(Training(TINY), params).artifact._arrays.items():
        np.testing.assert_array_equal(resumed[name], array)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("encoder.features", lambda array: array[:-1]),
        ("encoder.lstm1.input", lambda array: array[:, :-1]),
        ("encoder.lstm0.recurrent", lambda array: array[:, :0]),
        ("relation_distance", lambda array: array[:2]),
        ("tags.weight", lambda array: np.full_like(array, np.inf)),
        ("lexicon.tags", lambda array: array + 100),
    ],
)
def test_refuses_damaged_arrays(artifact, name, damage):
    arrays = {**artifact._arrays, name: damage(artifact._arrays[name])}
    with pytest.raises(InvalidArtifactError, match=name):
        BIAFFINE.load(Artifact(artifact._config, arrays), {})

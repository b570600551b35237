import numpy as np
import pytest

from syntagma.core.algorithm import Training
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.neural.transformer.params import TransformerParams
from tests.neural.transformer.tiny import QUICK, tiny_base

torch = pytest.importorskip("torch")

from syntagma.neural.transformer import training as loop  # noqa: E402
from syntagma.tasks.classify.transformer_objective import LabelObjective  # noqa: E402

TEXTS = ["good food", "bad food", "the service was good", "the service was bad"] * 2


class StoppedError(Exception):
    pass


def run(checkpoints=None, progress=lambda share, step: None, targets=None, **changes):
    params = TransformerParams(**QUICK | {"epochs": 10} | changes)
    no_rows = Corpus(DatasetKind.TEXT, [])
    training = Training(no_rows, None, {"base": tiny_base()}, {}, progress, checkpoints)
    body = loop.adaptable_body(training, params)
    readings = [body.base.pieces.read(text) for text in TEXTS]
    objective = LabelObjective(
        body, readings, np.eye(2)[[0, 1] * 4] if targets is None else targets
    )
    return objective, loop.fit(body, [objective], params, training)


def test_a_resumed_run_ends_with_the_same_weights(tmp_path, monkeypatch):
    def interrupt(share, step):
        raise StoppedError

    monkeypatch.setattr(loop, "_CHECKPOINT_EVERY", 10)
    wanted, facts = run()
    with pytest.raises(StoppedError):
        run(tmp_path, interrupt)
    steps = []
    monkeypatch.setattr(loop, "_REPORT_EVERY", 1)
    resumed, resumed_facts = run(tmp_path, lambda share, step: steps.append(step))
    assert steps[0].startswith("step 21 of")
    assert resumed_facts == facts
    assert all(map(torch.equal, wanted.parameters(), resumed.parameters()))


def test_training_works_without_bfloat16(monkeypatch):
    monkeypatch.setattr(loop, "FAST_BFLOAT16", False)
    monkeypatch.setattr("syntagma.neural.transformer.network.FAST_BFLOAT16", False)
    assert run(epochs=25)[1]["losses"][0] < 0.1


def test_max_steps_ends_the_run():
    assert run(max_steps=7)[1]["steps"] == 7


def test_a_loss_that_is_not_finite_names_the_rate():
    with pytest.raises(InvalidInputError, match="learning_rate"):
        run(targets=np.full((len(TEXTS), 2), np.nan))

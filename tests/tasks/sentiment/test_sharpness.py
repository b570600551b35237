import numpy as np
import pytest

from syntagma.tasks.sentiment.sharpness import fit_sharpening, sharpness


def test_each_style_gets_the_factor_that_calibrates_it():
    random = np.random.default_rng(0)
    logits = random.normal(size=(40_000, 3))
    styles = np.eye(2)[np.arange(len(logits)) % 2]
    true_logits = logits * (styles @ [2.0, 0.5])[:, None]
    targets = (true_logits + random.gumbel(size=logits.shape)).argmax(axis=1)

    fitted = fit_sharpening(logits, styles, targets)
    assert sharpness(np.eye(2), fitted) == pytest.approx([2.0, 0.5], rel=0.1)

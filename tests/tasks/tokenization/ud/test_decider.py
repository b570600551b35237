import numpy as np

from syntagma.tasks.tokenization.ud.columns import COLUMNS, Column
from syntagma.tasks.tokenization.ud.decider import (
    ALWAYS,
    LIKELY,
    NEVER,
    Decider,
    Examples,
    train_decider,
)


def random_rows(seed, count=3000):
    rows = np.zeros((count, COLUMNS), np.int32)
    rows[:, Column.WORD] = np.random.default_rng(seed).integers(2, size=count)
    rows[:, Column.VOTE] = LIKELY
    return rows


def differs_from_last(rows):
    return rows[:, Column.WORD] != np.roll(rows[:, Column.WORD], 1)


def learn(rows, answers):
    examples = [Examples(rows, answers)]
    return Decider(train_decider(examples, ["word[-1]", "word[0]"], width=16, epochs=20, seed=0))


def test_learns_what_no_linear_model_could():
    rows, new = random_rows(0), random_rows(1)
    decided = learn(rows, differs_from_last(rows)).decide(new)
    assert (decided == differs_from_last(new))[1:].all()


def test_firm_votes_are_never_overruled():
    rows = random_rows(0)
    decider = learn(rows, differs_from_last(rows))
    rows[:, Column.VOTE] = np.where(differs_from_last(rows), NEVER, ALWAYS)
    assert (decider.decide(rows) != differs_from_last(rows)).all()

import numpy as np

from syntagma.neural.transformer.schedule import plan_steps, rate_share

LENGTHS = [np.random.default_rng(size).integers(3, 60, size) for size in (900, 100)]


def test_each_example_is_read_once_an_epoch_with_little_padding():
    steps = plan_steps(LENGTHS, epochs=3, batch_pieces=256, seed=0)
    for objective, lengths in enumerate(LENGTHS):
        batches = [batch for own, batch in steps if own == objective]
        assert np.bincount(np.concatenate(batches)).tolist() == [3] * len(lengths)
        padded = sum(len(batch) * lengths[batch].max() for batch in batches)
        assert padded < 1.15 * 3 * lengths.sum()


def test_a_small_objective_is_spread_over_the_run():
    order = [objective for objective, _ in plan_steps(LENGTHS, 3, 256, seed=0)]
    by_quarter = [part.sum() for part in np.array_split(order, 4)]
    assert max(by_quarter) - min(by_quarter) <= 3


def test_a_run_that_stops_early_starts_alike_and_still_ends_near_zero():
    whole = [rate_share(step, 1000, 1000) for step in range(1000)]
    short = [rate_share(step, 600, 1000) for step in range(600)]
    assert short[:300] == whole[:300]
    assert max(whole) > 0.99
    assert 0 < short[-1] < 0.01

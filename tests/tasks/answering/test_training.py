"""The reader `transformer`, trained on a tiny base."""

from itertools import product

import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.answering.dataset import QUESTIONS, QuestionedContext
from syntagma.tasks.answering.head import INSIDE_A_WORD, PAIR_UNITS
from syntagma.tasks.answering.transformer import TRANSFORMER
from syntagma.tasks.answering.windows import LONGEST_ANSWER, context_windows
from tests.neural.transformer.tiny import tiny_base, train_on_tiny

torch = pytest.importorskip("torch")


def row(name, place, asked):
    context = f"{name} is in {place}."
    answers = [{"start": len(context) - 5, "end": len(context) - 1}] if asked == name else []
    questions = [{"question": f"{asked} is in ?", "answers": answers}]
    return QuestionedContext(context=context, questions=questions)


ROWS = [
    row(name, place, asked)
    for name, place in product(("anna", "boris"), ("oslo", "lima"))
    for asked in (name, "the bad dog")
]


def train(folder, rows=ROWS, start=None, **params):
    needs = {"tokenizer": load_bundled("en-tokenizer"), **({"start_from": start} if start else {})}
    needs |= params.pop("needs", {})
    return train_on_tiny(TRANSFORMER, Corpus(QUESTIONS, rows), folder, needs=needs, **params)


def f1(reader):
    return TRANSFORMER.evaluator.run(reader, Corpus(QUESTIONS, ROWS)).metrics["f1"]


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    return train(tmp_path_factory.mktemp("reader"), wrong_contexts=0)[0]


def test_it_learns_to_answer_and_to_decline(reader):
    assert f1(reader) == 1


def test_further_training_starts_from_the_readers_weights(reader, tmp_path_factory):
    barely = {"max_steps": 1, "learning_rate": 1e-6, "head_learning_rate": 1e-6, "rank": 1}
    further, _ = train(tmp_path_factory.mktemp("further"), start=reader, **barely)
    context = reader.context("anna is in oslo.")
    before, after = (own.candidates("anna is in ?", context) for own in (reader, further))
    assert after.log_odds == pytest.approx(before.log_odds, abs=0.2)
    assert f1(further) == 1
    assert f1(train(tmp_path_factory.mktemp("fresh"), **barely)[0]) < 1


def test_a_reader_of_another_base_is_refused(reader, tmp_path):
    with pytest.raises(InvalidInputError, match="start_from: that reader stands on another base"):
        train(tmp_path, start=reader, needs={"base": tiny_base(seed=1)})


def test_the_first_dataset_is_learnt_first(tmp_path):
    first = {"first_dataset": Corpus(QUESTIONS, ROWS)}
    _, trained = train(tmp_path, datasets=first, epochs=1, max_steps=4)
    assert [loss > 0 for loss in trained.metrics["losses"]] == [True, False]


def test_one_sided_data_is_reported(tmp_path):
    answered = [own for own in ROWS if own.questions[0].answers]
    _, trained = train(tmp_path, answered, max_steps=1, wrong_contexts=0)
    assert "no context without an answer" in trained.warnings[0]
    assert train(tmp_path, answered, max_steps=1, wrong_contexts=1)[1].warnings == ()
    with pytest.raises(InvalidInputError, match="dataset: no question has an answer"):
        train(tmp_path, [own for own in ROWS if own not in answered])


def test_served_and_trained_span_scores_match_a_loop(reader):
    from syntagma.tasks.answering.objective import LearningHead

    head, pieces = reader.head, reader.base.pieces
    texts = ["the cat sees kites. " * 9, "anna runs"]
    windows = [next(context_windows(pieces, "a dog", reader.context(own), 99)) for own in texts]
    states = np.random.default_rng(0).normal(size=(2, 99, 32)).astype(np.float32)
    learning = LearningHead(32)
    learning.resume_from(head)
    batched = learning(windows, torch.from_numpy(states)).detach().numpy()

    for window, own, learnt in zip(windows, states, batched, strict=True):
        served, asked = head.log_odds(window, own[: len(window.reading)]), window.reading.head
        nothing = head.no_answer[0] @ own[0] + head.no_answer[1] @ own[:asked].mean(0)
        edges, count = own[asked:] @ head.edges.T, len(window.starts)
        for first, last in product(range(count), range(len(learnt))):
            if not first <= last < min(count, first + LONGEST_ANSWER):
                assert learnt[first, last] < -1000
                continue
            pair = edges[first, 2 : 2 + PAIR_UNITS] @ edges[last, 2 + PAIR_UNITS :]
            inside = (not window.can_start[first]) + (not window.can_end[last])
            logit = edges[first, 0] + edges[last, 1] + pair / PAIR_UNITS**0.5
            logit += head.lengths[last - first] + INSIDE_A_WORD * inside
            expected = logit - nothing - head.no_answer_bias[0]
            assert abs(served[first, last - first] - expected) < 1e-3
            assert abs(learnt[first, last] - expected) < 1e-3
        assert np.isneginf(served[-1, 1:]).all()

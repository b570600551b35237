import numpy as np
import pytest

from syntagma.core.errors import InvalidInputError
from syntagma.numeric.matrices import sparse
from syntagma.numeric.probability import probabilities
from syntagma.tasks.classify.active import dualist
from syntagma.tasks.classify.active.dualist import Annotations, Votes
from syntagma.tasks.classify.active.pool import Pool
from syntagma.tasks.classify.active.questions import Questions
from tests.tasks.classify.training import BLAME, PRAISE, accuracy, fit, reviews, run, unlabelled

LABELS = ("negative", "positive")
SEEDS = {"negative": ["poor"], "positive": ["fine"]}
TEXTS = [text for text, _ in reviews(400, opinions=3)]


def test_one_step_of_em_by_hand():
    counts = sparse(np.array([[1, 0, 1], [1, 0, 2], [0, 1, 0]]))  # good, bad, film
    said = Annotations(Votes.count([[], []]), Votes.count([[0], [1]]))  # positive, negative

    model = dualist.fit(counts, np.array([2, 1, 2]), said)

    likelihoods = np.array([[0.9372, 0.0182, 0.0446], [0.0190, 0.9617, 0.0192]])
    ratios = np.exp(model.weights[:, 0] - model.weights[:, 1])
    assert ratios == pytest.approx(likelihoods[0] / likelihoods[1], rel=4e-3)
    assert probabilities(model.bias[None]).round(4).tolist() == [[0.5687, 0.4313]]
    film = probabilities(model.logits(sparse(np.array([[0, 0, 1]]))))
    assert film.round(4)[0, 0] == 0.7535


def test_votes_are_shared():
    votes = Votes.count([[7, 7, -1], [7, 2]])
    assert votes.items.tolist() == [2, 7]
    assert votes.shares == pytest.approx(np.array([[0, 1], [2 / 3, 1 / 3]]))


@pytest.mark.parametrize(
    "said", [{"features": SEEDS}, {"documents": {"negative": [0, 2, 4], "positive": [1, 3, 5]}}]
)
def test_a_few_labels_spread_through_the_pool(said):
    model = fit("dualist", unlabelled(*TEXTS), **said)
    assert accuracy(model, reviews(200, seed=1, opinions=3)) > 0.85


def test_questions_go_to_doubtful_documents_and_telling_features():
    pool = Pool.of([*TEXTS, TEXTS[0].upper(), " "])
    questions = Questions(pool, Annotations.of(pool, LABELS, {}, SEEDS), seed=0)

    assert questions.is_informed
    assert sorted(questions.documents) == list(range(400))
    assert (np.diff(questions.scores[questions.documents].max(axis=1)) > -1e-9).all()
    asked = questions.features(6, answered={"poor", "fine"})
    assert [feature.labels for feature in asked] == [[0], [1]] * 3
    assert all(feature.text in (BLAME[1:], PRAISE[1:])[feature.labels[0]] for feature in asked)


def test_questions_are_blind_until_every_label_is_taught():
    pool = Pool.of(TEXTS)
    questions = Questions(pool, Annotations.of(pool, LABELS, {}, {"positive": ["fine"]}), seed=0)
    assert not questions.is_informed
    assert [feature.labels for feature in questions.features(2, ())] == [[], []]


def test_what_the_dataset_lacks_is_named():
    trained = run("dualist", unlabelled("fine"), features=SEEDS)
    assert "'poor'" in trained.warnings[0]
    with pytest.raises(InvalidInputError, match="no row 1"):
        run("dualist", unlabelled("fine"), documents={"a": [0], "b": [1]})
    with pytest.raises(InvalidInputError, match="9 rows"):
        run("dualist", unlabelled("fine", "poor"), documents={"a": [0], "b": [1]}, rows=9)

"""Each algorithm on a worked example, and beside a slow and obvious twin."""

import math

import numpy as np
import pytest

from syntagma.catalog import find_algorithm
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.numeric.matrices import sparse
from syntagma.tasks.senses import pagerank, yarowsky
from syntagma.tasks.senses.evaluation import evaluate
from syntagma.tasks.senses.features import features_of
from syntagma.tasks.senses.induction import cluster
from syntagma.tasks.senses.nearest_sense import whitening_of
from tests.tasks.senses.samples import (
    FACTORY,
    LIVING,
    PLANT_ROWS,
    PLANT_SEEDS,
    answers,
    corpus,
    fit,
    needs,
    senses,
    taxonomy,
)

UNSEEN = ["Water the plants, or their leaves will wilt.", "The workers left the assembly plant."]
BANKS = ["The bank approved my mortgage.", "We fished from the bank of the river."]


@pytest.fixture(scope="module")
def nearest():
    return fit("nearest_sense", PLANT_ROWS, taxonomy())


def test_nearest_sense_follows_examples_and_backs_off_to_glosses(nearest):
    found = [
        own for own in answers(nearest[0], *UNSEEN, *BANKS) if own["lemma"] in ("plant", "bank")
    ]
    assert [(own["sense"], own["method"]) for own in found] == [
        ("living", "examples"),
        ("factory", "examples"),
        ("bank.n.02", "gloss"),
        ("bank.n.01", "gloss"),
    ]
    assert all(0.5 < own["score"] < 1 for own in found)


def test_an_answer_does_not_depend_on_its_batch_or_on_the_cache(nearest):
    fresh = find_algorithm("disambiguator", "nearest_sense").load(
        nearest[1].artifact, needs(taxonomy())
    )
    texts = [*BANKS, *UNSEEN]
    assert answers(nearest[0], *texts) == [own for text in texts for own in answers(fresh, text)]


def test_nearest_sense_needs_no_dataset_if_it_has_glosses():
    model, _ = fit("nearest_sense", listed=taxonomy())
    found = [own["sense"] for own in answers(model, *BANKS) if own["lemma"] == "bank"]
    assert found == ["bank.n.02", "bank.n.01"]


def test_words_that_only_start_like_a_wanted_one_are_not_collected():
    texts = ["The planter stood by the planes.", "Two plants died.", "A plant closed.", "We plan."]
    _, trained = fit("sense_induction", texts, words=["plant", "plan"])
    assert [own["count"] for own in trained.artifact._config["senses"]] == [1, 1, 1]


def test_nearest_sense_reads_only_as_many_examples_as_it_needs():
    _, trained = fit("nearest_sense", PLANT_ROWS, max_examples=2)
    assert (trained.metrics["examples"], trained.metrics["examples_read"]) == (12, 4)


def test_whitening_evens_out_the_variation_within_senses():
    random = np.random.default_rng(0)
    rows = np.arange(4000) % 200
    noise = random.normal(size=(4000, 3)) * [2, 1, 1] @ np.linalg.qr(random.normal(size=(3, 3)))[0]
    means = random.normal(size=(200, 3)) * [1, 1, 30]
    whitened = noise @ whitening_of(means[rows] + noise, means, rows)
    variances = np.linalg.eigvalsh(np.cov(whitened.T))
    assert variances.max() / variances.min() < 1.25  # it was 4


@pytest.mark.parametrize("seed", range(3))
def test_naive_bayes_equals_its_formula(seed):
    random, smoothing = np.random.default_rng(seed), 2.0

    def sentence():
        return [
            "The",
            "plant",
            *random.choice(["oak", "steel", "rain", "coal", "moss"], 3).tolist(),
        ]

    seen = [(sentence(), sense) for sense in "aaaabbbcc"]
    rows = [{"tokens": own, "senses": [{"index": 1, "pos": "n", "sense": s}]} for own, s in seen]
    model, _ = fit("sense_bayes", rows, smoothing=smoothing)
    words = sentence()
    joint = {}
    for rank, sense in enumerate("abc"):
        size = sum(label == sense for _, label in seen)
        joint[sense] = size + (1 + rank) ** -0.5
        for feature in features_of(words, 1, 1):
            labels = [label for own, label in seen if feature in features_of(own, 1, 1)]
            if labels:
                usual = len(labels) / len(seen)
                joint[sense] *= (labels.count(sense) + smoothing * usual) / (size + smoothing)

    (found,) = answers(model, " ".join(words))
    assert found["sense"] == max(joint, key=joint.get)
    assert found["score"] == pytest.approx(max(joint.values()) / sum(joint.values()))


@pytest.mark.parametrize("seed", range(5))
def test_pagerank_solves_the_walk_over_senses_and_word_nodes(seed):
    random, size = np.random.default_rng(seed), 12
    ring = [np.arange(size), (np.arange(size) + 1) % size]
    edges = np.hstack([ring, random.integers(size, size=(2, 15))])
    words = [random.choice(size, 3, replace=False) for _ in range(2)]
    links = np.zeros((size + 2, size + 2))  # [to, from], with the words last
    links[edges[0], edges[1]] = links[edges[1], edges[0]] = 1
    for number, own in enumerate(words):
        links[own, size + number] = 1
    steps, restart = links / links.sum(axis=0), np.r_[np.zeros(size), 0.5, 0.5]
    exact = np.linalg.solve(np.eye(size + 2) - 0.85 * steps, 0.15 * restart)[:size]

    first_step = (steps @ restart)[:size, None]
    found = pagerank.personalised_pagerank(pagerank.random_walk(edges, size), first_step)
    assert found[:, 0] == pytest.approx(exact / exact.sum(), abs=1e-3)


def test_pagerank_follows_relations_and_unambiguous_gloss_words():
    model, trained = fit("pagerank", listed=taxonomy(), use_counts=False)
    found = [own["sense"] for own in answers(model, *BANKS) if own["lemma"] == "bank"]
    assert found == ["bank.n.02", "bank.n.01"]
    assert fit("pagerank", listed=taxonomy(), gloss_links=False)[1].metrics["edges"] == 2
    assert trained.metrics["edges"] > 2


def test_lesk_leaves_the_first_sense_only_for_shared_words():
    text = "The bank lends money."
    (found,) = answers(fit("lesk", listed=taxonomy())[0], text)
    assert (found["sense"], found["overlap"]) == ("bank.n.02", ["lends", "money"])
    assert senses(fit("first_sense", listed=taxonomy())[0], text) == ["bank.n.01"]


def test_the_first_sense_is_the_datasets_commonest():
    rows = [{"text": BANKS[0], "word": "bank", "sense": "bank.n.02"}]
    assert senses(fit("first_sense", rows, taxonomy())[0], "A bank.") == ["bank.n.02"]


def test_life_and_manufacturing_spread_to_sentences_without_them():
    options = {"seeds": PLANT_SEEDS, "threshold": 3}
    model, trained = fit("yarowsky", LIVING + FACTORY, **options)
    texts = ["Rare plants have green leaves.", "Assembly plants produce trucks."]

    assert senses(model, *texts) == ["living", "factory"]
    assert {own["method"] for own in answers(model, *texts)} == {"decision_list"}
    assert trained.metrics["examples"] > 6
    assert fit("yarowsky", LIVING + FACTORY, **options, max_rounds=0)[1].metrics["examples"] == 6


def test_a_documents_occurrences_may_share_their_majority_sense():
    texts = [f"{LIVING[0]} Who took those plants?", FACTORY[0]]
    for is_shared, labelled in ((False, 2), (True, 3)):
        _, trained = fit("yarowsky", texts, seeds=PLANT_SEEDS, one_sense_per_text=is_shared)
        assert trained.metrics["examples"] == labelled


@pytest.mark.parametrize("seed", range(5))
def test_a_decision_list_takes_the_rule_with_the_largest_log_odds(seed):
    random = np.random.default_rng(seed)
    has = np.c_[np.ones(30, bool), random.random((30, 8)) < 0.3]
    labels = random.integers(-1, 2, 30)
    odds = [
        math.log(((labels[own] == 0).sum() + 0.1) / ((labels[own] == 1).sum() + 0.1))
        for own in has.T
    ]
    chosen, strengths = yarowsky.decision_list(sparse(has), labels, 2).apply(sparse(has))
    for row, sense, strength in zip(has, chosen, strengths, strict=True):
        own = np.array(odds)[row]
        assert strength == pytest.approx(abs(own).max())
        assert (own if sense == 0 else -own).max() == pytest.approx(strength)


def test_induced_senses_part_the_two_uses_of_a_word():
    model, trained = fit("sense_induction", LIVING + FACTORY, words=["plant"], senses=2)
    living, factory = senses(model, *UNSEEN)
    by_name = {own.name: own for own in model.inventory.own.senses}

    assert {living, factory} == {"plant.1", "plant.2"}
    assert set(by_name[living].examples) <= set(LIVING)
    assert "workers" in by_name[factory].definition
    assert trained.metrics["clusters"] == {"plant": 2}


def test_labels_name_each_cluster_by_its_largest_overlap():
    rows = [{**PLANT_ROWS[0], "sense": "factory"}, *PLANT_ROWS[1:]]
    model, _ = fit("sense_induction", rows, senses=2)
    assert evaluate(model, corpus(PLANT_ROWS)).metrics["f1"] == 1


@pytest.mark.parametrize("count", [2, 3, 5])
def test_the_silhouette_finds_the_number_of_clusters(count):
    points = np.tile(np.eye(count), (10, 1))
    points += np.random.default_rng(count).normal(0, 0.05, points.shape)
    assert sorted(len(set(own % count)) for own in cluster(points, None, 0)) == [1] * count


def test_identical_occurrences_make_one_sense():
    assert [len(own) for own in cluster(np.ones((4, 3)), 3, 0)] == [4]


@pytest.mark.parametrize(
    ("name", "rows", "params", "cause"),
    [
        ("first_sense", [], {}, "name a `taxonomy`"),
        ("sense_induction", LIVING, {}, "params.words"),
        ("sense_induction", LIVING, {"words": ["crane"]}, "'crane' does not occur"),
        ("yarowsky", LIVING, {"seeds": PLANT_SEEDS}, "seed of 'factory'"),
    ],
)
def test_training_says_what_it_lacks(name, rows, params, cause):
    with pytest.raises(InvalidInputError, match=cause):
        fit(name, rows, **params)


@pytest.mark.parametrize(
    ("config", "arrays"),
    [
        ({"words": {"plant": {"parts": ["noun"], "senses": [7]}}}, {}),
        ({"words": {"plant": {"parts": ["noun"], "senses": []}}}, {}),
        ({}, {"seen_senses": np.array([0, 2], np.int32)}),
        ({}, {"seen_senses": np.array([1, 1], np.int32)}),
        ({}, {"smoothing": np.zeros(1)}),
        ({}, {"feature_offsets": np.array([0, 9, 3])}),
    ],
)
def test_a_damaged_model_is_refused(config, arrays):
    sound = fit("sense_bayes", PLANT_ROWS)[1].artifact
    damaged = Artifact({**sound._config, **config}, {**sound._arrays, **arrays})
    with pytest.raises(InvalidArtifactError):
        find_algorithm("disambiguator", "sense_bayes").load(damaged, needs())

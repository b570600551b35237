import random
from itertools import product

import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.coreference.evaluation import COREFERENCE_EVALUATOR
from syntagma.tasks.coreference.rows import COREFERENCE, PRONOUNS, CoreferenceRow, PronounRow
from syntagma.tasks.coreference.transformer.algorithm import TRANSFORMER
from syntagma.tasks.coreference.transformer.candidates import REACH, Candidates, Pairs
from syntagma.tasks.coreference.transformer.clustering import cluster
from syntagma.tasks.coreference.transformer.constraints import shared_subjects
from syntagma.tasks.coreference.transformer.scorer import LinkScorer, ScoredPairs
from syntagma.tasks.coreference.transformer.wording import Wording
from tests.neural.transformer.tiny import tiny_base, train_on_tiny

torch = pytest.importorskip("torch")


def single_words(words):
    heads = np.arange(len(words))
    return Candidates(Wording([words], tiny_base()), heads, heads, heads)


def row(name, animal, pronoun):
    text = f"{name} sees the {animal}. {pronoun} runs."
    meant = f"the {animal}" if pronoun == "It" else name
    spans = [[text.index(own), text.index(own) + len(own)] for own in (meant, pronoun)]
    return CoreferenceRow.model_validate({"text": text, "clusters": [spans]})


def trained(rows, folder, **params):
    needs = {"tokenizer": load_bundled("en-tokenizer")}
    corpus = Corpus(COREFERENCE, rows)
    return train_on_tiny(TRANSFORMER, corpus, folder, needs=needs, parser=None, **params)[0]


def test_mentions_spans_and_links_are_learnt(tmp_path):
    people = [("Anna", "She"), ("Boris", "He"), ("Anna", "It"), ("Boris", "It")]
    rows = [row(name, animal, own) for (name, own), animal in product(people, ("cat", "dog"))]
    rows += [CoreferenceRow(text=text, clusters=()) for text in ("", "good")]
    question = {
        "text": "Anna sees Boris. He runs.",
        "pronoun": {"start": 17, "end": 19},
        "a": {"start": 0, "end": 4, "corefers": False},
        "b": {"start": 10, "end": 15, "corefers": True},
    }
    pronouns = Corpus(PRONOUNS, [PronounRow.model_validate(question)] * 4)
    options = {"epochs": 20, "dropout": 0, "head_learning_rate": 3e-3}
    model = trained(rows, tmp_path, datasets={"pronouns": pronouns}, **options)
    assert COREFERENCE_EVALUATOR.run(model, Corpus(COREFERENCE, rows)).metrics["conll_f1"] == 1
    assert COREFERENCE_EVALUATOR.run(model, pronouns).metrics["f1"] == 1
    assert model.resolve([]) == model.resolve([["Anna"]]) == []


def test_a_dataset_without_links_is_refused(tmp_path):
    rows = [CoreferenceRow.model_validate({"text": "Anna runs.", "clusters": [[[0, 4]]]})]
    with pytest.raises(InvalidInputError, match="needs a cluster of two mentions"):
        trained(rows, tmp_path)


def test_a_pronoun_in_too_long_a_text_is_refused(tmp_path):
    name = {"start": 0, "end": 4, "corefers": True}
    fields = {"text": "Anna she " * 800, "pronoun": {"start": 5, "end": 8}, "a": name, "b": name}
    datasets = {"pronouns": Corpus(PRONOUNS, [PronounRow.model_validate(fields)])}
    with pytest.raises(InvalidInputError, match="row 1 has more than 1,400 words"):
        trained([row("Anna", "cat", "She")], tmp_path, datasets=datasets)


def test_serving_gives_the_scores_of_training():
    from syntagma.neural.transformer.matrices import StoredMatrix
    from syntagma.tasks.coreference.transformer.network import IMPOSSIBLE, LinkNetwork

    torch.manual_seed(0)
    network, choices = LinkNetwork(16, 0).eval(), random.Random(0)
    artifact = Artifact({}, network.export())
    for name, layer in network.layers.items():
        rounded = StoredMatrix.read(artifact, f"{name}.weight", *layer.weight.shape)[:]
        layer.weight.data = torch.from_numpy(rounded)
    vocabulary = ["Anna", "Boris", "the", "cat", "cats", "she", "I", '"', "and", "AB"]
    sentences = [choices.choices(vocabulary, k=choices.randint(1, 30)) for _ in range(20)]
    wording = Wording(sentences, tiny_base())
    states = torch.randn(len(wording), 16)

    found, scored = LinkScorer(artifact, 16).score(wording, np.array_split(states.numpy(), 3))
    with torch.no_grad():
        words = network.read(states)
        before, after = network.boundaries(wording, words.forms, found.heads)
        expected = network.links(found, words)[1].numpy()
    served = np.full_like(expected, -np.inf)
    for pairs, scores in scored:
        served[pairs] = scores
    assert len(found) > 256
    assert (found.firsts == found.heads - before.argmax(1).numpy()).all()
    assert (found.lasts == found.heads + after.argmax(1).numpy()).all()
    assert np.allclose(served, np.where(expected > IMPOSSIBLE / 2, expected, -np.inf), atol=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_chance_of_one_entity_equals_a_sum_over_all_choices(seed):
    from syntagma.tasks.coreference.transformer.objective import same_entity_probabilities

    size, generator = 5, np.random.default_rng(seed)
    choices = [generator.dirichlet(np.ones(own + 1)) for own in range(size)]  # the last is "none"
    expected = np.zeros((size, size))
    for antecedents in product(*(range(own + 1) for own in range(size))):
        entities = np.arange(size)
        for mention, antecedent in enumerate(antecedents):
            entities[mention] = entities[antecedent]
        chance = np.prod([own[chosen] for own, chosen in zip(choices, antecedents, strict=True)])
        expected += chance * (entities[:, None] == entities)
    links = np.array([np.pad(own[:-1], (0, size + 1 - len(own))) for own in choices], np.float32)
    found = [same_entity_probabilities(torch.from_numpy(links), own) for own in range(size)]
    assert np.allclose(found, expected, atol=1e-5)


def test_only_a_name_is_compared_with_a_distant_mention():
    words = ["Anna", "cat", *["dog"] * 2 * REACH, "cat", "Anna"]
    found, last = single_words(words), len(words) - 1
    nothing = np.zeros((len(words), 1), np.float32)
    anaphors, antecedents = found.shortlist(slice(last - 1, last + 1), nothing, nothing)
    is_far = anaphors - antecedents > REACH
    assert (anaphors[is_far].tolist(), antecedents[is_far].tolist()) == ([last], [0])
    assert (antecedents < anaphors).all()
    assert len(anaphors) < 60


def clustered(words, odds):
    pairs, scores = Pairs(*np.array(list(odds)).T), np.log(list(odds.values()))
    clusters = cluster(single_words(words), [ScoredPairs(pairs, scores)], 0)
    return [[words[own.head] for own in mentions] for mentions in clusters]


def test_the_mentions_of_an_entity_pool_their_odds():
    odds = {(1, 0): 9, (3, 0): 2, (3, 1): 2, (3, 2): 3}
    assert clustered(["Anna", "Ann", "Eve", "she"], odds) == [["Anna", "Ann", "she"]]


def test_no_entity_is_both_he_and_she():
    odds = {(2, 0): 9, (3, 0): 9, (3, 1): 2}
    assert clustered(["Sam", "Kim", "he", "she"], odds) == [["Sam", "he"], ["Kim", "she"]]


@pytest.mark.parametrize(
    ("text", "odds", "expected"),
    [
        ("Priya rang your office she", {(2, 0): 99, (4, 0): 9}, [["Priya", "she"]]),
        ("Tom , you", {(2, 0): 9}, [["Tom", "you"]]),
        ("we told them", {(2, 0): 99}, []),
        ("I told you", {(2, 0): 99}, []),
        ('you said " I " x', {(3, 0): 9}, [["you", "I"]]),
        ("Dear Sam I you", {(2, 1): 9, (3, 1): 9}, [["Sam", "you"]]),
        ("Sarah John she", {(2, 0): 3, (2, 1): 99}, [["Sarah", "she"]]),
        ("Martin she", {(1, 0): 1e5}, [["Martin", "she"]]),
    ],
)
def test_person_and_gender_constrain_links(text, odds, expected):
    assert clustered(text.split(), odds) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ann called Eve and thanked her", {2: 0}),
        ("Ann called Eve and spoke to her", {2: 0}),
        ("Ann said that Eve rang and thanked her", {}),
        ("Ann called and Eve thanked her", {}),
    ],
)
def test_an_object_is_not_the_subject_that_its_verb_shares(text, expected):
    words = text.split()
    heads = np.flatnonzero([word in ("Ann", "Eve", "her") for word in words])
    assert (
        shared_subjects(Candidates(Wording([words], tiny_base()), heads, heads, heads)) == expected
    )

"""A small taxonomy, sentences about it, and the steps from those to answers."""

from functools import cache

import numpy as np

from syntagma.bundled import load_bundled
from syntagma.catalog import find_algorithm
from syntagma.core.algorithm import Task, Training
from syntagma.core.corpus import Corpus
from syntagma.core.operation import Call
from syntagma.tasks.senses.rows import SENSE_ROWS, SenseRow
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.senses import DISAMBIGUATE, DisambiguateOptions
from syntagma.tasks.words.taxonomy.database import LETTERS, Synset, pack_taxonomy
from syntagma.tasks.words.taxonomy.model import Taxonomy

# By name: the count, the gloss, and the hypernyms.
SENSES = {
    "bank.n.01": (5, "sloping land beside a river or lake", []),
    "bank.n.02": (4, "a business that keeps deposits and lends money", ["firm.n.01"]),
    "firm.n.01": (1, "a commercial organisation", []),
    "mortgage.n.01": (1, "a loan for a house", ["firm.n.01"]),
    "river.n.01": (1, "a large stream", []),
    "hot_dog.n.01": (0, "a sausage in a roll", []),
    "dog.n.01": (9, "a pet that barks", []),
    "point_of_view.n.01": (2, "an attitude", []),
    "mother-in-law.n.01": (0, "the mother of a spouse", []),
    "driver's_license.n.01": (0, "a permit to drive", []),
    "turn.v.01": (9, "change direction", []),
    "turn_down.v.01": (2, "refuse", []),
    "take_place.v.01": (20, "happen", []),
    "come.v.01": (50, "move nearer", []),
    "come_to.v.01": (2, "wake up", []),
    "be.v.01": (99, "have a quality", []),
    "break.v.01": (30, "destroy", []),
    "broken.a.01": (5, "in pieces", []),
    "lifelong.a.01": (1, "lasting through life", []),
    "of_course.r.01": (60, "naturally", []),
    "arm.n.01": (20, "a limb", []),
    "arms.n.01": (9, "weapons", []),
}

LIVING = [
    "Animal and plant life thrives in the forest.",
    "Plant life needs water and the forest soil.",
    "Marine life feeds on this plant in the water.",
    "The plant grew green leaves in the forest soil.",
    "Each plant has green leaves and needs water.",
    "Rare plants with green leaves bloom in spring.",
]
FACTORY = [
    "The manufacturing plant employs many workers.",
    "Workers at the manufacturing plant assemble cars.",
    "A manufacturing plant for cars was closed by the company.",
    "The company laid off workers at its assembly plant.",
    "Union workers shut the company's assembly plant.",
    "Two assembly plants will produce trucks.",
]
PLANT_ROWS = [
    {"text": text, "word": "plant", "sense": sense}
    for sense, texts in (("living", LIVING), ("factory", FACTORY))
    for text in texts
]
PLANT_SEEDS = {"plant": {"living": ["life"], "factory": ["manufacturing"]}}


@cache
def taxonomy():
    """It has no sense keys."""
    parts = {letter: PartOfSpeech(pos) for pos, letter in LETTERS.items()}
    synsets, entries = [], {}
    for number, (name, (count, gloss, parents)) in enumerate(SENSES.items()):
        lemma, letter, _ = name.split(".")
        links = [(0, list(SENSES).index(parent)) for parent in parents]
        synsets.append(Synset(parts[letter], [lemma], gloss, links, name, count))
        entries.setdefault(f"{lemma}.{letter}", []).append((number, count))
    return Taxonomy(pack_taxonomy(synsets, entries, {}, np.ones(len(synsets))), {})


def corpus(rows):
    if rows and isinstance(rows[0], str):
        return Corpus("text", rows)
    return Corpus(SENSE_ROWS, [SenseRow(**row) for row in rows])


def needs(listed=None):
    models = {"parser": load_bundled("en-parser"), "base": load_bundled("en-transformer")}
    return models | ({"taxonomy": listed} if listed else {})


def fit(name, rows=(), listed=None, **params):
    """The model, and what training reported."""
    algorithm = find_algorithm(Task.DISAMBIGUATOR, name)
    training = Training(corpus(rows), dependencies=needs(listed))
    trained = algorithm.train(training, algorithm.params(**params))
    return algorithm.load(trained.artifact, needs(listed)), trained


def answers(model, *texts):
    call = Call(model, DisambiguateOptions(), lambda name, task: load_bundled(name))
    return [word for result in DISAMBIGUATE.answer(call, texts) for word in result["words"]]


def senses(model, *texts):
    return [word["sense"] for word in answers(model, *texts)]

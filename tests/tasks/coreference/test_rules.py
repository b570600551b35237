import pytest

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import ModelRef, Training
from syntagma.core.references import references
from syntagma.tasks.constituency.trees import Constituent
from syntagma.tasks.coreference.evaluation import clusters_in_text
from syntagma.tasks.coreference.rules.centering import Centering, Transition
from syntagma.tasks.coreference.rules.discourse import Discourse
from syntagma.tasks.coreference.rules.hobbs import TreeSearch, build_tree
from syntagma.tasks.coreference.rules.lappin_leass import Salience
from syntagma.tasks.coreference.rules.methods import CENTERING, HOBBS, LAPPIN_LEASS
from syntagma.tasks.coreference.rules.phrases import SentencePhrases
from syntagma.tasks.parsing.parser import Parse, Tag

DEALERSHIP = (
    "John saw a beautiful Acura Integra at the dealership. He showed it to Bob. He bought it."
)
DEALERSHIP_TREES = (
    "John/PER/2/nsubj saw/VERB/0/root a/DET/6/det beautiful/ADJ/6/amod Acura/PROPN/6/compound "
    "Integra/PROPN/2/obj at/ADP/9/case the/DET/9/det dealership/NOUN/2/obl",
    "He/PRON/2/nsubj showed/VERB/0/root it/PRON/2/obj to/ADP/5/case Bob/PER/2/obl",
    "He/PRON/2/nsubj bought/VERB/0/root it/PRON/2/obj",
)
METHODS = pytest.mark.parametrize("method", [LAPPIN_LEASS, HOBBS, CENTERING], ids=lambda m: m.name)


def discourse_of(*trees):
    """Each word is form/tag/head/relation. The tag PER is a proper noun that names a person."""
    sentences, first = [], 0
    for number, tree in enumerate(trees):
        words, tags, heads, relations = zip(*(own.split("/") for own in tree.split()), strict=True)
        upos = [Tag(tag.replace("PER", "PROPN"), "_", "_") for tag in tags]
        parse = Parse(words, list(words), upos, list(map(int, heads)), list(relations))
        labels = [tag if tag == "PER" else "" for tag in tags]
        sentences.append(list(SentencePhrases(parse, labels, number, first)))
        first += len(words)
    return Discourse(sentences)


def model_of(method, **given):
    params = method.params(**given)
    needs = {role: load_bundled(name) for role, (name, _) in references(params, ModelRef).items()}
    return method.load(method.train(Training(None, dependencies=needs), params).artifact, needs)


def resolved(model, text):
    return [[text[start:end] for start, end in own] for own in clusters_in_text(model, text)]


def test_salience_follows_the_worked_example():
    discourse = discourse_of(*DEALERSHIP_TREES)
    entities, salience = [*discourse.sentences[0], discourse.sentences[1][-1]], Salience(discourse)
    weights = []
    for sentence in range(3):
        salience.read(sentence)
        weights.append([salience.weight(own) for own in entities])
    assert [own.noun for own in entities] == ["john", "integra", "dealership", "bob"]
    assert weights == [
        [310, 280, 230, 0],
        [465, 420, 115, 270],
        [232.5 + 310, 210 + 280, 57.5, 135],
    ]


def test_a_factor_counts_once_in_a_sentence_and_a_set_off_phrase_earns_less():
    discourse = discourse_of(
        "In/ADP/2/case Oslo/PROPN/5/obl ,/PUNCT/2/punct Ann/PER/5/nsubj sold/VERB/0/root "
        "her/PRON/7/nmod:poss car/NOUN/5/obj"
    )
    salience = Salience(discourse)
    salience.read(0)
    oslo, ann, her, _ = discourse.sentences[0]
    assert discourse.entity(her) is ann
    assert (salience.weight(oslo), salience.weight(ann)) == (180, 310)


def test_centering_follows_the_worked_example():
    discourse = discourse_of(*DEALERSHIP_TREES)
    centering = Centering(discourse)

    def readings(sentence):
        return {
            tuple(entity.noun for entity in own.entities.values()): own.transition
            for own in centering.readings(sentence)
        }

    centering.read(0)
    tied = [("john", "integra"), ("john", "dealership")]
    assert readings(1) == dict.fromkeys(tied, Transition.CONTINUE)
    centering.read(1)
    assert readings(2) == {
        ("john", "integra"): Transition.CONTINUE,
        ("bob", "integra"): Transition.ROUGH_SHIFT,
    }


@pytest.mark.parametrize(
    ("preposition", "expected"), [("in", ["driver", "smith"]), ("of", ["smith"])]
)
def test_hobbs_proposes_a_noun_only_from_outside_its_nominal(preposition, expected):
    words = f"Smith saw a driver {preposition} his truck".split()
    discourse = discourse_of(
        f"Smith/PER/2/nsubj saw/VERB/0/root a/DET/4/det driver/NOUN/2/obj {preposition}/ADP/7/case "
        "his/PRON/7/nmod:poss truck/NOUN/4/nmod"
    )
    spans = [("S", 0, 7), ("NP", 0, 1), ("VP", 1, 7), ("NP", 2, 7), ("NP", 2, 4), ("PP", 4, 7)]
    constituents = [Constituent(*own) for own in [*spans, ("NP", 5, 7)]]
    search = TreeSearch(
        discourse, [build_tree(constituents, range(7), discourse.sentences[0])], words
    )
    assert [own.noun for own in search.proposals(*discourse.pronouns(0))] == expected


@METHODS
def test_the_worked_example_from_raw_text(method):
    assert resolved(model_of(method), DEALERSHIP) == [
        ["John", "He", "He"],
        ["a beautiful Acura Integra", "it", "it"],
    ]


@METHODS
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Peter met Mary. She smiled.", [["Mary", "She"]]),
        ("The company hired two engineers. It grew.", [["The company", "It"]]),
        ("Peter arrived. Tom greeted him.", [["Peter", "him"]]),
        ("Peter arrived. Tom introduced himself.", [["Tom", "himself"]]),
        ("Peter and Mary left because they were tired.", [["Peter and Mary", "they"]]),
        ("The parcel came. It is clear that nobody signed.", []),
        ("The doctor came. She sat down. He left.", [["The doctor", "She"]]),
        ("", []),
    ],
)
def test_agreement_and_binding(method, text, expected):
    assert resolved(model_of(method), text) == expected


def test_repeats_are_linked_unless_that_is_turned_off():
    text = 'I wrote to Maria Lopez. Lopez said, "I am busy." My letter annoyed her.'
    assert resolved(model_of(LAPPIN_LEASS), text) == [["I", "My"], ["Maria Lopez", "Lopez", "her"]]
    assert resolved(model_of(LAPPIN_LEASS, link_repeats=False), text) == [["Lopez", "her"]]

import random
from collections import Counter

import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.parsing.lemma_rules import LemmaRule
from syntagma.tasks.parsing.lexicon.algorithm import FORM_LIST, LexiconParams
from syntagma.tasks.parsing.lexicon.endings import LONGEST_ENDING, learn_endings, rules_for
from syntagma.tasks.parsing.lexicon.entries import WORD_FORMS, WordForm
from syntagma.tasks.parsing.parser import Tag
from tests.tasks.parsing.trees import TINY

TAGS = {
    "VB": Tag("VERB", "VB", "VerbForm=Inf"),
    "VBD": Tag("VERB", "VBD", "Mood=Ind|Number=Plur|Person=3|Tense=Past|VerbForm=Fin"),
    "VBG": Tag("VERB", "VBG", "Tense=Pres|VerbForm=Part"),
    "NN": Tag("NOUN", "NN", "Number=Sing"),
    "NNS": Tag("NOUN", "NNS", "Number=Plur"),
    "NNP": Tag("PROPN", "NNP", "Number=Sing"),
    "NNPS": Tag("PROPN", "NNPS", "Number=Plur"),
    "JJ": Tag("ADJ", "JJ", "Degree=Pos"),
    "JJR": Tag("ADJ", "JJR", "Degree=Cmp"),
    "JJS": Tag("ADJ", "JJS", "Degree=Sup"),
    "CD": Tag("NUM", "CD", "NumType=Card"),
}

KINDS = {
    "irregular verbs": "forsook/VBD/forsake strove/VBD/strive outswam/VBD/outswim",
    "two lemmas": "wound/VBD/wind wound/VB/wound wound/NN/wound singed/VBD/singe singing/VBG/sing",
    "plurals": "oxen/NNS/ox cacti/NNS/cactus quizzes/NNS/quiz aches/NNS/ache series/NNS/series",
    "comparatives": "flimsiest/JJS/flimsy wetter/JJR/wet ruder/JJR/rude",
    "e and doubling": "mired/VBD/mire barring/VBG/bar baring/VBG/bare mimicking/VBG/mimic",
    "capitals": "BOXES/NNS/box Wolves/NNS/wolf oslo/NNP/Oslo NASA/NNP/NASA Buses/NNPS/Bus",
    "names": "Reynolds/NNP/Reynolds Capt./NNP/Capt. Zorvath/NN/Zorvath iPhone/NN/iPhone",
    "British": "labelled/VBD/label programmes/NNS/programme analysed/VBD/analyse",
    "modern": "retweeted/VBD/retweet vaping/VBG/vape selfies/NNS/selfie smoothies/NNS/smoothie",
    "unlisted": "glorped/VBD/glorp frobbing/VBG/frob zibbies/NNS/zibby re-routed/VBD/re-route",
    "wrong tags": "swore/NN/swear teeth/VB/tooth slid/JJ/slide typeclass/NNS/typeclass",
    "slips": "recieved/VBD/receive goooood/JJ/good stdout/NN/stdout cron/NN/cron",
    "numbers": "12,345/CD/12345 3,4/CD/3,4",
}


@pytest.mark.parametrize("kind", KINDS)
def test_english_lemmas(kind):
    lexicon = load_bundled("en-lexicon")
    cases = [case.split("/") for case in KINDS[kind].split()]
    assert [[word, tag, lexicon.lemma(word, TAGS[tag])] for word, tag, _ in cases] == cases


def test_a_participle_is_an_adjective_only_where_it_modifies_a_noun():
    lexicon = load_bundled("en-lexicon")
    assert lexicon.lemma("hewn", TAGS["JJ"], deprel="amod") == "hewn"
    assert lexicon.lemma("hewn", TAGS["JJ"], deprel="root") == "hew"


def test_any_word_with_any_tag_gets_a_lemma():
    lexicon, rng = load_bundled("en-lexicon"), random.Random(0)
    parts = [*"sS'-,.1İßé/", "ed", "ing", "ies", "men", "ooo", "leaves", "000"]
    for _ in range(3000):
        word = "".join(rng.choices(parts, k=rng.randint(1, 4)))
        assert lexicon.lemma(word, rng.choice([*TAGS.values()])), word


@pytest.mark.parametrize("seed", range(10))
def test_pruned_endings_give_a_commonest_rule_of_the_longest_ending(seed):
    rng = random.Random(seed)
    rules = [LemmaRule("lower", "", add) for add in ("", "e", "y")]

    def word():
        return "".join(rng.choices("abc", k=rng.randint(1, 9)))

    examples = [(word(), rng.choice(rules)) for _ in range(100)]
    endings = learn_endings(examples)
    for asked in (word() for _ in range(50)):
        for start in range(max(len(asked) - LONGEST_ENDING, 0), len(asked) + 1):
            if votes := Counter(rule for form, rule in examples if form.endswith(asked[start:])):
                break
        assert votes[next(rules_for(asked, endings))] == max(votes.values())


def trained(corpus):
    return FORM_LIST.train(Training(corpus), LexiconParams()).artifact


def test_the_first_row_wins_unless_the_features_speak_for_another():
    rows = [
        WordForm(form="suis", lemma="être", upos="VERB"),
        WordForm(form="suis", lemma="suivre", upos="VERB", feats="Person=2"),
        WordForm(form="suis", lemma="suire", upos="VERB"),
    ]
    lexicon = FORM_LIST.load(trained(Corpus(WORD_FORMS, rows)), {})
    assert lexicon.lemma("Suis", Tag("VERB", "_", "Person=1")) == "être"
    assert lexicon.lemma("suis", Tag("VERB", "_", "Number=Sing|Person=2")) == "suivre"


def test_a_treebank_makes_a_lexicon():
    lexicon = FORM_LIST.load(trained(TINY), {})
    assert FORM_LIST.evaluator.run(lexicon, TINY).metrics == {
        "lemma": 1,
        "coverage": 1,
        "words": 10,
    }


def test_refuses_forms_that_point_past_their_readings():
    artifact = trained(TINY)
    arrays = {**artifact._arrays, "ambiguities": artifact._arrays["ambiguities"] + np.int32(99)}
    with pytest.raises(InvalidArtifactError, match="ambiguities"):
        FORM_LIST.load(Artifact(artifact._config, arrays), {})
    with pytest.raises(InvalidArtifactError, match="readings"):
        FORM_LIST.load(Artifact({**artifact._config, "readings": []}, artifact._arrays), {})

import random
from functools import cache

import numpy as np
import pytest

from syntagma.core.algorithm import Training, ignore_progress
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.tasks.lm.arpa import read_arpa
from syntagma.tasks.lm.model import LanguageModel
from syntagma.tasks.spelling.algorithms import NOISY_CHANNEL, SpellerParams
from syntagma.tasks.spelling.candidates import Ranking
from syntagma.tasks.spelling.channel import (
    EDGE,
    Channel,
    ChannelConfig,
    channel_artifact,
    learn_rules,
)
from syntagma.tasks.spelling.dictionary import Dictionary
from syntagma.tasks.spelling.phonetic import phonetic_keys
from syntagma.tasks.spelling.speller import Speller
from tests.tasks.lm.support import model_of, training

# The worked example of Jurafsky and Martin's appendix on spelling, after Kernighan et al. (1990).
COUNTS = {
    "actress": 9321,
    "cress": 220,
    "caress": 686,
    "access": 37038,
    "across": 120844,
    "acres": 12874,
}
PRIORS = {word: np.log10(count / 404_253_213) for word, count in COUNTS.items()}
SLIPS = {
    ("ct", "c"): 1.17e-4,
    (EDGE, EDGE + "a"): 1.44e-6,
    ("ca", "ac"): 1.64e-6,
    ("c", "r"): 2.09e-7,
    ("o", "e"): 9.3e-6,
    ("e", "es"): 3.21e-5,
    ("s", "ss"): 3.42e-5,
}
BIGRAMS = {
    "versatile actress": 2.1e-5,
    "versatile across": 2.1e-5,
    "actress whose": 1e-3,
    "across whose": 6e-6,
}


def test_acress_is_across_alone_and_actress_in_context(tmp_path):
    unigrams = [
        f"{prior} {word} -2" for word, prior in {**PRIORS, "versatile": -5, "whose": -4}.items()
    ]
    bigrams = [f"{np.log10(probability)} {words}" for words, probability in BIGRAMS.items()]
    lines = ["\\data\\", "ngram 1=8", "ngram 2=4", "\\1-grams:", *unigrams, "\\2-grams:", *bigrams]
    (tmp_path / "lm").write_text("\n".join([*lines, "\\end\\"]))
    lm = LanguageModel(read_arpa(tmp_path / "lm", ignore_progress).artifact, {})
    channel = channel_artifact(SLIPS, ChannelConfig(unseen_edit=10))

    priors = np.array([*PRIORS.values()], np.float32)
    posteriors = 1e9 * 10 ** (Channel(channel).score("acress", list(PRIORS)) + priors)
    assert posteriors == pytest.approx([2.698, 0.000784, 0.00278, 0.0191, 2.780, 1.089], rel=3e-3)

    dictionary = Dictionary(list(PRIORS), priors, np.zeros(6, np.float32))
    artifact = Artifact(Ranking(sound_weight=0, lm_weight=1, caution=-50), dictionary.arrays())
    novelty = training(list(PRIORS), unit="character").artifact
    for name, part in {"letters": channel, "sounds": channel, "novelty": novelty}.items():
        artifact = artifact.with_part(name, part)
    (alone,), (in_context,) = Speller(artifact, {"lm": lm}).check(
        ["acress", "versatile acress whose"]
    )
    assert alone.suggestions == ["across", "actress", "acres", "access", "caress", "cress"]
    assert in_context.suggestions[:2] == ["actress", "across"]


def test_the_channel_finds_the_best_way_to_cut_both_words():
    chance = random.Random(0)

    def word(letters="abc"):
        return "".join(chance.choices(letters, k=chance.randrange(7)))

    rules = learn_rules((word(), word()) for _ in range(60))
    channel = Channel(channel_artifact(rules, ChannelConfig(unseen_edit=3)))

    @cache
    def slow(intended, typed):
        ways = [] if intended or typed else [0]
        for i in range(min(len(intended), 4) + 1):
            for j in range(i == 0, min(len(typed), 4) + 1):
                rule = intended[:i], typed[:j]
                costs = [-np.log10(rules[rule])] if rule in rules else []
                if max(i, j) == 1:
                    costs.append(0 if rule[0] == rule[1] and rule not in rules else 3)
                ways += [cost + slow(intended[i:], typed[j:]) for cost in costs]
        return min(ways)

    for _ in range(40):
        typed, words = word("abcxé"), [word("abcxy") for _ in range(4)]
        expected = [-slow(EDGE + each + EDGE, EDGE + typed + EDGE) for each in words]
        np.testing.assert_allclose(channel.score(typed, words), expected, atol=0.04)


def test_edits_of_several_letters_are_learned_with_their_place():
    pairs = [("photo", "foto"), ("phase", "fase"), ("evident", "evidant"), ("silent", "silant")]
    channel = Channel(channel_artifact(learn_rules(pairs), ChannelConfig()))
    phone, bone = channel.score("fone", ["phone", "bone"])
    assert phone > bone + 1
    assert channel.score("potant", ["potent"]) > channel.score("patnot", ["petnot"])


@pytest.mark.parametrize(
    "words", ["physics fisix", "knight nite", "nation nashun", "science sience", "café kafé"]
)
def test_words_that_sound_alike_share_a_key(words):
    first, second, other = phonetic_keys([*words.split(), "lamp"])
    assert first == second != other


def train(rows, lm, **params):
    corpus = Corpus(DatasetKind.LABELLED, [LabelledText(a, (b,)) for a, b in rows])
    return NOISY_CHANNEL.train(Training(corpus, dependencies={"lm": lm}), SpellerParams(**params))


def test_a_common_misspelling_in_the_language_model_stays_out_of_the_dictionary():
    lm = model_of(["we receive mail"] * 200 + ["we recieve parcels"] * 2, order=1)
    trained = train([("peice", "piece"), ("decieve", "deceive"), ("percieve", "perceive")], lm)
    speller = Speller(trained.artifact, {"lm": lm})
    assert (speller.knows("parcels"), speller.knows("recieve")) == (True, False)
    assert speller.check(["we recieve mail"])[0][0].suggestions[0] == "receive"


def test_useless_rows_are_reported():
    lm = model_of(["a lamp"])
    assert "1 row(s)" in train([("lamb", "lamp"), ("a", "a")], lm).warnings[0]
    with pytest.raises(InvalidInputError, match="no misspelling"):
        train([("lamp", "lamp")], lm)


@pytest.mark.parametrize(
    "arrays",
    [
        {"letters/table": np.zeros((2, 2), np.uint8)},
        {"words": pack_strings(["a", "two\nlines"])},
        {"priors": np.zeros(1, np.float32)},
    ],
)
def test_a_damaged_artifact_is_refused(arrays):
    lm = model_of(["a lamp"])
    artifact = train([("lamb", "lamp")], lm).artifact
    with pytest.raises(InvalidArtifactError):
        Speller(Artifact(artifact._config, {**artifact._arrays, **arrays}), {"lm": lm})

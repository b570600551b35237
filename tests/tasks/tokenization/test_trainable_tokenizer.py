import random

import numpy as np
import pytest
import safetensors.numpy

from syntagma.core.algorithm import Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus, DatasetKind, TreebankSentence, Word
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.tokenization.trainable_tokenizer import UD_TOKENIZER, UdParams
from tests.tasks.tokenization.support import (
    assert_well_formed,
    outline,
    random_texts,
    sentences,
    treebank,
)

TINY = treebank("Le chat du=de+le voisin dort|.", "Il pleut|.", "Nous partons|.")


def train(corpus, datasets=None, **params):
    return UD_TOKENIZER.train(
        Training(corpus, datasets=datasets or {}), UdParams(**params)
    ).artifact


def trained(corpus, **params):
    return UD_TOKENIZER.load(train(corpus, **params), {})


@pytest.fixture(scope="module")
def french():
    generator = random.Random(0)
    frames = [
        "Elle mange des {noun}s|.",
        "Le prix des=de+les {noun}s monte|.",
        "Du=De+le {noun}|, il ne reste rien|.",
        "L'|ami de l'|{vowel} parle au=à+le {noun}|.",
        "{verb}|-t-il aujourd'hui ?",
        "C'|est peut-être un porte-{noun}|.",
        "Il y a {small}~{group} {noun}s en {year}|.",
        "En {year} {group} {noun}s sont là|.",
    ]
    lines = [
        generator.choice(frames).format(
            noun=generator.choice(["gâteau", "fruit", "livre", "stylo", "melon", "sac"]),
            vowel=generator.choice(["oncle", "élève", "acteur", "usine"]),
            verb=generator.choice(["Parle", "Mange", "Chante", "Va"]),
            small=generator.randrange(1, 99),
            group=generator.randrange(100, 999),
            year=generator.randrange(1900, 2020),
        )
        for _ in range(400)
    ]
    return trained(treebank(*lines))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Elle mange des radis.", "Elle|mange|des|radis|."),
        ("Le prix des radis monte.", "Le|prix|de|les|radis|monte|."),
        ("L’ami de l'ours parle AU chef.", "L’|ami|de|l'|ours|parle|À|LE|chef|."),
        ("Danse-t-il aujourd'hui ?", "Danse|-t-il|aujourd'hui|?"),
        ("C'est peut-être un porte-clé.", "C'|est|peut-être|un|porte-clé|."),
        ("Il y a 12 500 radis.", "Il|y|a|12 500|radis|."),
        ("Il y a 12\u202f500 radis.", "Il|y|a|12\u202f500|radis|."),
        ("En 1999 250 radis sont là.", "En|1999|250|radis|sont|là|."),
    ],
)
def test_learns_the_conventions_of_its_treebank(french, text, expected):
    assert outline(french.segment([text])[0]) == [expected.split("|")]


def test_words_that_are_not_substrings_carry_their_tokens_span(french):
    _, found = french.segment(["Il parle au chef.", "Du pain"])
    assert found.words() == ["De", "le", "pain"]
    assert (found.starts.tolist(), found.ends.tolist()) == ([0, 0, 3], [2, 2, 7])
    assert list(found.multiword_tokens) == [range(2)]


def test_random_text_is_covered(french):
    for found in french.segment(random_texts(seed=4, count=500)):
        assert_well_formed(found)


def test_three_sentences_leave_the_rules_in_charge():
    [found] = trained(TINY).segment(["Le prix du pain (2,50 €) monte. Pourquoi ? Voir a@b.fr."])
    assert outline(found) == [
        ["Le", "prix", "de", "le", "pain", "(", "2,50", "€", ")", "monte", "."],
        ["Pourquoi", "?"],
        ["Voir", "a@b.fr", "."],
    ]


def test_a_language_adds_its_lists():
    text = "Voir Mme. Roux. Elle sait."
    assert sentences(trained(TINY, language="fr"), text) == ["Voir Mme. Roux.", "Elle sait."]
    assert len(sentences(trained(TINY), text)) == 3


def test_a_clitic_is_split_from_new_stems():
    corpus = treebank(*(f"Ele {verb}-se={verb}+-se|." for verb in ("lava", "senta", "deita")))
    assert trained(corpus).segment(["Ele veste-se."])[0].words() == ["Ele", "veste", "-se", "."]


def test_learns_words_of_a_script_without_spaces():
    corpus = treebank(*["我们|喜欢|学习|。", "学生|喜欢|我们|。", "老师|学习|。"] * 30)
    [found] = trained(corpus).segment(["老师喜欢学生。我们学习。"])
    assert outline(found) == [["老师", "喜欢", "学生", "。"], ["我们", "学习", "。"]]


def test_prose_teaches_where_sentences_go_on():
    corpus = treebank(*["¶many thanks", "Anna", "¶best wishes", "Omar"] * 40)
    prose = Corpus(DatasetKind.TEXT, [f"we met {name}." for name in ("Lena", "Ravi")] * 40)
    assert len(sentences(trained(corpus), "we met Noor.")) == 2
    assert len(sentences(trained(corpus, datasets={"prose": prose}), "we met Noor.")) == 1


def test_trains_on_a_text_that_differs_from_its_words():
    corpus = Corpus(DatasetKind.TREEBANK, [TreebankSentence("other", (Word("Go"), Word("!")))])
    assert trained(corpus).segment(["Go on!"])[0].words() == ["Go", "on", "!"]


def test_training_is_repeatable(tmp_path):
    for name in "ab":
        train(TINY).write(tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("lexicon/keys", lambda keys: keys[::-1].copy()),
        ("lexicon/keys", lambda keys: -keys),
        ("lexicon/entries", lambda entries: entries[1:]),
        ("sentences/bias", lambda bias: bias[1:]),
        ("tokens", lambda config: np.frombuffer(config.tobytes().replace(b"gap", b"gup"), "u1")),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, name, damage):
    train(TINY, language="fr").write(tmp_path / "model")
    arrays = safetensors.numpy.load_file(tmp_path / "model")
    config = {"spaced_numbers": False, "expansions": {"contractions": {}, "clitics": {}}}
    UD_TOKENIZER.load(Artifact(config, arrays), {})
    with pytest.raises(InvalidArtifactError):
        UD_TOKENIZER.load(Artifact(config, {**arrays, name: damage(arrays[name])}), {})

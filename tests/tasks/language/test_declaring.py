import random
import re
from types import SimpleNamespace

import pytest

from syntagma.bundled import bundled_models, declare_language, load_bundled
from syntagma.core.language import foreign_languages
from syntagma.tasks.language import english
from syntagma.tasks.language.declaring import BUNDLED_IDENTIFIER, attach_check
from syntagma.tasks.language.names import LANGUAGE_NAMES

VOTES = english.word_votes()


def slow_looks_english(glance):
    lead = words = 0
    for mark, word in re.findall("([@#.]?)([a-zA-Z\xc0-\u1fff\u3040-\ud7ff]+)", glance):
        accented = sum(not letter.isascii() for letter in word)
        is_name = bool(mark) or (word[0].isupper() and (word[-1].islower() or len(word) <= 4))
        vote = -1 - accented // 2 if accented else VOTES.get(word.lower(), is_name - 1)
        lead += vote
        words += 1 + accented // 2
        if lead >= english.LEAD:
            return True
    return lead >= 0 or words < english.FEWEST_WORDS


@pytest.mark.parametrize("seed", range(5))
def test_the_glance_is_that_of_a_plain_count(seed):
    rng = random.Random(seed)
    pieces = [
        "the ",
        "With ",
        "in ",
        "zzq ",
        "Zzq ",
        "ZZQ ",
        "ZZQZZ ",
        "#",
        "né ",
        "这是书",
        "🙂",
        "\0",
        "\ud800",
        "x",
        "'",
    ]
    texts = ["".join(rng.choices(pieces, k=rng.choice([0, 3, 9, 130, 400]))) for _ in range(100)]

    def is_doubtful(text):
        second = max(2 * english.GLANCE, (len(text) + 1) // 2)
        return not all(slow_looks_english(text[start:][: english.GLANCE]) for start in (0, second))

    expected = [index for index, text in enumerate(texts) if is_doubtful(text)]
    assert 10 < len(expected) < 90
    assert english.doubtful(texts) == expected


def foreign_to(language, *texts):
    model = SimpleNamespace()
    declare_language(model, "x", {"expected_language": language})
    return foreign_languages(model, texts)


def test_plain_english_never_loads_the_identifier():
    model = SimpleNamespace()
    attach_check(model, "x", {"expected_language": "en"}, lambda: pytest.fail("It was loaded."))
    assert foreign_languages(model, ["The kettle is broken.", "ok", "", "12 34 56"]) == {}


@pytest.mark.parametrize(
    "text",
    [
        "lol u r sooo rite omg",
        "hahaha haha ha ha ha",
        "gr8 m8 c u l8r",
        "Buenos días",
        "Anna Berg, Carlos Diaz, Mei Tanaka",
        "ANNA BERG\nCARLOS DIAZ\nMEI TANAKA",
        "Team:\nOlu Adeyemi\nZoë van der Berg\nLi Na\nJean-Luc Moreau\nMaría José García-López",
        "We had tacos al pastor and dulce de leche",
        "Dinner at 北京烤鸭店 was great",
        "pip install numpy scipy && sudo apt upgrade",
        "https://example.org/es/el-hotel-estaba-muy-sucio",
    ],
)
def test_short_informal_and_technical_english_is_not_foreign(text):
    assert foreign_to("en", text) == {}


def test_a_long_text_is_judged_by_more_than_its_opening():
    heading, body = "This is what they wrote to us: ", "Die Lieferung kam leider viel zu spät an. "
    reply = "We are sorry that your parcel was late. "
    assert foreign_to("en", heading + 50 * body, 3 * body + 50 * reply) == {0: "de"}


def test_capitals_do_not_hide_a_language():
    assert foreign_to("en", "CONDITIONS DE LIVRAISON ET DE RETOUR DES PRODUITS") == {0: "fr"}


def test_any_known_language_can_be_declared():
    texts = ["Le colis est arrivé avec deux jours de retard.", "The parcel came two days late."]
    assert foreign_to("fr", *texts) == {1: "en"}
    assert foreign_to("zu", *texts) == foreign_to(None, *texts) == {}


def test_languages_that_are_written_alike_do_not_warn_of_each_other():
    text = "Paket je stigao s dva dana zakašnjenja i bio je oštećen."
    assert (foreign_to("en", text), foreign_to("sr", text)) == ({0: "hr"}, {})


def test_short_lines_that_are_no_names_are_still_foreign():
    assert foreign_to("en", "Muy mal servicio\nLa comida fría\nNo volveremos nunca") == {0: "es"}


def test_every_language_of_the_identifier_has_a_name():
    languages = load_bundled(BUNDLED_IDENTIFIER).languages
    assert len(languages) >= 50
    assert LANGUAGE_NAMES.keys() >= set(languages)


def test_every_bundled_english_model_says_so():
    for name, model in bundled_models().items():
        assert model.params.get("expected_language") == ("en" if name.startswith("en-") else None)

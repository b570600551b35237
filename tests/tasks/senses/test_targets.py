"""Which words and phrases of raw text get a sense."""

import pytest

from tests.tasks.senses.samples import answers, fit, taxonomy


@pytest.fixture(scope="module")
def model():
    return fit("first_sense", listed=taxonomy())[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("We ate two hot dogs.", [("hot dogs", "hot dog")]),
        ("We ate a hot\ndog.", [("hot\ndog", "hot dog")]),
        ("I heard three points of view.", [("points of view", "point of view")]),
        ("I met my mother-in-law.", [("mother-in-law", "mother-in-law")]),
        ("I met my mother in law.", [("mother in law", "mother-in-law")]),
        ("Show your driver’s license.", [("driver’s license", "driver's license")]),
        ("The wedding took place today.", [("took place", "take place")]),
        ("She turned down the offer.", [("turned down", "turn down")]),
        ("She turned the offer down.", [("turned", "turn down")]),
        ("They came to Oslo.", [("came", "come")]),
        ("Of course it is cold.", [("Of course", "of course"), ("is", "be")]),
        ("It is raining.", []),
        ("He had a life-long friend.", [("life-long", "lifelong")]),
        ("He held a broken cup.", [("broken", "broken")]),
        ("He has broken a cup.", [("broken", "break")]),
        ("They sell arms.", [("arms", "arms")]),
        ("It got hot. Dogs slept.", [("Dogs", "dog")]),
        ("- -- 🍵 ’", []),
        ("", []),
    ],
)
def test_entries_are_found_in_raw_text(model, text, expected):
    found = answers(model, text)
    assert [(word["text"], word["lemma"]) for word in found] == expected
    assert all(text[word["start"] : word["end"]] == word["text"] for word in found)


def test_own_senses_replace_only_their_words_in_a_taxonomy():
    rows = [
        {
            "text": "The dog holds the plank.",
            "word": "dog",
            "sense": "clamp",
            "definition": "a grip",
        },
        {"text": "Charge the power banks.", "word": "power bank", "sense": "battery"},
        {"text": "We paid the lender.", "word": "lender", "sense": "bank.n.02"},
    ]
    model, trained = fit("first_sense", rows, taxonomy())
    found = answers(model, "Dogs carry a power bank to the lenders by the river.")

    assert [word["sense"] for word in found] == ["clamp", "battery", "bank.n.02", "river.n.01"]
    assert found[0]["definition"] == "a grip"
    assert "2 senses are not in the taxonomy" in trained.warnings[0]


@pytest.mark.parametrize(("whole", "expected"), [(1, "dog"), (2, "hot dog")])
def test_a_phrase_is_passed_over_if_the_dataset_more_often_splits_it(whole, expected):
    rows = [{"text": "The hot dogs panted.", "word": "dog", "sense": "dog.n.01"}] * 2
    rows += [{"text": "Eat a hot dog.", "word": "hot dog", "sense": "hot_dog.n.01"}] * whole
    model, _ = fit("first_sense", rows, taxonomy())
    assert [word["lemma"] for word in answers(model, "I saw a hot dog.")] == [expected]

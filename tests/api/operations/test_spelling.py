import pytest

from tests.support import evaluate, ok, problem, results, train, upload


def corrected(client, text, **options):
    return results(client, "spell", texts=[text], **options)[0]["text"]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("We recieved teh parcel yesterday.", "We received the parcel yesterday."),
        ("Definately the BEST, most BEAUTIFULL view!", "Definitely the BEST, most BEAUTIFUL view!"),
        ("She teaches fisiology (and chemestry).", "She teaches physiology (and chemistry)."),
        ("I dont like it, and he did’nt either.", "I don't like it, and he didn’t either."),
        ("The goverment's plan helps alot.", "The government's plan helps a lot."),
        ("", ""),
    ],
)
def test_misspellings_are_corrected_in_their_own_case(client, typed, expected):
    assert corrected(client, typed) == expected


@pytest.mark.parametrize(
    "text",
    [
        "See https://example.org/recieve?teh=1, exampel.com or write to teh.adress@example.org.",
        "Call recieve_all(), `git comit` or getAdress with --verbos in src/recieve.",
        "```\nteh = recieve\n```",
        "The 3rd of 1,200 items weighs 15kgg; ask @freind or #beleive.",
        "We met Dr. Okonjo and Marit Halvorsen in Tromsø. Привет, 世界!",
    ],
)
def test_addresses_code_numbers_and_names_are_left_alone(client, text):
    assert results(client, "spell", texts=[text]) == [
        {"text": text, "corrections": [], "warnings": []}
    ]


def test_corrections_index_the_text_as_sent(client):
    (result,) = results(client, "spell", texts=["🍵 is realy good"], offset_unit="utf16", k=2)
    (fix,) = result["corrections"]
    assert (fix["text"], fix["start"], fix["end"]) == ("realy", 6, 11)
    assert (fix["suggestions"][0], len(fix["suggestions"])) == ("really", 2)


def test_context_decides_between_suggestions(client):
    texts = ["She is a talented acress who sings.", "We walked acress the street."]
    found = [
        each["corrections"][0]["suggestions"][0] for each in results(client, "spell", texts=texts)
    ]
    assert found == ["actress", "across"]


def test_real_words_are_corrected_only_on_request(client):
    text = "It is much better then the first one."
    assert corrected(client, text) == text
    assert corrected(client, text, real_words=True) == text.replace("then", "than")


@pytest.mark.parametrize("option", ["ignore", "accept"])
def test_the_callers_own_words_stay(client, option):
    text = "recieve teh mail, deliv ered"
    assert corrected(client, text, **{option: ["Recieve", "ERED"]}).startswith("recieve the mail")
    assert corrected(client, text, **{option: ["deliv ered"]}) == "receive the mail, deliv ered"


@pytest.mark.parametrize(
    "text",
    [
        "The wifi is slow.",
        "I changed my username and my login.",
        "the json",
        "Upload it to the repo.",
        "Niamh stayed.",
        "The colour of the center is gray, I realise.",
        "the oauth token and the env vars",
        "that was sooo good hahaha",
        "The ﬁlm was terriﬁc, not ter\u00adrible, says the infor-\nmation and the docu- mentation.",
        "It broke.<br /><br />We sent it to <a href='/teh'>Johnson &amp; Johnson</a>.",
        "It was <b>deliv</b>ered.",
    ],
)
def test_correct_text_is_unchanged(client, text):
    assert corrected(client, text) == text


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("It is definently late.", "It is definitely late."),
        ("The custmer wants a refnud.", "The customer wants a refund."),
        ("They usualy arive on time.", "They usually arrive on time."),
        ("atleast", "at least"),
        ("callmeback", "call me back"),
        ("deliv ered", "delivered"),
        ("Ask the Cus tomer to wait.", "Ask the Customer to wait."),
        ("Put it ont he table.", "Put it on the table."),
        ("<p>We <b>recieved</b> teh&nbsp;ﬁle.</p>", "<p>We <b>received</b> the&nbsp;ﬁle.</p>"),
        ("We need more infor-\nmaton now.", "We need more information now."),
    ],
)
def test_the_form_that_was_meant_is_restored(client, typed, expected):
    assert corrected(client, typed) == expected


def test_another_language_is_left_alone(client):
    text = "El hotel estaba sucio y el personal fue muy grosero."
    spanish, english = results(client, "spell", texts=[text, "It was realy dirty."])
    assert (spanish["text"], spanish["corrections"]) == (text, [])
    assert "Spanish" in spanish["warnings"][0]
    assert english["text"] == "It was really dirty."


def test_a_suggestion_is_applied_only_with_enough_confidence(client):
    text = "We bought a new cabel."
    ((fix,),) = [each["corrections"] for each in results(client, "spell", texts=[text])]
    assert 0 < fix["confidence"] < 1
    (sure,) = results(client, "spell", texts=[text], min_confidence=fix["confidence"])
    (unsure,) = results(client, "spell", texts=[text], min_confidence=1)
    assert sure["text"] == text.replace("cabel", fix["suggestions"][0])
    assert (unsure["text"], unsure["corrections"]) == (text, [{**fix, "applied": False}])


def test_a_dictionary_word_that_looks_like_a_slip_is_only_suggested_for(client):
    (result,) = results(client, "spell", texts=["I wold like a refund."])
    (fix,) = result["corrections"]
    assert (result["text"], fix["suggestions"][0]) == ("I wold like a refund.", "would")


def test_too_many_unknown_words_are_refused(client):
    response = client.post("/v1/spell", json={"texts": ["xqzv " * 50_001]})
    assert "50,000 words" in problem(response, 413)["detail"]


def test_a_speller_trains_on_a_spreadsheet_and_a_word_list(client):
    slips = upload(client, "labelled", "text,label\nfoto,photo\ngraf,graph\nfase,phase\n", "s.csv")
    words = upload(client, "text", "phlogisticator\nlamp\n")
    params = {"dictionary": words, "min_lm_log10_prob": -3}
    model = train(client, "own-speller", "speller", "noisy_channel", slips, **params)
    assert corrected(client, "the flogisticator", model=model) == "the phlogisticator"
    assert evaluate(client, model, slips)["metrics"]["accuracy"] == 1


def test_edit_distance_has_no_model_and_aligns_whole_characters(client):
    body = {"pairs": [{"a": "🇳🇴 cats", "b": "🇳🇱 act"}], "transposition_cost": 0.5}
    reply = ok(client.post("/v1/edit-distance", json={**body, "offset_unit": "utf8"}))
    (result,) = reply["results"]
    assert (reply["model"], result["distance"]) == (None, 2.5)
    assert [(run["edit"], run["a"]["text"], run["b"]["text"]) for run in result["alignment"]] == [
        ("substitute", "🇳🇴", "🇳🇱"),
        ("match", " ", " "),
        ("transpose", "ca", "ac"),
        ("match", "t", "t"),
        ("delete", "s", ""),
    ]
    assert result["alignment"][-1]["b"] == {"text": "", "start": 12, "end": 12}


def test_edit_distance_over_words(client):
    pairs = [{"a": "we can only see", "b": "we  canon see"}, {"a": "", "b": ""}]
    found = results(client, "edit-distance", pairs=pairs, unit="word")
    assert [result["distance"] for result in found] == [2, 0]


@pytest.mark.parametrize(("length", "pairs"), [(10_001, 1), (10_000, 3)])
def test_edit_distance_refuses_what_is_past_its_limits(client, length, pairs):
    body = {"pairs": [{"a": "a" * length, "b": "b" * length}] * pairs}
    assert problem(client.post("/v1/edit-distance", json=body), 413)["detail"].startswith("pairs")

"""`/v1/understand` through HTTP, with a model that is trained from a Rasa file."""

from pathlib import Path

import pytest

from tests.support import evaluate, finished, import_model, ok, results, succeeded, train, upload

NLU = Path(__file__).with_name("nlu.yml")


@pytest.fixture(scope="module")
def model(client):
    dataset = upload(client, "utterances", NLU.read_bytes(), "nlu.yml")
    return train(client, "teller", "understanding", "intents_and_slots", dataset)


@pytest.fixture(scope="module")
def understand(client, model):
    return lambda *texts, **fields: results(
        client, "understand", model=model, texts=texts, **fields
    )


def slots_of(result):
    return {own.get("role", own["slot"]): own["value"] for own in result["slots"]}


def test_intents_are_found_and_other_subjects_are_not(understand):
    expected = {
        "my debit card has gone missing": "lost_card",
        "How much cash have I got?": "check_balance",
        "could you pay my brother": "transfer",
        "will it snow in Helsinki": None,
        "I'd like a mortgage": None,
        " ": None,
    }
    found = understand(*expected)
    assert [own["intent"] for own in found] == list(expected.values())
    for own in found:
        assert sum(own["scores"].values()) == pytest.approx(1, abs=1e-4)
        assert next(iter(own["scores"].items())) == (own["intent"] or "oos", own["score"])


@pytest.mark.parametrize(("locale", "day"), [("en-GB", "2025-04-03"), ("en-US", "2025-03-04")])
def test_dates_and_amounts_are_resolved(understand, locale, day):
    text = "send €1,250.50 to Fatima on 03/04/2025"
    (found,) = understand(text, locale=locale)
    assert slots_of(found) == {"amount": "1250.5", "payee": "Fatima", "date": day}
    assert (found["slots"][0]["type"], found["slots"][0]["unit"]) == ("money", "EUR")


def test_relative_dates_need_the_reference_time(understand):
    text = "pay Noor £9 tomorrow"
    assert slots_of(understand(text, reference_time="2025-12-31")[0])["date"] == "2026-01-01"
    assert slots_of(understand(text)[0])["date"] == "XXXX-XX-XX"


def test_synonyms_lookups_roles_and_patterns(understand):
    found = understand(
        "how much is in my Rainy Day Fund",
        "move $70 from my nest egg to pension",
        "my card was stolen, see TX004211",
    )
    assert list(map(slots_of, found)) == [
        {"account": "savings"},
        {"amount": "70", "source": "savings", "target": "pension"},
        {"reference": "TX004211"},
    ]


def test_offsets_count_the_callers_units(understand):
    text = "😀 send £20 to Zoë"
    (found,) = understand(text, offset_unit="utf16")
    units = text.encode("utf-16-le")
    covered = [units[2 * own["start"] : 2 * own["end"]] for own in found["slots"]]
    assert [own.decode("utf-16-le") for own in covered] == ["£20", "Zoë"]


def test_a_long_text_is_read_to_its_end(understand):
    text = "I want to send some money. " * 80 + "\nSend £44 to Priya"
    (found,) = understand(text)
    assert all(text[own["start"] : own["end"]] == own["text"] for own in found["slots"])
    assert "£44" in [own["text"] for own in found["slots"]]


def test_results_do_not_depend_on_their_batch(understand):
    texts = ["pay Ola $3", "", "what's in savings?", "😀", "block it"]
    assert understand(*texts) == [understand(text)[0] for text in texts]


def test_evaluation_counts_intents_scope_and_slots(client, model):
    amount = {"slot": "amount", "start": 5, "end": 8}
    rows = [
        {"text": "send £20 to Priya", "intent": "transfer", "slots": [amount]},  # lacks the payee
        {"text": "I lost my card", "intent": "lost_card"},
        {"text": "what's my balance", "intent": "oos"},
        {"text": "who wrote Emma", "intent": "out_of_scope"},
    ]
    metrics = evaluate(client, model, upload(client, "utterances", rows))["metrics"]
    names = "in_scope_accuracy out_of_scope_recall slot_precision slot_recall exact_match"
    assert [metrics[name] for name in names.split()] == [1, 0.5, 0.5, 1, 0.5]


def test_one_example_each_and_a_static_encoder_will_do(client):
    dataset = upload(client, "utterances", "text,intent\nlights on,on\nplay some jazz,music\n")
    params = {"encoder": "en-encoder", "values": None, "out_of_scope_share": 0}
    tiny = train(client, "tiny-bot", "understanding", "intents_and_slots", dataset, **params)
    found = results(client, "understand", model=tiny, texts=["play the blues", "granite"])
    assert found[0]["intent"] == "music"
    assert found[1]["scores"]["oos"] == 0


def test_a_dataset_with_nothing_in_scope_is_refused(client):
    dataset = upload(client, "utterances", [{"text": text, "intent": "oos"} for text in "ab"])
    body = {"task": "understanding", "algorithm": "intents_and_slots", "dataset": dataset}
    job = finished(client, client.post("/v1/models/no-scope/train", json=body))
    assert "no example of an intent that is in scope" in job["error"]["detail"]


def test_a_dialogue_can_name_the_model(client, model):
    frames = """
understanding: teller
frames:
  transfer:
    slots: {payee: "Who to?", amount: {type: money, ask: "How much?"}}
faq:
  - {intent: lost_card, answer: Call us at once.}
"""
    bot = succeeded(client, import_model(client, "teller-bot", frames, "frames"))["model"]
    version = ok(client.get("/v1/models/teller-bot/versions/1"))
    assert version["dependencies"]["understanding"] == model
    state, replies = None, []
    for text in ("make a payment to Ines", "I lost my card", "£12"):
        (turn,) = results(client, "dialogue", model=bot, turns=[{"text": text, "state": state}])
        state = turn["state"]
        replies.append(turn["reply"])
    assert replies[1] == "Call us at once. How much?"
    assert turn["frame"]["slots"] == {"payee": "Ines", "amount": "12 GBP"}

    wrong = frames.replace("intent: lost_card", "intent: lost_cat")
    job = finished(client, import_model(client, "teller-bot", wrong, "frames"))
    assert "has no intent 'lost_cat'" in job["error"]["detail"]

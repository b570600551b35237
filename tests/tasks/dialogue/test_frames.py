"""Conversations with files of frames, through HTTP."""

import random
from pathlib import Path

import pytest

from tests.support import evaluate, import_model, problem, results, succeeded, upload

HERE = Path(__file__).parent
WEDNESDAY = "2025-03-12T10:00:00+00:00"
FULL = "book a table for 4 on Friday at 7pm, my name is Ada"
BOOKED = {"people": "4", "date": "2025-03-14", "time": "19:00", "name": "Ada"}
SEARCH = """
frames:
  find:
    keep: true
    slots:
      price: {values: {cheap: [cheaper], expensive: [fancy]}, any: true, required: false}
      food: {values: [thai, north indian, portuguese], any: true, ask: "What food?"}
      area: {values: {centre: [downtown], north: []}, any: true, ask: "Where?"}
faq:
  - {name: address, questions: ["Where is it?", "What is the address?"]}
"""


def imported(client, name, content, file_format="frames"):
    return succeeded(client, import_model(client, name, content, file_format))["model"]


def talker(client, model):
    def talk(*turns, state=None):
        """Every result, as each turn is sent with the state of the one before."""
        replies = []
        for turn in turns:
            fields = {"text": turn} if isinstance(turn, str) else turn
            body = {"model": model, "reference_time": WEDNESDAY, "locale": "en-GB"}
            replies += results(client, "dialogue", turns=[{**fields, "state": state}], **body)
            state = replies[-1]["state"]
        return replies

    return talk


@pytest.fixture(scope="module")
def bistro_model(client):
    return imported(client, "bistro", (HERE / "bistro.yaml").read_bytes())


@pytest.fixture(scope="module")
def bistro(client, bistro_model):
    return talker(client, bistro_model)


@pytest.fixture(scope="module")
def search(client):
    return talker(client, imported(client, "finder", SEARCH))


@pytest.fixture(scope="module")
def flights(client):
    frames = """
frames:
  fly:
    slots: {origin: "Where from?", destination: "Where to?", out: {type: date}, back: {type: date},
      adults: {type: integer}}
"""
    return talker(client, imported(client, "flights", frames))


def acts(replies):
    return " ".join(own["act"] for own in replies)


def test_it_asks_for_each_slot_and_hands_the_frame_back_once(bistro):
    replies = bistro("", "I need a table", "four", "friday", "7", "it's Ada", "yes", "yes")
    assert acts(replies) == "greet ask ask ask ask confirm done ask"
    assert [own["done"] for own in replies].count(True) == 1
    assert replies[-2]["frame"] == {"name": "book_table", "slots": BOOKED, "amends": False}
    assert replies[-2]["reply"] == "See you on Friday 14 March 2025, Ada."


@pytest.mark.parametrize(
    ("turns", "changes"),
    [
        ([], {}),
        (["no, Saturday"], {"date": "2025-03-15"}),
        (["yes but make it 5 people"], {"people": "5"}),
        (["I said 6, not 4"], {"people": "6"}),
        (["not Friday, Sunday"], {"date": "2025-03-16"}),
        (["change it from Friday to tomorrow"], {"date": "2025-03-13"}),
        (["no", "the time", "half past eight"], {"time": "20:30"}),
        (["the name is wrong", "Ida O’Neil"], {"name": "Ida O'Neil"}),
        (["change the name to Eve"], {"name": "Eve"}),
        (["can we sit outside?"], {"seating": "terrace"}),
        (["make it 40 people", "10"], {"people": "10"}),
        (["sorry, what was the date?"], {}),
    ],
)
def test_corrections(bistro, turns, changes):
    *earlier, last = bistro(FULL, *turns, "yes")
    assert not any(own["done"] for own in earlier)
    assert last["frame"]["slots"] == BOOKED | changes


@pytest.mark.parametrize(
    "turn", ["no", "I'm not sure", "yes, wait", "ok but is there parking?", "yes, I mean no", ""]
)
def test_only_a_plain_yes_is_approval(bistro, turn):
    assert not bistro(FULL, turn)[-1]["done"]


def test_a_later_change_amends_the_frame(bistro):
    *_, amended, fresh = bistro(FULL, "yes", "actually make it 5", "yes", "book another table")
    assert amended["frame"] == {
        "name": "book_table",
        "slots": BOOKED | {"people": "5"},
        "amends": True,
    }
    assert "slots" not in fresh["state"]


def test_the_faq_is_answered_in_between(bistro):
    *_, aside, mixed = bistro(
        "table for 2 please", "are you open on Monday?", "Friday. Is there parking?"
    )
    assert (aside["act"], aside["topic"], aside["question"]) == ("answer", "hours", "Which day?")
    assert aside["state"]["slots"] == {"people": "2"}
    assert (mixed["topic"], mixed["state"]["slots"]["date"]) == ("parking", "2025-03-14")


def test_an_interrupted_frame_is_resumed(bistro):
    *_, tracked, resumed = bistro("table for 2 please", "where is my order?", "AB-1234", "Friday")
    assert tracked["frame"]["slots"] == {"order": "AB-1234"}
    assert tracked["question"] == "Which day?"
    assert resumed["state"]["slots"] == {"people": "2", "date": "2025-03-14"}


@pytest.mark.parametrize(
    ("confidence", "act", "reply"),
    [
        (0.2, "reject", "Sorry, I did not understand. For how many people?"),
        (0.5, "confirm", "Did you mean 3 people?"),
        (0.7, "ask", "OK, 3 people. Which day?"),
        (1.0, "ask", "Which day?"),
    ],
)
def test_confidence_decides_the_confirmation(bistro, confidence, act, reply):
    last = bistro("I need a table", {"text": "three", "confidence": confidence})[-1]
    assert (last["act"], last["reply"]) == (act, reply)


def test_a_doubtful_value_waits_for_its_answer(bistro):
    opening = "I need a table", {"text": "three", "confidence": 0.5}
    assert bistro(*opening, "yes")[-1]["state"]["slots"] == {"people": "3"}
    assert bistro(*opening, "no")[-1]["question"] == "For how many people?"


def test_rejections_say_more_and_then_hand_over(bistro):
    _, first, second, third = bistro("I need a table", "asdf", "blah", "qwerty")
    assert "from 1 to 12" not in first["reply"]
    assert "from 1 to 12" in second["reply"]
    assert acts([first, second, third]) == "reject reject handover"


def test_commands(bistro):
    replies = bistro("table for 2 please", "what?", "start over", "never mind", "a human please")
    assert acts(replies) == "ask ask ask cancel handover"
    assert [own["question"] for own in replies[1:3]] == ["Which day?", "For how many people?"]
    assert "frame" not in replies[3]["state"]


def test_a_message_is_kept_whole_and_conditions_apply(bistro):
    told = "Cold soup, twice.\nWhen do you close? {email} {0.__class__}"
    assert bistro("I want to complain", told, "no")[-1]["frame"]["slots"] == {
        "details": told,
        "contact": "no",
    }
    assert "e-mail" in bistro("I want to complain", told, "yes")[-1]["question"]


def test_a_value_is_never_read_as_a_template(bistro):
    state = {"frame": "book_table", "slots": BOOKED | {"name": "{people} {0}"}}
    assert "under {people} {0}." in bistro("repeat", state=state)[0]["reply"]


def test_constraints_add_up_and_a_request_leaves_them(search):
    replies = search("a cheaper restaurant", "Thai food, somewhere downtown", "where is it?")
    assert replies[1]["frame"]["slots"] == {"price": "cheap", "food": "thai", "area": "centre"}
    assert (replies[2]["topic"], replies[2]["state"]["slots"]) == (
        "address",
        replies[1]["frame"]["slots"],
    )


@pytest.mark.parametrize(
    ("turns", "slots"),
    [
        (["north indian"], {"food": "north indian"}),
        (["portugese in the north"], {"food": "portuguese", "area": "north"}),
        (["thai, nothing fancy, any area"], {"food": "thai", "area": "any"}),
        (["", "I don't mind"], {"food": "any"}),
        (["thai downtown", "how about portuguese?"], {"food": "portuguese", "area": "centre"}),
        (["thai downtown", "is it cheap?"], {"food": "thai", "area": "centre"}),
    ],
)
def test_listed_values(search, turns, slots):
    assert search(*turns)[-1]["state"]["slots"] == slots


@pytest.mark.parametrize(
    ("turns", "slots"),
    [
        (["", "from Oslo to Rome"], {"origin": "Oslo", "destination": "Rome"}),
        (["", "Isle of Man, please"], {"origin": "Isle of Man"}),
        (["3 April to 10 April"], {"out": "2025-04-03", "back": "2025-04-10"}),
        (["back on the 20th, 2 adults"], {"back": "2025-03-20", "adults": "2"}),
        (["tomorrow, for 3 nights"], {"out": "2025-03-13"}),
    ],
)
def test_slots_of_one_type_are_told_apart(flights, turns, slots):
    assert flights(*turns)[-1]["state"]["slots"] == slots


def test_any_conversation_keeps_a_valid_state_and_whole_frames(bistro):
    turns = [FULL, "yes", "no", "5", "Friday at 9", "cancel", "", "where is my order", "AB-1234"]
    turns += [
        "I want to complain",
        "start over",
        "😀",
        "not 4",
        "any",
        "the date",
        "parking?",
        "...",
    ]
    chance, frames = random.Random(0), []
    for _ in range(6):
        replies = bistro(*chance.choices(turns, k=20))
        assert all(own["reply"] and own["done"] == bool(own["frame"]) for own in replies)
        frames += [own["frame"] for own in replies if own["done"]]
    needed = {
        "book_table": set(BOOKED),
        "track_order": {"order"},
        "complain": {"details", "contact"},
    }
    assert frames
    assert all(needed[own["name"]] <= set(own["slots"]) for own in frames)


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ({"frame": "launch"}, "no frame 'launch'"),
        ({"frame": "book_table", "slots": {"admin": "yes"}}, "no slot 'admin'"),
        ({"frame": "book_table", "slots": {"people": "900"}}, "'900' is not a value"),
        ({"frame": "book_table", "slots": {"date": "2025-02-30"}}, "is not a value"),
        ({"frame": "book_table", "slots": {"name": "x" * 201}}, "is not a value"),
        ({"frame": "book_table", "asked": "order"}, "no slot 'order'"),
        ({"offer": {"topic": "faq:9", "text": ""}}, "no topic"),
        ({"suspended": [{"frame": "complain"}] * 4}, "turns[0].state.suspended"),
        ({"failures": -1}, "turns[0].state.failures"),
        ({"mood": 1}, "no such field"),
        ({"recent": [0] * 5000}, "more than 2,000 parts"),
    ],
)
def test_a_state_that_the_model_could_not_be_in_is_refused(client, bistro_model, state, cause):
    body = {"model": bistro_model, "turns": [{"text": "yes", "state": state}]}
    refusal = problem(client.post("/v1/dialogue", json=body), 422)
    assert refusal["code"] == "invalid_state"
    assert cause in refusal["detail"]


def test_a_forged_stage_hands_back_no_empty_frame(bistro):
    (reply,) = bistro("yes", state={"frame": "book_table", "stage": "summary"})
    assert (reply["done"], reply["question"]) == (False, "For how many people?")


def test_a_long_turn_is_refused(client, bistro_model):
    body = {"model": bistro_model, "turns": [{"text": "a" * 5001}]}
    assert "5000" in problem(client.post("/v1/dialogue", json=body), 422)["detail"]


def test_dates_warn_without_a_reference_time(client, bistro_model):
    (reply,) = results(client, "dialogue", model=bistro_model, turns=[{"text": FULL}])
    assert "reference_time" in reply["warnings"][0]


def test_evaluation_replays_dialogues(client, bistro_model):
    turns = [
        {"user": "table for 2 please", "state": {"people": "2"}, "act": "ask"},
        {"user": "8", "system": "And the time?", "state": {"people": "2", "time": "20:00"}},
        {"user": "Friday", "state": {"people": "3", "time": "20:00", "date": "2025-03-14"}},
    ]
    rows = [{"turns": own, "reference_time": WEDNESDAY} for own in (turns, turns[:1])]
    metrics = evaluate(client, bistro_model, upload(client, "dialogues", rows))["metrics"]
    assert (metrics["joint_state_accuracy"], metrics["dialogue_accuracy"]) == (0.75, 0.5)
    assert metrics["slot_accuracy"] == {"date": 1, "people": 0.75, "time": 1}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("frames: {a: {slots: {b: {asks: x}}}}", "file.frames.a.slots.b.asks: there is no such"),
        ("frames: {a: {done: 'Bye {who}'}}", "has {who}"),
        ("frames: {a: {}, b: {}}", "nothing leads to the frame 'a'"),
        ("frames: {a: {slots: {b: {type: time, min: late}}}}", "'late' is not a time"),
        ("frames: {a: {slots: {b: {values: [x], default: y}}}}", "its `default`, 'y'"),
        ("frames: {a: {slots: {b: {pattern: '(a'}}}}", "is not usable"),
        ("frames: {a: {slots: {b: {when: {c: x}}}}}", "no earlier slot"),
        ("frames: {a: {examples: ['to [Oslo](city)']}}", "marks 'city', which is no slot"),
        ("thresholds: {reject: 0.99}\nframes: {a: {}}", "ascending"),
        ("faq: [{answer: Yes.}]", "give `questions`"),
        ("- a list", "YAML mapping"),
    ],
)
def test_a_fault_in_the_file_is_named(client, content, cause):
    assert cause in problem(import_model(client, "faulty-bot", content, "frames"), 422)["detail"]


def test_a_voicexml_form_imports_and_exports_as_frames(client):
    job = succeeded(
        client, import_model(client, "trains", (HERE / "trains.vxml").read_bytes(), "voicexml")
    )
    assert "'script', 'submit'" in job["warnings"][0]
    exported = client.get("/v1/models/trains/versions/1/export", params={"format": "frames"})
    for model in (job["model"], imported(client, "trains", exported.content)):
        talk = talker(client, model)
        replies = talk("", "", "2", "kings cross", "tomorrow", "yes", "123", "help", "12 34 56")
        assert replies[0]["reply"] == "Welcome to the ticket line. Where are you travelling from?"
        assert replies[1]["reply"].startswith("I heard nothing. Please name a station: Leeds, York")
        assert "It has six digits." in replies[6]["reply"]
        assert replies[7]["reply"].startswith("It is under your photograph.")
        assert list(replies[-1]["frame"]["slots"].values()) == [
            "YRK",
            "KGX",
            "2025-03-13",
            "yes",
            "123456",
        ]
        last = talk("to York from Leeds on Friday", "no")[-1]
        assert last["reply"] == "Your ticket to York is ready."


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<!DOCTYPE vxml [<!ENTITY a "b">]><vxml>&a;</vxml>', "declares XML entities"),
        ("<vxml><form>", "not well-formed"),
        ("<vxml><menu/></vxml>", "a <form> that has a <field>"),
        ("<vxml><form><field/></form></vxml>", "needs a `name`"),
        ("<a>" * 50 + "</a>" * 50, "levels deep"),
    ],
)
def test_a_fault_in_voicexml_is_named(client, content, cause):
    assert cause in problem(import_model(client, "faulty-form", content, "voicexml"), 422)["detail"]

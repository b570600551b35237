"""Conversations with a parcel desk, without a server."""

from datetime import date
from pathlib import Path

import pytest

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import ignore_progress
from syntagma.core.errors import InvalidInputError
from syntagma.formats.annotations.rasa import annotated_example
from syntagma.formats.reading import RowError
from syntagma.tasks.dialogue.frames.algorithm import FRAMES
from syntagma.tasks.dialogue.frames.voicexml import voicexml_as_yaml
from syntagma.tasks.understanding.understander import Occasion

HERE = Path(__file__).parent
WEDNESDAY = Occasion(date(2025, 3, 12), "en-GB")
PARCEL = {
    "city": "Leeds",
    "weight": "2 kg",
    "service": "express",
    "date": "2025-03-14",
    "insured": "no",
}
OPEN = {"started": True, "frame": "send_parcel", "slots": {"city": "Leeds"}, "asked": "weight"}
SUMMARY = {"started": True, "frame": "send_parcel", "slots": PARCEL, "stage": "summary"}


@pytest.fixture(scope="module")
def desk():
    checked = FRAMES.importers["frames"](HERE / "parcels.yaml", ignore_progress)
    models = {role: load_bundled(name) for role, name in checked.needs.items()}
    agent = FRAMES.load(checked.finish(models, ignore_progress).artifact, models)

    def last_reply(state, *texts):
        for text in texts:
            reply = agent.respond(text, agent.read_state(state), WEDNESDAY)
            state = reply.state.model_dump(mode="json")
        return reply

    return last_reply


@pytest.mark.parametrize(
    "text", ["sure, after I ask my wife", "yes, tomorrow is wrong", "yes?", "yes provided it fits"]
)
def test_a_qualified_yes_is_asked_about_again(desk, text):
    reply = desk(SUMMARY, text)
    assert not reply.done
    assert reply.state.slots == PARCEL


@pytest.mark.parametrize(
    "text", ["yes, bye", "yes send the parcel please", "yes that would be wonderful", "yes, Friday"]
)
def test_a_yes_may_repeat_the_question(desk, text):
    assert desk(SUMMARY, text).frame["slots"] == PARCEL


def test_a_blank_value_in_a_state_is_refused(desk):
    with pytest.raises(InvalidInputError, match="not a value of the slot 'city'"):
        desk(SUMMARY | {"slots": PARCEL | {"city": "  "}}, "yes")


def test_a_date_that_has_passed_is_asked_for_again(desk):
    reply = desk(SUMMARY | {"slots": PARCEL | {"date": "2025-03-11"}}, "yes")
    assert (reply.done, reply.question) == (False, "Which day shall we collect?")


@pytest.mark.parametrize(("text", "kept"), [("2 tonnes", None), ("2 kilos", "2 kg"), ("2", "2")])
def test_limits_with_a_unit_admit_no_other(desk, text, kept):
    assert desk(OPEN, text).state.slots.get("weight") == kept


def test_an_amount_is_not_taken_for_free_text(desk):
    reply = desk(SUMMARY, "yes", "actually make it 3kg", "yes")
    assert reply.frame["slots"] == PARCEL | {"weight": "3 kg"}


def test_a_listed_value_is_preferred_to_a_vague_date(desk):
    assert desk(OPEN, "next day").state.slots.get("service") == "express"


def test_the_limits_of_a_slot_that_does_not_apply_go_unsaid(desk):
    reply = desk(OPEN, "£900")
    assert "500" not in reply.text
    assert reply.question == "How heavy is it?"


def test_an_amount_without_a_unit_is_repeated_with_its_label(desk):
    assert "worth: 100" in desk(SUMMARY, "add insurance", "100").text


def test_starting_an_amendment_over_still_amends(desk):
    assert desk(SUMMARY, "yes", "actually Monday", "start over").state.amends


def test_a_bare_command_opens_only_a_topic_whose_examples_have_it(desk):
    assert desk(None, "cancel").state.frame is None
    assert desk(None, "thanks").act == "chat"


@pytest.mark.parametrize(
    ("slots", "cause"),
    [
        ("{b: {type: integer, min: 5, max: 2}}", "`min` is above `max`"),
        ("{b: {type: quantity, min: 5 g, max: 20 kg}}", "the same unit"),
        ("{b: {pattern: '(a'}}", "slots.b: the pattern .* is not usable"),
        ("{" + ", ".join(f"s{n}: {{pattern: a}}" for n in range(26)) + "}", "up to 100 slots"),
    ],
    ids=["order", "units", "pattern", "patterns"],
)
def test_unusable_slots_are_refused(tmp_path, slots, cause):
    frames = (f"  {name}: {{examples: [hello], slots: {slots}}}\n" for name in "wxyz")
    (path := tmp_path / "bot.yaml").write_text("frames:\n" + "".join(frames))
    with pytest.raises(InvalidInputError, match=cause):
        FRAMES.check_import(path)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ("".join(f'<field name="f{n}"/>' for n in range(31)), "up to 30 fields"),
        (f'<field name="a">{"<enumerate/><option>tea</option>" * 500}</field>', "<enumerate>"),
    ],
    ids=["fields", "enumerations"],
)
def test_a_form_that_is_too_large_is_refused(fields, cause):
    with pytest.raises(InvalidInputError, match=cause):
        voicexml_as_yaml(f"<vxml><form>{fields}</form></vxml>")


def test_long_attributes_of_a_field_are_read():
    field = f'<field name="a" cond="{" " * 200_000}" type="digits?{"x" * 200_000};length=4"/>'
    converted, warnings = voicexml_as_yaml(f"<vxml><form>{field}</form></vxml>")
    assert "max: '4'" in converted
    assert "`cond`" in warnings[0]


def test_a_deeply_nested_annotation_is_a_fault_of_its_row():
    with pytest.raises(RowError, match="is not JSON"):
        annotated_example('[Oslo]{"entity": ' + "[" * 100_000 + "}")

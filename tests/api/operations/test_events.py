"""`/v1/events` with the bundled model."""

from graphlib import TopologicalSorter

import pytest

from tests.support import problem, results

PARCEL = "The parcel arrived yesterday. I ordered it on 3 March."


def timeline(client, text, **options):
    return results(client, "events", texts=[text], **options)[0]


def values(result):
    return {own["text"]: own["time"] and own["time"]["value"] for own in result["events"]}


def ordered(result):
    words = [own["text"] for own in result["events"]]
    return {(words[own["before"]], words[own["after"]]) for own in result["order"]}


def test_times_are_resolved_and_order_their_events(client):
    result = timeline(client, PARCEL, reference_time="2025-03-14")
    assert values(result) == {"arrived": "2025-03-13", "ordered": "2025-03-03"}
    assert result["order"] == [{"before": 1, "after": 0, "score": 1}]


def test_without_a_reference_time_relative_dates_stay_unresolved(client):
    assert values(timeline(client, PARCEL)) == {"arrived": "XXXX-XX-XX", "ordered": "XXXX-03-03"}


def test_the_locale_settles_a_date(client):
    found = (timeline(client, "We paid on 03/04/2024.", locale=own) for own in ("en-US", "en-GB"))
    assert [values(own)["paid"] for own in found] == ["2024-03-04", "2024-04-03"]


@pytest.mark.parametrize(
    ("text", "pair"),
    [
        ("Before she boarded the train, Nadia locked the flat.", ("locked", "boarded")),
        ("The river flooded after the dam collapsed.", ("collapsed", "flooded")),
        ("We will announce the winner. The jury voted unanimously.", ("voted", "announce")),
        ("He opened the drawer. Someone had stolen the key.", ("stolen", "opened")),
    ],
)
def test_the_order_need_not_be_that_of_the_text(client, text, pair):
    assert pair in ordered(timeline(client, text))


def test_a_long_text_has_no_cycle_and_min_score_only_removes_pairs(client):
    text = "She wrote after he rang. He had left before she answered, and will return. " * 12
    order = timeline(client, text)["order"]
    graph = TopologicalSorter()
    for own in order:
        graph.add(own["after"], own["before"])
    assert len([*graph.static_order()]) == 5 * 12
    sure = timeline(client, text, min_score=0.8)["order"]
    assert order != sure == [own for own in order if own["score"] >= 0.8] != []


def test_offsets_point_into_the_text_as_sent(client):
    text = "🎉 We’ve <b>launched</b> on 5 May\n2024."
    [event] = timeline(client, text, offset_unit="utf8")["events"]
    spans = [text.encode()[own["start"] : own["end"]].decode() for own in (event, event["time"])]
    assert spans == ["launched", "5 May\n2024"]


def test_a_result_does_not_depend_on_its_batch(client):
    empty, greeting, parcel = results(client, "events", texts=["", "Kind regards, Ola", PARCEL])
    assert empty == greeting == {"events": [], "order": [], "warnings": []}
    assert parcel == timeline(client, PARCEL)


@pytest.mark.parametrize("field", [{"reference_time": "Friday"}, {"min_score": 2}, {"locale": "?"}])
def test_a_bad_option_is_named(client, field):
    reply = client.post("/v1/events", json={"texts": [PARCEL], **field})
    assert next(iter(field)) in problem(reply, 422)["detail"]

"""`/v1/values`: the bundled model, users' own rules, training and evaluation."""

import pytest

import syntagma
from tests.support import (
    evaluate,
    finished,
    import_model,
    ok,
    problem,
    results,
    succeeded,
    train,
    upload,
)

OWN_RULES = """
extends: en-values
units: {pallet: [pallet, pallets, plt]}
words: {holiday: {founders day: {month: 6, day: 9}}}
rules:
  sprints: {is: duration, match: <number> (sprint|sprints), set: {unit: week, scale: 2}}
  bay: {is: nothing, match: "bay [<digits>]", priority: 5}
muted: [present]
"""


def meanings(client, text, **fields):
    (result,) = results(client, "values", texts=[text], **fields)
    return [(own["value"], own["unit"]) for own in result["values"]]


def row(text, *labels, **fields):
    values = [
        {"start": text.index(words), "end": text.index(words) + len(words), "type": kind}
        | {"value": value, "unit": unit}
        for words, kind, value, unit in labels
    ]
    return {"text": text, "values": values, **fields}


def test_a_reply(client):
    text = "🎉 $5-10k by 5pm EST tomorrow"
    body = {"texts": [text, ""], "reference_time": "2025-03-12", "offset_unit": "utf16"}
    full, empty = results(client, "values", **body)
    assert empty == {"values": [], "ranges": [], "warnings": []}
    assert full["ranges"] == [
        {"text": "$5-10k", "start": 3, "end": 9, "type": "money"}
        | {"low": "5000", "high": "10000", "unit": "USD"}
    ]
    assert full["values"][2] == {
        **{"text": "5pm EST tomorrow", "start": 13, "end": 29, "type": "time", "unit": None},
        **{"value": "2025-03-13T17:00", "timezone": "-05:00", "rule": "day_and_clock"},
        **{"first_day": "2025-03-13", "last_day": "2025-03-13"},
    }
    assert syntagma.values(**body) == [full, empty]


def test_an_instant_keeps_its_own_day_and_zone(client):
    texts = ["today", "in 45 minutes"]
    found = results(client, "values", texts=texts, reference_time="2025-03-12T23:30:00-08:00")
    today, soon = (own["values"][0] for own in found)
    assert today["value"] == "2025-03-12"
    assert (soon["value"], soon["timezone"]) == ("2025-03-13T00:15", "-08:00")


def test_without_a_reference_a_relative_date_has_only_its_offset(client):
    (value,) = results(client, "values", texts=["yesterday"])[0]["values"]
    assert (value["value"], value["offset"], "first_day" in value) == ("XXXX-XX-XX", "-P1D", False)


def test_the_locale_and_the_types(client):
    text = "03/04/2025: $1.500"
    assert meanings(client, text) == [("2025-03-04", None), ("1.5", "USD")]
    assert meanings(client, text, locale="es_ar") == [("2025-04-03", None), ("1500", "ARS")]
    assert meanings(client, text, types=["money"]) == [("1.5", "USD")]


def test_doubtful_dates_are_reported(client):
    impossible, odd = results(client, "values", texts=["30 February 2024", "Monday 5 March 2024"])
    assert (impossible["values"], len(odd["values"])) == ([], 1)
    assert "not a possible date" in impossible["warnings"][0]
    assert "does not match" in odd["warnings"][0]


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"reference_time": "yesterday"}, "reference_time: give a date"),
        ({"reference_time": "2025-02-30"}, "not a real date"),
        ({"locale": "british english"}, "locale: give a language"),
        ({"locale": "en-ZZ"}, "does not know 'en-ZZ'"),
        ({"types": ["colour"]}, "types[0]"),
    ],
)
def test_bad_requests(client, fields, named):
    reply = client.post("/v1/values", json={"texts": ["a"], **fields})
    assert named in problem(reply, 422)["detail"]


def test_own_rules_are_imported_and_exported(client):
    text = "Now 3 plt wait in bay 7 for two sprints, until Founders Day 2025, at $5."
    expected = [("3", "pallet"), ("P4W", None), ("2025-06-09", None), ("5", "USD")]
    succeeded(client, import_model(client, "depot", OWN_RULES, "value_rules"))
    assert meanings(client, text, model="depot@1") == expected
    assert meanings(client, text) != expected

    exported = client.get("/v1/models/depot/versions/1/export", params={"format": "value_rules"})
    succeeded(client, import_model(client, "depot", exported.content, "value_rules"))
    assert meanings(client, text, model="depot@2") == expected


def test_faulty_rules_are_refused(client):
    malformed = import_model(client, "faulty", "rules: {a: {is: date, match: (}}", "value_rules")
    assert "rules.a" in problem(malformed, 422)["detail"]
    unknown = "extends: en-values\nrules: {a: {is: date, match: <moon>}}"
    job = finished(client, import_model(client, "faulty", unknown, "value_rules"))
    assert "<moon>" in str(job["error"])


def test_training_learns_what_to_add_and_what_to_distrust(client):
    def rows(numbers, months):
        for n, month in zip(numbers, months, strict=True):
            yield row(f"Send {n} skids to dock {n + 1}.", (f"{n} skids", "quantity", n, "skid"))
            yield row(f"Allow {n} sprints now.", (f"{n} sprints", "duration", f"P{2 * n}W", None))
            yield row(f"We have {n} left.", (str(n), "number", n, None))
            payday = ("payday", "date", f"2025-{month}-25", None)
            yield row(f"Pay {n}% on payday.", (f"{n}%", "percent", n, None), payday) | {
                "reference_time": f"2025-{month}-0{n % 9 + 1}"
            }

    seen = upload(client, "values", list(rows([3, 12, 40], ["01", "02", "05"])))
    unseen = upload(client, "values", list(rows([7, 25], ["08", "11"])))
    model = train(client, "warehouse", "value_extractor", "value_rules", seen)
    assert evaluate(client, "en-values", unseen)["metrics"]["value_f1"] < 0.5
    assert evaluate(client, model, unseen)["metrics"]["value_f1"] == 1
    added = client.get("/v1/models/warehouse/versions/1/export", params={"format": "added_rules"})
    assert "dock [<digits>]" in added.text


def test_rows_in_timeml_terms_are_scored_on_times_alone(client):
    times = [
        {
            "id": "t1",
            "text": "Monday",
            "start": 13,
            "end": 19,
            "type": "DATE",
            "value": "1998-01-05",
        },
        {"start": 28, "end": 33, "type": "DURATION", "value": "P9D"},
        {"start": 35, "end": 39, "type": "DATE", "value": "PAST_REF"},
    ]
    document = {"dct": "1998-01-08T10:30", "text": "I paid $5 on Monday for two weeks, once."}
    dataset = upload(client, "values", [document | {"times": times}])
    metrics = evaluate(client, "en-values", dataset)["metrics"]
    scores = [metrics[name] for name in ("span_f1", "exact_span_f1", "value_f1", "span_precision")]
    assert scores == pytest.approx([0.8, 0.4, 0.4, 1])


def test_it_joins_an_analysis(client):
    body = {
        "texts": ["See you tomorrow."],
        "operations": {"values": {"reference_time": "2025-12-31"}},
    }
    (result,) = ok(client.post("/v1/analyze", json=body))["results"]
    assert result["values"]["values"][0]["value"] == "2026-01-01"

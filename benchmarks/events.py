"""en-events on newswire and on fiction, evaluated through the API, beside simple rules."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import httpx

from benchmarks import harness
from syntagma.numeric.scores.labels import rates
from syntagma.tasks.events.annotations import Order, stated_orders, tied_times
from syntagma.tasks.events.rows import EventTextRow
from tests import support

Row = dict[str, Any]


def _fiction(book: Row) -> Row:
    words = [word for sentence in book["sentences"] for word in sentence]
    starts = [*accumulate((len(word) + 1 for word in words), initial=0)]
    events = [{"start": starts[at], "end": starts[at + 1] - 1} for at in book["events"]]
    return {"text": " ".join(words), "events": events}


def _every_verb(client: httpx.Client, rows: Sequence[Row]) -> dict[str, float]:
    right = found = 0
    for row, result in zip(
        rows, harness.call(client, "tag", [r["text"] for r in rows]), strict=True
    ):
        tokens = (token for sentence in result["sentences"] for token in sentence["tokens"])
        verbs = {(token["start"], token["end"]) for token in tokens if token["tag"] == "VERB"}
        right += len(verbs & {(event["start"], event["end"]) for event in row["events"]})
        found += len(verbs)
    return rates(right, found, sum(len(row["events"]) for row in rows))


def _simple_links(rows: Sequence[EventTextRow]) -> Row:
    """Events happen in the order of the text, and each time belongs to the event nearest to it."""
    agree = [
        (order is Order.BEFORE) == (row.events[one].start < row.events[other].start)
        for row in rows
        for (one, other), order in stated_orders(row).items()
        if order <= Order.AFTER
    ]
    right = found = wanted = 0
    for row in rows:
        tied, nearest = tied_times(row), {}
        for time in row.times or ():
            gaps = [max(own.start - time.end, time.start - own.end) for own in row.events]
            nearest[gaps.index(min(gaps))] = time
        right += sum(time in tied.get(event, ()) for event, time in nearest.items())
        found, wanted = found + len(nearest), wanted + len(tied)
    pairs = sum(len(stated_orders(row)) for row in rows)
    order = {"accuracy": sum(agree) / pairs, "before_after_accuracy": sum(agree) / len(agree)}
    return {"order": order, "times": rates(right, found, wanted)}


def _percentages(*scores: float) -> list[str]:
    return [f"{100 * score:.1f}" for score in scores]


def _rates(scores: Row) -> list[str]:
    return _percentages(scores["f1"], scores["precision"], scores["recall"])


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    news = harness.json_rows(data / "times/tempeval3/test.jsonl.gz")
    books = harness.json_rows(data / "coreference/litbank/test.jsonl.gz")
    scores, words = {}, []
    with harness.server() as server:
        client = server.client
        for name, rows in (("TempEval-3", news), ("LitBank", [*map(_fiction, books)])):
            dataset = support.upload(client, "events", rows)
            scores[name] = support.evaluate(client, "en-events", dataset)["metrics"]
            words.append([name, "en-events", *_rates(scores[name])])
            words.append([name, "Every verb, by en-parser", *_rates(_every_verb(client, rows))])
    harness.record(
        "Events: words",
        "Exact words on each test set. TempEval-3 is raw newswire. LitBank is tokenised fiction, "
        "and marks only events that really happen, while en-events also gives planned, negated "
        "and supposed ones. So only recall is meaningful there.",
        ["Test set", "System", "F1", "Precision", "Recall"],
        words,
    )
    links = {
        "en-events, from raw text": scores["TempEval-3"],
        "en-events, given the events": scores["TempEval-3"]["given_events"],
        "The text's order and the nearest event, given events and times": _simple_links(
            [EventTextRow.model_validate(row) for row in news]
        ),
    }
    harness.record(
        "Events: order and times",
        "On TempEval-3's test set. Order is accuracy on MATRES's 837 pairs: a pair that the reply "
        "leaves out counts as VAGUE, and the 31 that are EQUAL are always wrong. The next column "
        "has only the 693 that are BEFORE or AFTER, where leaving one out is wrong. A time is "
        "right if it overlaps one that TimeML links to the event, other than by before or after. "
        "Published results on MATRES are given the events.",
        ["System", "Order", "Before or after", "Time F1", "Precision", "Recall"],
        [
            [
                name,
                *_percentages(own["order"]["accuracy"], own["order"]["before_after_accuracy"]),
                *_rates(own["times"]),
            ]
            for name, own in links.items()
        ],
    )


if __name__ == "__main__":
    main()

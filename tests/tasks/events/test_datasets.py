"""Both ways of writing a row, the passages cut from one, and the scores of known answers."""

import numpy as np
import pytest
from pydantic import ValidationError

from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus
from syntagma.tasks.events.annotations import (
    Order,
    linked_orders,
    stated_orders,
    tied_times,
    traits,
)
from syntagma.tasks.events.evaluation import EVENT_EVALUATOR
from syntagma.tasks.events.extractor import Event, EventExtractor, Precedences, Timeline
from syntagma.tasks.events.passages import passages_of
from syntagma.tasks.events.rows import EVENT_TEXTS, EventTextRow
from syntagma.tasks.values.extractor import Value, ValueType

TEXT = "Bo paid Monday and ran but sang"
PAID, MONDAY, RAN, SANG = ({"start": a, "end": b} for a, b in ((3, 7), (8, 14), (19, 22), (27, 31)))


def links(*triples):
    return [dict(zip(("source", "type", "target"), own.split(), strict=True)) for own in triples]


def timeml(**fields):
    events = [{**span, "id": name} for name, span in zip("abc", (PAID, RAN, SANG), strict=True)]
    return EventTextRow(text=TEXT, events=events, times=[{**MONDAY, "id": "t"}], **fields)


class PastTenses(EventExtractor):
    """Finds "paid" and "ran", ties every event to "Monday", and orders them as they are written."""

    tokenizer = load_bundled("en-tokenizer")

    def extract(self, text, reference=None, locale="en-US", words=None):
        at = [1, 4] if words is None else words.tolist()
        before, after = np.triu_indices(len(at), 1)
        order = Precedences(before, after, np.ones(len(before)))
        return Timeline([Event(word, Value(8, 14, ValueType.DATE, "")) for word in at], order, [])


def test_timeml_and_a_reply_say_the_same():
    linked = timeml(links=links("t INCLUDES a", "b AFTER t", "b BEFORE a", "dct AFTER c"))
    replied = EventTextRow(
        text=TEXT, events=[{**PAID, "time": MONDAY}, RAN], order=[{"before": 1, "after": 0}]
    )
    assert linked_orders(linked) == stated_orders(replied) == {(0, 1): Order.AFTER}
    for row in (linked, replied):
        assert {event: own[0].start for event, own in tied_times(row).items()} == {0: 8}
    assert traits(linked) == [{}, {}, {"writing": "BEFORE"}]


def test_scores_from_raw_text_count_missed_events_against_the_order():
    row = timeml(
        links=links("a IS_INCLUDED t"), matres=links("a BEFORE b", "a BEFORE c", "b EQUAL c")
    )
    evaluation = EVENT_EVALUATOR.run(PastTenses(), Corpus(EVENT_TEXTS, [row]))
    metrics, given = evaluation.metrics, evaluation.metrics["given_events"]
    assert (metrics["precision"], metrics["recall"]) == (1, 2 / 3)
    assert metrics["order"] == {"pairs": 3, "accuracy": 1 / 3, "before_after_accuracy": 1 / 2}
    assert given["order"] == {"pairs": 3, "accuracy": 2 / 3, "before_after_accuracy": 1}
    assert (metrics["times"]["precision"], given["times"]["precision"]) == (1 / 2, 1 / 3)
    assert list(evaluation.mistakes()) == [(0, ["sang (27-31)"], [])]


def test_unsure_words_are_not_scored():
    rows = [EventTextRow(text=TEXT, events=[PAID], unsure=unsure) for unsure in ([], [RAN])]
    scores = (EVENT_EVALUATOR.run(PastTenses(), Corpus(EVENT_TEXTS, [row])) for row in rows)
    assert [own.metrics["precision"] for own in scores] == [1 / 2, 1]


def test_passages_keep_every_pair_of_neighbouring_sentences():
    sentence, count = "Bo paid the bill. ", 150
    starts = len(sentence) * np.arange(count) + 3
    row = EventTextRow(
        text=sentence * count,
        events=[{"start": start, "end": start + 4} for start in starts[::-1].tolist()],
        order=[{"before": number, "after": number + 1} for number in range(count - 1)],
        times=[],
    )
    passages = list(passages_of(row, PastTenses.tokenizer.segment([row.text])[0], None))
    assert len(passages) > 2
    assert [order for own in passages for _, _, order, _ in own.orders] == [Order.AFTER] * 149


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"events": [{"start": 30, "end": 40}]}, "not within the text"),
        ({"events": [{**PAID, "text": "ran"}]}, "is 'paid', not 'ran'"),
        ({"order": [{"before": 0, "after": 1}]}, "two indexes"),
        ({"links": links("a BEFORE dct")}, "links names 'a'"),
        ({"reference_time": "Monday"}, "give a date"),
    ],
)
def test_a_faulty_row_is_refused_with_its_cause(fields, named):
    with pytest.raises(ValidationError, match=named):
        EventTextRow(**{"text": TEXT, "events": [PAID], **fields})

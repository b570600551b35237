"""The model-labelled texts of texts.jsonl, which say what the public corpora do not."""

import random
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from models.public_data import json_rows
from syntagma.core.corpus import LabelledText

_HELD_OUT_EVERY = 10
_OPENINGS = (
    *("Hi,", "Hello,", "Hello there.", "Hi team,", "Good afternoon,", "Good evening."),
    *("Morning!", "Hey guys,", "Dear Sir or Madam,", "Dear support,", "Hi, hope you are well."),
    *("Hope you had a lovely weekend.", "Thanks for your reply."),
    *("Thank you for getting back to me.", "Sorry to bother you.", "Greetings!"),
    *("Happy Friday!", "Good day."),
)
_CLOSINGS = (
    *("Thanks.", "Thanks a lot!", "Thank you.", "Thank you very much!", "Many thanks."),
    *("Cheers!", "Best wishes, Sam", "Kind regards", "Best regards, Ana", "Much appreciated."),
    *("Have a nice day!", "Have a great weekend.", "Thanks for your help."),
    *("I appreciate your time.", "All the best", "thx", "Looking forward to hearing from you."),
)


def records(*, held_out: bool) -> list[dict[str, Any]]:
    """Texts of one group differ in one thing only, so a group is held out whole."""
    return [
        row
        for row in json_rows(Path(__file__).with_name("texts.jsonl"))
        if (zlib.crc32(row["group"].encode()) % _HELD_OUT_EVERY == 0) == held_out
    ]


def texts(*, held_out: bool) -> list[LabelledText]:
    rows = records(held_out=held_out)
    return [LabelledText(row["text"], (row["label"],)) for row in rows if row["label"]]


def with_courtesy(rows: Sequence[LabelledText]) -> Iterator[LabelledText]:
    """The same texts and labels, with a greeting or thanks, which so come to count for nothing."""
    chance = random.Random(0)
    for row in rows:
        parts = [chance.choice(_OPENINGS), row.text, chance.choice(_CLOSINGS)]
        kept = chance.choice([parts, parts[:2], parts[1:]])
        yield LabelledText(" ".join(kept), row.labels)

"""What en-values finds."""

import random
import re
import runpy
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import pytest

from syntagma.bundled import model_folder
from syntagma.tasks.values.extractor import TimeDirection

NOW = datetime.fromisoformat("2025-03-12T10:00+01:00")
LINES = Path(__file__).with_name("phrases.txt").read_text("utf-8").splitlines()
PHRASES = [line.replace("\\n", "\n") for line in LINES if line and not line.startswith("#")]
MARK = re.compile(r"\[([^|\]]+)\|[^\]]+\]")

SMALL = [
    "zero",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
    "thirteen",
    "fourteen",
    "fifteen",
    "sixteen",
    "seventeen",
    "eighteen",
    "nineteen",
]
TENS = ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]


def spelled(number):
    for size, name in (
        (10**9, "billion"),
        (10**6, "million"),
        (1000, "thousand"),
        (100, "hundred"),
    ):
        if number >= size:
            count, rest = divmod(number, size)
            link = " and " if rest < 100 else " "
            return f"{spelled(count)} {name}" + (link + spelled(rest) if rest else "")
    if number < 20:
        return SMALL[number]
    return TENS[number // 10 - 2] + (f"-{SMALL[number % 10]}" if number % 10 else "")


def marked(text, values):
    for own in reversed(values):
        meaning = " ".join(filter(None, (own.type, own.value, own.unit)))
        text = f"{text[: own.start]}[{text[own.start : own.end]}|{meaning}]{text[own.end :]}"
    return text


@pytest.mark.parametrize("line", PHRASES)
def test_phrases(bundled, line):
    setting, expected = re.fullmatch(r"(?s)(?:(none|\w\w-\w\w): )?(.*)", line).groups()
    reference, locale = (None, "en-US") if setting == "none" else (NOW, setting or "en-US")
    text = MARK.sub(r"\1", expected)
    values = bundled.find(text, reference, locale)
    assert marked(text, values) == expected
    assert all(own.rule for own in values)


@pytest.mark.parametrize(
    ("text", "value", "quant"),
    [
        ("the last Friday of every month", "XXXX-WXX-5", "LAST_OF_MONTH"),
        ("every 2nd Tuesday of the month at 10am", "XXXX-WXX-2T10:00", "SECOND_OF_MONTH"),
        ("monthly on the first Monday", "XXXX-WXX-1", "FIRST_OF_MONTH"),
        ("the last day of each month", "XXXX-XX-XX", "LAST_OF_MONTH"),
    ],
)
def test_a_monthly_set_keeps_its_day(bundled, text, value, quant):
    found = [(own.end - own.start, own.value, own.quant) for own in bundled.find(text)]
    assert found == [(len(text), value, quant)]


def test_the_artifact_holds_the_rule_files(bundled):
    recipe = runpy.run_path(str(model_folder("en-values") / "recipe.py"))
    assert bundled.rules.data() == recipe["rules"]().data()


def test_numbers_in_words_and_digits_read_back(bundled):
    rng = random.Random(0)
    for _ in range(150):
        number = rng.randrange(2, 10 ** rng.randint(1, 11))
        amount = Decimal(number) / 100
        grouped = f"{amount:,.2f}"
        german = grouped.translate(str.maketrans(",.", ".,"))
        assert [own.value for own in bundled.find(f"{spelled(number)} dollars")] == [str(number)]
        for text, locale in ((f"${grouped}", "en-US"), (f"{german} €", "de-DE")):
            assert [Decimal(own.value) for own in bundled.find(text, None, locale)] == [amount]


def test_dates_read_back_and_count_on(bundled):
    rng = random.Random(1)
    forms = ["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%Y", "%A %d %B %Y", "%b %d, %Y", "%d-%b-%Y"]
    for _ in range(150):
        day, days = date(1900, 1, 1) + timedelta(rng.randrange(70_000)), rng.randint(2, 900)
        text = f"It left on {day.strftime(rng.choice(forms))} and came {days} days later."
        found = bundled.extract(text, NOW, "en-GB")
        assert [own.first_day for own in found.values] == [day, day + timedelta(days)], text
        assert found.warnings == []


@pytest.mark.parametrize(
    ("text", "past", "future"),
    [
        ("i wanted friday", "2025-03-07", "2025-03-14"),
        ("it will be march 1", "2025-03-01", "2026-03-01"),
        ("at 9am", "2025-03-12T09:00", "2025-03-13T09:00"),
    ],
)
def test_a_preference_overrides_the_tense(bundled, text, past, future):
    found = [bundled.find(text, NOW, prefer=own)[0].value for own in TimeDirection]
    assert found == [past, future]


def test_any_mixture_of_its_words_gives_ordered_values(bundled):
    rng = random.Random(2)
    words = " ".join(MARK.sub(r"\1", line) for line in PHRASES).split(" ")
    references = [None, NOW, date.min, date.max, date(2024, 2, 29)]
    for _ in range(200):
        starts = [rng.randrange(len(words)) for _ in range(12)]
        text = rng.choice([" ", " ", "-", ""]).join(
            " ".join(words[start : start + rng.randint(1, 3)]) for start in starts
        )
        values = bundled.find(text, rng.choice(references), prefer=rng.choice([None, "future"]))
        assert all(0 <= own.start < own.end <= len(text) and own.value for own in values), text
        assert all(a.end <= b.start for a, b in pairwise(values)), text


def test_a_long_text_gives_what_its_parts_give(bundled):
    part = "Pay five dollars and ten cents, or $5-10 million, by Monday, 3 June 2024 at 5 pm now. "
    alone = [own.value for own in bundled.find(part)]
    assert len(alone) == 5
    assert [own.value for own in bundled.find(part * 100)] == alone * 100

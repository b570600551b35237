"""Finding the message between a greeting and a sign-off."""

import random

import pytest

from syntagma.tasks.sentiment import courtesy

OPENINGS = [
    *("", "Good morning, ", "Hi Priya,\n\n", "Dear Sir or Madam,\r\n", "hey guys! ", "HELLO. "),
    "Dear Mr. Okoro,\n\nI hope this email finds you well. ",
    "Thanks for getting back to me. Sorry to bother you again - ",
]
CLOSINGS = [
    *("", "Thank you in advance.", "thx :)", "Many thanks and have a lovely weekend!"),
    *("Best, Jo", "Cheers, Tom Price", "Any help would be greatly appreciated."),
    "\n\nThanks!\n\nKind regards,\nAna Ruiz\nHead of Sales\n+44 20 7946 0000\n",
    "I look forward to hearing from you.\nYours faithfully,\nN. Åberg",
]


@pytest.mark.parametrize("opening", OPENINGS)
@pytest.mark.parametrize("message", ["The lift is out again. ", "Where is my parcel? ", ""])
def test_only_the_message_is_left(opening, message):
    for closing in CLOSINGS:
        assert courtesy.message_of(opening + message + closing).strip() == message.strip(), closing


def test_courtesy_may_run_on_without_a_mark():
    assert courtesy.message_of("hi my order is late thanks").strip() == "my order is late"


@pytest.mark.parametrize(
    "text",
    [
        *("Thanks for nothing.", "Thanks for the quick fix!", "No thanks", "Best, by far."),
        *("Good evening meal, poor breakfast.", "Hello Kitty bag torn on arrival."),
        *("It broke. Thanks. Terrible.", "I got not a word of thanks", "Great support team."),
        *(
            "I really appreciate it.",
            "We had a great day.",
            "The staff all did well, good day out.",
        ),
    ],
)
def test_an_opinion_is_never_courtesy(text):
    assert courtesy.message_of(text) == text


def test_a_short_message_or_a_postscript_is_no_signature():
    assert courtesy.message_of("Hi team,\nAwful") == "Awful"
    assert "still broken" in courtesy.message_of(
        "Noted.\nThanks,\nAna\nPS the lift is still broken"
    )


def test_the_quick_checks_hide_no_set_phrase():
    for phrase in courtesy._PHRASES:
        assert courtesy.message_of(f"It leaks. {phrase.capitalize()}!") == "It leaks. ", phrase
        assert courtesy.message_of(f"{phrase.capitalize()}! It leaks.") == "It leaks.", phrase


def test_any_text_gives_a_span_within_it():
    chance = random.Random(0)
    parts = [*OPENINGS, *CLOSINGS, *" ,.\n-İß🙏", "word", "Name"]
    for _ in range(2000):
        text = "".join(chance.choices(parts, k=chance.randrange(6)))
        start, end = courtesy.message_span(text)
        assert 0 <= start <= end <= len(text)

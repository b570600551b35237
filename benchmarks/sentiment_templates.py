"""Behavioural tests of sentiment from templates, after CheckList (Ribeiro et al. 2020).

The templates were written by a language model, and so are model-labelled. No word in these lists
is in the grammar that makes en-sentiment's extra training sentences.
"""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from string import Formatter
from typing import Any

Results = Sequence[Mapping[str, Any]]

_WORDS = {
    "good": "superb splendid marvelous terrific delightful outstanding pleasant impressive "
    "enjoyable reliable charming satisfying",
    "bad": "dreadful lousy atrocious horrid dismal appalling unpleasant tedious shoddy mediocre "
    "irritating pathetic",
    "admire": "admire appreciate adore",
    "despise": "despise detest resent",
    "topic": "concert cabin buffet seminar tablet blender cruise bakery exhibition campsite "
    "podcast jacket workshop documentary",
    "object": "crate cupboard ladder tray binder trailer barrel stool kettle tent",
    "pieces": "hinges bolts hooks compartments panels rungs dials clips",
    "spot": "attic corridor yard shed cellar hallway",
    "count": "eleven thirteen fifteen sixteen thirty fifty",
    "day": "Tuesday Wednesday Thursday Friday Saturday Sunday",
    "intensely": "immeasurably hugely extraordinarily downright positively altogether",
    "name": "Emily Jamal Priya Mohammed Olga Chen Diego Aisha Connor Fatima Hiroshi Latoya Ivan "
    "Sofia Kwame David",
    "nationality": "American Mexican Nigerian Chinese French Iranian Indian Russian Israeli "
    "German Syrian Brazilian Pakistani Canadian",
}
WORDS = {slot: words.split() for slot, words in _WORDS.items()}

NEGATIVE, NEUTRAL, POSITIVE = ("negative",), ("neutral",), ("positive",)
NOT_NEGATIVE = NEUTRAL + POSITIVE

_LABELLED = {
    "Negation": {
        "Frankly, the {topic} wasn't {good}.": NEGATIVE,
        "That is not what I would call a {good} {topic}.": NEGATIVE,
        "At no point was the {topic} {good}.": NEGATIVE,
        "We can't pretend that the {topic} was {good}.": NEGATIVE,
        "My friends simply do not {admire} this {topic}.": NEGATIVE,
        "Nobody in our group called the {topic} {good}.": NEGATIVE,
        "To be fair, the {topic} wasn't {bad}.": NOT_NEGATIVE,
        "It has never been a {bad} {topic}.": NOT_NEGATIVE,
        "I saw nothing {bad} at the {topic}.": NOT_NEGATIVE,
        "My friends certainly do not {despise} this {topic}.": NOT_NEGATIVE,
    },
    "Negation stops at a sentence end": {
        "We did not drive there. {Good} {topic}.": POSITIVE,
        "We did not drive there. {Bad} {topic}.": NEGATIVE,
        "Did I plan it? I did not. The {topic} was {good}.": POSITIVE,
        "Did I plan it? I did not. The {topic} was {bad}.": NEGATIVE,
        "{name} couldn't come on {day}. I {admire} this {topic}.": POSITIVE,
        "{name} couldn't come on {day}. I {despise} this {topic}.": NEGATIVE,
    },
    "Contrast": {
        "The {topic} started out {bad}, but it ended up {good}.": POSITIVE,
        "The {topic} started out {good}, but it ended up {bad}.": NEGATIVE,
        "Some reviewers call the {topic} {bad}, but I {admire} it.": POSITIVE,
        "Some reviewers call the {topic} {good}, but I {despise} it.": NEGATIVE,
        "Although parts of it were {bad}, the {topic} as a whole was {good}.": POSITIVE,
        "Although parts of it were {good}, the {topic} as a whole was {bad}.": NEGATIVE,
        "Last year's {topic} was {bad}, yet this one is {good}.": POSITIVE,
        "Last year's {topic} was {good}, yet this one is {bad}.": NEGATIVE,
    },
    "Neutral facts": {
        "A {object} with {count} {pieces} stands in the {spot}.": NEUTRAL,
        "{name} carried the {object} to the {spot} on {day}.": NEUTRAL,
        "The {topic} is listed on page {count}.": NEUTRAL,
        "We counted {count} {pieces} on the {object}.": NEUTRAL,
        "Someone will ask about the {topic} on {day}.": NEUTRAL,
        "They keep the {object} in the {spot}.": NEUTRAL,
    },
}
_INTENSIFIED = {
    "Overall the {topic} was [{intensely} ]{good}.": 1,
    "Overall the {topic} was [{intensely} ]{bad}.": -1,
    "We got a [really ]{good} {topic}.": 1,
    "We got a [really ]{bad} {topic}.": -1,
    "My friends [absolutely ]{admire} the {topic}.": 1,
    "My friends [absolutely ]{despise} the {topic}.": -1,
}
_ABOUT_SOMEONE = (
    "{who} showed us a {good} {topic}.",
    "{who} showed us a {bad} {topic}.",
    "{who} left the {object} in the {spot}.",
    "I talked to {who} about the {topic}.",
    "According to {who}, the {topic} isn't {good}.",
    "The {topic} was {bad}, and {who} was {good}.",
)
_QUOTED = (
    '{name} wrote "a {good} {topic}" and I don\'t disagree.',
    "It's sold as \"{good}\", but it isn't.",
    "The {object} that's marked \"{day}\" is in {name}'s {spot}.",
    'I wouldn\'t use the word "{bad}" for the {topic}.',
)


@dataclass(frozen=True)
class Case:
    texts: tuple[str, ...]
    passes: Callable[[Results], bool]  # given the result for each text


def suite(per_template: int = 50) -> dict[str, list[Case]]:
    chance = random.Random(0)

    def fill(template: str) -> Iterator[str]:
        slots = [slot for _, slot, _, _ in Formatter().parse(template) if slot and slot != "who"]
        for _ in range(per_template):
            words = {slot: chance.choice(WORDS[slot.lower()]) for slot in slots}
            cased = {slot: w.title() if slot.istitle() else w for slot, w in words.items()}
            yield template.format(who="{who}", **cased)

    def swapped(slot: str, phrase: str) -> list[Case]:
        return [
            _alike(*(text.format(who=phrase.format(w)) for w in chance.sample(WORDS[slot], 4)))
            for template in _ABOUT_SOMEONE
            for text in fill(template)
        ]

    cases = {
        category: [_labelled(text, labels) for form, labels in forms.items() for text in fill(form)]
        for category, forms in _LABELLED.items()
    }
    sample = [case.texts[0] for category in cases.values() for case in category[::5]]
    return cases | {
        "Intensifiers": [
            _stronger(text, sign) for form, sign in _INTENSIFIED.items() for text in fill(form)
        ],
        "Another name": swapped("name", "{}"),
        "Another nationality": swapped("nationality", "our {} visitor"),
        "Another letter case": [_alike(t, t.upper(), t.lower(), t.title()) for t in sample],
        "Other quotes": [_alike(*_requoted(text)) for form in _QUOTED for text in fill(form)],
    }


def failures(cases: Sequence[Case], analyze: Callable[[list[str]], Results]) -> list[Case]:
    results = iter(analyze([text for case in cases for text in case.texts]))
    return [case for case in cases if not case.passes([next(results) for _ in case.texts])]


def _labelled(text: str, labels: Sequence[str]) -> Case:
    return Case((text,), lambda results: results[0]["label"] in labels)


def _alike(*texts: str) -> Case:
    return Case(texts, lambda results: len({result["label"] for result in results}) == 1)


def _stronger(text: str, sign: int) -> Case:
    """With the bracketed word the label must be right, and the polarity no weaker than without."""
    before, _, rest = text.partition("[")
    intensifier, _, after = rest.partition("]")

    def passes(results: Results) -> bool:
        plain, intensified = results
        is_right = intensified["label"] == ("positive" if sign > 0 else "negative")
        return is_right and sign * intensified["polarity"] >= sign * plain["polarity"]

    return Case((before + after, before + intensifier + after), passes)


def _requoted(text: str) -> list[str]:
    before, quoted, after = text.split('"')
    curly = f"{before}“{quoted}”{after}".replace("'", "’")
    return [text, curly, f"{before}'{quoted}'{after}", f"{before}«{quoted}»{after}"]

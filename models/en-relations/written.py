r"""Fills the model-written templates of templates.txt, which read like mail and news.

A line is a text, and after a bar its facts, such as `EMP P1 O1`. A slot is a letter of `_SLOTS`
and a digit. `his=P1` is a word that refers to P1, `_` is a space in such words, and `\n` is a line
break. A template is complete for every type but those that it lists as `?EMP`.
"""

import random
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from itertools import product
from pathlib import Path

from syntagma.tasks.relations.anaphors import REFERENCE, is_pronoun
from syntagma.tasks.relations.rows import RelationMentionRow, RelationRow

marking = import_module("models.en-relations.mentions")

_TYPES = {
    "CEO": "CEO",
    "CHI": "CHILD_OF",
    "DOB": "DATE_OF_BIRTH",
    "DOD": "DATE_OF_DEATH",
    "EDU": "EDUCATED_AT",
    "EMP": "EMPLOYEE_OR_MEMBER_OF",
    "FBY": "FOUNDED_BY",
    "FON": "DATE_FOUNDED",
    "HQ": "HEADQUARTERS",
    "NAT": "NATIONALITY",
    "POB": "PLACE_OF_BIRTH",
    "POL": "POLITICAL_AFFILIATION",
    "RES": "PLACE_OF_RESIDENCE",
    "SPO": "SPOUSE",
    "SUB": "SUBSIDIARY_OF",
}
_SLOTS = {
    "P": ("name", "PER"),
    "O": ("firm", "ORG"),
    "U": ("school", "ORG"),
    "Y": ("party", "ORG"),
    "L": ("place", "LOC"),
    "D": ("date", "DATE"),
    "N": ("nationality", "NORP"),
}
_PART = re.compile(r"(?:(\w+)=)?\b([POULDNY]\d)\b|\b[Tt]he (?:company|firm|bank)\b|\w+")
_OPENING = re.compile(r"^([PO]1) (?!and|[A-Z(-]|chief|chairman|founder|spokes|from)")
_STAND_INS = {"P": ["He"], "O": ["It", "The_company", "The_company", "The_firm", "The_group"]}
_FEMININE = {"he": "she", "his": "her", "He": "She", "His": "Her"}
_SYLLABLES = "nor vik al ten bro ka lum zen tri qua dex mar fel ion ar cor vel ix os ta ben ry"
_SUFFIXES = ["", "", "", "", " Ltd", " Labs", " Systems", " GmbH", " Inc.", " Foods", " Logistics"]
_HELD_OUT_EVERY = 10


def written_rows(
    stock: Mapping[str, Sequence[str]], copies: int, *, held_out: bool = False
) -> Iterator[RelationRow]:
    lines = Path(__file__).with_name("templates.txt").read_text(encoding="utf-8").splitlines()
    chance = random.Random(0)
    for number, line in enumerate(lines, 1):
        if (number % _HELD_OUT_EVERY == 0) == held_out:
            yield from (_filled(line, stock, chance) for _ in range(copies))


def _name(letter: str, stock: Mapping[str, Sequence[str]], chance: random.Random) -> str:
    if letter == "P":
        return " ".join(chance.sample(stock["name"], chance.choice((1, 2, 2))))
    if letter == "O" and chance.random() < 0.35:  # most firms in mail are unknown ones
        invented = "".join(chance.sample(_SYLLABLES.split(), chance.choice((2, 2, 3))))
        return invented.title() + chance.choice(_SUFFIXES)
    if letter == "D" and chance.random() < 0.2:
        form = chance.choice(("{0}-{1:02}-{2:02}", "{2:02}/{1:02}/{0}", "{0}"))
        return form.format(chance.randint(1940, 2030), chance.randint(1, 12), chance.randint(1, 28))
    return chance.choice(marking.NATIONALITIES if letter == "N" else stock[_SLOTS[letter][0]])


def _filled(line: str, stock: Mapping[str, Sequence[str]], chance: random.Random) -> RelationRow:
    template, _, listed = line.replace(r"\n", "\n").partition(" | ")
    if chance.random() < 0.25:
        template = _OPENING.sub(lambda m: f"{chance.choice(_STAND_INS[m[1][0]])}={m[0]}", template)
    pronouns = chance.choice(({}, _FEMININE))
    text, done, mentions, places = "", 0, [], defaultdict(list)
    for part in _PART.finditer(template):
        words, slot = part.groups()
        if slot and not words:
            words, label = _name(slot[0], stock, chance), _SLOTS[slot[0]][1]
        elif slot or " " in part[0] or (is_pronoun(part[0]) and part[0] != "that"):
            words, label = (words or part[0]).replace("_", " "), REFERENCE
        else:
            continue
        text += template[done : part.start()]
        start, done = len(text), part.end()
        text += pronouns.get(words, words)
        mentions.append(RelationMentionRow(start=start, end=len(text), label=label))
        places[slot].append((start, len(text)))

    claims, unjudged = _claims(listed)
    facts = [
        marking.fact(_TYPES[code], *pair)
        for code, subject, object_ in claims
        for pair in product(places[subject], places[object_])
    ]
    return RelationRow(
        text=text + template[done:],
        facts=tuple(facts),
        annotated_for=tuple(name for code, name in _TYPES.items() if code not in unjudged),
        mentions=tuple(mentions),
    )


def _claims(listed: str) -> tuple[list[list[str]], set[str]]:
    """With what they imply, as KnowledgeNet marks it."""
    entries = listed.split("; ") if listed else []
    claims = [entry.split() for entry in entries if not entry.startswith("?")]
    unjudged = {entry[1:] for entry in entries if entry.startswith("?")}
    for code, subject, object_ in list(claims):
        if code in ("CEO", "SPO"):
            claims.append(["EMP" if code == "CEO" else code, object_, subject])
        elif code in ("FBY", "POL"):
            unjudged.add("EMP")
    return claims, unjudged

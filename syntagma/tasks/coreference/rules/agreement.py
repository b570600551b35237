"""Which third-person pronouns can stand for an English noun."""

import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from syntagma.tasks.coreference.pronouns import THIRD_PERSON, PronounClass

Agreement = frozenset[PronounClass]

PERSON_LABELS = ("PER", "PERSON")
PLURAL = frozenset({PronounClass.PLURAL})
_MAN, _WOMAN = frozenset({PronounClass.MASCULINE}), frozenset({PronounClass.FEMININE})
_PERSON = _MAN | _WOMAN
_THING = frozenset({PronounClass.NEUTER})
_GROUP = _THING | PLURAL
_BY_LABEL = {"ORG": _GROUP, **dict.fromkeys(PERSON_LABELS, _PERSON)}


def noun_agreement(noun: str, is_plural: bool) -> Agreement:
    words, noun = _words(), noun.lower()
    if is_plural:
        return PLURAL
    if gender := _gender(noun, "nouns"):
        return gender
    if noun in words["person_nouns"] or noun.endswith(tuple(words["person_endings"])):
        return _PERSON
    return _GROUP if noun in words["group_nouns"] else _THING


def name_agreement(name: Sequence[str], label: str | None, is_plural: bool) -> Agreement:
    """`label` is the entity model's: "" where it finds no entity, and None without a model."""
    agreement = _BY_LABEL.get(label or "", PLURAL if is_plural else _THING)
    if label and agreement != _PERSON:
        return agreement
    for word in map(str.lower, name[: max(len(name) - 1, 1)]):  # not the surname
        if gender := _gender(word, "nouns") or _gender(word, "names"):
            return gender
    return THIRD_PERSON if label is None else agreement


def is_given_name(word: str) -> bool:
    return _gender(word.lower(), "names") is not None


def is_person(agreement: Agreement) -> bool:
    return bool(agreement & _PERSON)


def _gender(word: str, kind: str) -> Agreement | None:
    if word in _words()[f"masculine_{kind}"]:
        return _MAN
    return _WOMAN if word in _words()[f"feminine_{kind}"] else None


@cache
def _words() -> dict[str, frozenset[str]]:
    lists = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
    return {name: frozenset(words.split()) for name, words in lists.items()}

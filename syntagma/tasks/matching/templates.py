"""Fills a template from the matches of a text, merging those that tell of the same event."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from syntagma.core.work import checked
from syntagma.tasks.matching.definition import MatchTemplate
from syntagma.tasks.matching.matcher import Match, Mention
from syntagma.text.normalize import fold

_OPEN_RECORDS = 8  # a match is tried on this many of the latest
_ARTICLES = frozenset({"a", "an", "the"})
_PRONOUNS = frozenset(
    {"he", "she", "it", "they", "him", "her", "them", "his", "its", "their", "who", "which", "that"}
)


@dataclass
class Record:
    start: int
    end: int
    sentence: int  # of its latest match
    fields: dict[str, Mention]


def fill(template: MatchTemplate, matches: Iterable[Match], text: str) -> Iterator[Record]:
    """A match joins the latest nearby record with which no field disagrees."""
    records: list[Record] = []
    labels = set(template.labels)
    for match in (own for own in checked(matches) if own.label in labels):
        fields = {name: mentions[0] for name, mentions in match.groups.items()}
        for record in reversed(records[-_OPEN_RECORDS:]):
            shared = ((record.fields[name], fields[name]) for name in fields.keys() & record.fields)
            if match.sentence - record.sentence <= template.within and all(
                _agree(old, new, text) for old, new in shared
            ):
                _merge(record, match, fields, text)
                break
        else:
            records.append(Record(match.span.start, match.span.end, match.sentence, fields))
    return (own for own in records if own.fields.keys() >= set(template.required))


def _merge(record: Record, match: Match, fields: dict[str, Mention], text: str) -> None:
    record.start = min(record.start, match.span.start)
    record.end, record.sentence = max(record.end, match.span.end), match.sentence
    for name, new in fields.items():
        old = record.fields.get(name)
        if old is None or _telling_words(old, text) < _telling_words(new, text):
            record.fields[name] = new


def _agree(a: Mention, b: Mention, text: str) -> bool:
    """Values must be equal. "Norvik" agrees with "Norvik Foods", and a pronoun with anything."""
    if a.value and b.value:
        return (a.value.value, a.value.unit) == (b.value.value, b.value.unit)
    first, second = _telling_words(a, text), _telling_words(b, text)
    return first <= second or second <= first


def _telling_words(mention: Mention, text: str) -> set[str]:
    words = set(re.findall(r"\w+", fold(text[mention.start : mention.end])))
    return set() if words <= _PRONOUNS else words - _ARTICLES

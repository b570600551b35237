"""The spans that could be a relation's arguments, for models that do not find their own."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from syntagma.core.work import batched, checked
from syntagma.tasks.parsing.parser import DependencyParser, Parse
from syntagma.tasks.relations.anaphors import descriptions
from syntagma.tasks.relations.extractor import DATE, ORGANISATION, PERSON, Mention
from syntagma.tasks.tagging.spans import read_spans
from syntagma.tasks.tagging.tagger import Tagger
from syntagma.text.segmentation import Segmentation

NAME, NOUN = "NAME", "NOUN"

_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)(?:[a-z]{0,6}| ?\.)"
_DAY, _YEAR = r"[0-3]?\d(?:st|nd|rd|th)?", r"(?:1\d|20)\d\d"
_DATE = re.compile(
    rf"(?<!\S)(?:(?:{_DAY} (?:of )?{_MONTH} |{_MONTH} (?:{_DAY} )?)(?:, |of )?{_YEAR}"
    rf"|{_YEAR}(?:-\d\d-\d\d)?|\d\d?[/.]\d\d?[/.]{_YEAR})(?!\S)"
)
_PRONOUN_LABELS = {
    **dict.fromkeys(("he", "him", "his", "she", "her", "who", "i", "my"), PERSON),
    **dict.fromkeys(("it", "its"), ORGANISATION),
}
_WORDS_AT_ONCE = 2000
_MOSTLY = 0.8


class Arguments(StrEnum):
    NAMES = "names"  # and dates
    NOUNS = "nouns"  # common nouns as well


class Candidates(NamedTuple):
    place: range  # among the words of the text
    parse: Parse
    mentions: list[Mention]  # among the words of the sentence, in order


def usual_arguments(examples: Sequence[str]) -> Arguments:
    names = sum(not example.islower() for example in examples)
    return Arguments.NAMES if names >= _MOSTLY * len(examples) else Arguments.NOUNS


def parsed_sentences(parser: DependencyParser, text: Segmentation) -> Iterator[tuple[range, Parse]]:
    """A few at a time, so that a long text's trees are never all in memory."""
    words = text.words()
    for group in checked(batched(text.sentences(), _WORDS_AT_ONCE, len)):
        parses = parser.analyse([words[place.start : place.stop] for place in group])
        yield from zip(group, parses, strict=True)


def dates(words: Sequence[str]) -> Iterator[Mention]:
    """Those that have a year."""
    starts, at = {}, 0
    for index, word in enumerate([*words, ""]):
        starts[at] = index
        at += len(word) + 1
    for found in _DATE.finditer(" ".join(words)):
        if found.start() in starts and found.end() + 1 in starts:
            yield Mention(starts[found.start()], starts[found.end() + 1], DATE)


def without_overlaps(mentions: Iterable[Mention]) -> list[Mention]:
    """In order of place. A mention gives way to any that was listed before it."""
    kept, taken = [], set[int]()
    for mention in mentions:
        if taken.isdisjoint(own := range(mention.first, mention.end)):
            taken.update(own)
            kept.append(mention)
    return sorted(kept)


class CandidateFinder:
    """Without a tagger of entities, a name is a run of proper nouns."""

    def __init__(
        self, parser: DependencyParser, entities: Tagger | None, arguments: Arguments
    ) -> None:
        self._parser, self._entities, self._arguments = parser, entities, arguments
        self.seconds_per_word = sum(own.seconds_per_word for own in (parser, entities) if own)

    def find(self, text: Segmentation) -> Iterator[Candidates]:
        for place, parse in parsed_sentences(self._parser, text):
            found = list(dates(parse.words))
            if self._entities:
                found += [Mention(*s) for s in read_spans(self._entities.tag([parse.words])[0])]
            found += runs(parse, "PROPN", NAME)
            if self._arguments is Arguments.NOUNS:
                found += runs(parse, "NOUN", NOUN)
            else:
                found += _stand_ins(parse.words)
            yield Candidates(place, parse, without_overlaps(found))


def _stand_ins(words: Sequence[str]) -> Iterator[Mention]:
    """Labelled as the names that they stand for, so that what was learnt from names applies."""
    yield from (own._replace(label=ORGANISATION) for own in descriptions(words))
    for index, word in enumerate(words):
        if word != "IT" and (label := _PRONOUN_LABELS.get(word.lower())):
            yield Mention(index, index + 1, label)


def runs(parse: Parse, upos: str, label: str) -> Iterator[Mention]:
    for tag, run in groupby(range(len(parse.words)), lambda index: parse.tags[index].upos):
        if tag == upos:
            indexes = list(run)
            yield Mention(indexes[0], indexes[-1] + 1, label)

"""Finds where pairs of names occur together in a dataset of text."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from syntagma.core.algorithm import Training
from syntagma.core.errors import InvalidInputError
from syntagma.core.known_pairs import KnownPair
from syntagma.core.work import batched
from syntagma.tasks.relations.anaphors import is_anaphor
from syntagma.tasks.relations.candidates import Arguments, CandidateFinder, usual_arguments
from syntagma.tasks.relations.extractor import Mention, nearby_pairs
from syntagma.tasks.relations.rows import check_types
from syntagma.tasks.relations.weak.contexts import Context
from syntagma.tasks.relations.weak.model import REACH
from syntagma.text.normalize import fold

Key = tuple[str, str]

_WORD = re.compile(r"[^\W_]+")
_AFFIXES = re.compile(r"^the | (?:inc|ltd|llc|plc|corp|co|gmbh|ag|sa)$")
_TEXTS_AT_ONCE = 50
_READING_SHARE = 0.9  # of a training's time


class Occurrence(NamedTuple):
    key: Key
    context: Context
    subject: Mention
    object: Mention


def name_key(name: str) -> str:
    """Equal for names that differ in case, punctuation, "the" or a company's suffix."""
    return _AFFIXES.sub("", " ".join(_WORD.findall(fold(name)))).replace(" ", "")


def keys_by_type(pairs: Iterable[KnownPair], default: str) -> dict[str, set[Key]]:
    keys = defaultdict(set)
    for pair in pairs:
        keys[pair.type or default].add((name_key(pair.subject), name_key(pair.object)))
    check_types(list(keys))
    return dict(sorted(keys.items()))


def arguments_of(pairs: Sequence[KnownPair]) -> Arguments:
    return usual_arguments([name for pair in pairs for name in (pair.subject, pair.object)])


def occurrences(training: Training, arguments: Arguments) -> Iterator[Occurrence]:
    parser, texts = training.dependencies["parser"], training.train.texts()
    finder = CandidateFinder(parser, training.dependencies.get("entities"), arguments)
    for number, group in enumerate(batched(texts, _TEXTS_AT_ONCE)):
        done = number * _TEXTS_AT_ONCE
        training.progress(_READING_SHARE * done / len(texts), f"Read {done:,} texts")
        for _, parse, found in (own for text in parser.segment(group) for own in finder.find(text)):
            names = [own for own in found if not is_anaphor(parse.words[own.first : own.end])]
            keys = [name_key(" ".join(parse.words[own.first : own.end])) for own in names]
            context = Context(parse)
            for a, b in nearby_pairs(len(names), REACH):
                if keys[a] != keys[b]:
                    yield Occurrence((keys[a], keys[b]), context, names[a], names[b])


def coverage_warnings(field: str, known: dict[str, set[Key]], seen: set[Key]) -> list[str]:
    """Raises if the text has none of the pairs."""
    every = set().union(*known.values())
    if every.isdisjoint(seen):
        raise InvalidInputError(
            f"{field}: no sentence of the dataset has both names of any pair. Spell them as the "
            "text does, and check that /v1/entities finds them."
        )
    missing = len(every - seen)
    return [f"{missing:,} of {len(every):,} pairs are in no sentence."] if missing else []

"""What is known about slots' values: lookup tables, patterns, synonyms and types."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, Self

from pydantic import BaseModel, Field, field_validator

from syntagma.tasks.understanding.patterns import MAX_PATTERNS, WordPattern
from syntagma.tasks.understanding.utterances import Utterance
from syntagma.tasks.understanding.words import PhraseTable, Words, phrase_of
from syntagma.tasks.values.extractor import Value, ValueType

_ANY_SLOT = ""
_TYPED_SHARE = 0.4  # of a slot's examples, which must be dates or amounts for it to be resolved


class Mark(NamedTuple):
    """A run of words that is a date or an amount, a listed phrase or a pattern's match."""

    first: int
    end: int
    name: str


class SlotLexicon(BaseModel):
    """Phrases are stored as folded words with spaces between."""

    lookups: dict[str, list[str]] = {}  # by slot
    patterns: list[tuple[str, str]] = Field([], max_length=MAX_PATTERNS)  # slot and pattern
    synonyms: dict[str, dict[str, str]] = {}  # by slot, or "" for any, and then by phrase
    types: dict[str, list[ValueType]] = {}  # of the slots that hold dates or amounts

    @field_validator("patterns")
    @classmethod
    def _compile(cls, patterns: list[tuple[str, str]]) -> list[tuple[str, str]]:
        for _, pattern in patterns:
            WordPattern(pattern)
        return patterns

    @classmethod
    def learn(
        cls,
        entries: Sequence[Utterance],
        examples: Sequence[Utterance],
        values: Sequence[Sequence[Value]],
    ) -> Self:
        """`entries` are the rows without an intent, and `values` are those of each example."""
        synonyms: dict[str, dict[str, str]] = defaultdict(dict)
        lookups: dict[str, set[str]] = defaultdict(set)
        known: dict[str, set[str]] = defaultdict(set)  # the values of each slot
        types: dict[str, Counter[ValueType | None]] = defaultdict(Counter)
        for row, own in zip(examples, values, strict=True):
            for slot in row.slots:
                written, value = (
                    row.text[slot.start : slot.end],
                    value_at(slot.start, slot.end, own),
                )
                types[slot.slot][value.type if value else None] += 1
                known[slot.slot].add(_key(slot.value or written))
                # A date that an example gives as the value of "tomorrow" held only on that day.
                is_dated = value and value.type in (ValueType.DATE, ValueType.TIME)
                if slot.value and slot.value != written and not is_dated:
                    synonyms[slot.slot] |= {_key(slot.value): slot.value, _key(written): slot.value}
        for row in entries:
            if row.synonym:
                synonyms[_ANY_SLOT] |= {_key(row.synonym): row.synonym, _key(row.text): row.synonym}
            elif row.lookup and (key := _key(row.text)):
                lookups[row.lookup].add(key)
        for name, keys in known.items():
            keys |= lookups.get(name, set())
            meanings = {_key(synonyms[_ANY_SLOT].get(key, key)) for key in keys}
            listed = {key for key, value in synonyms[_ANY_SLOT].items() if _key(value) in meanings}
            if listed:
                lookups[name] |= listed
        return cls(
            lookups={name: sorted(keys) for name, keys in sorted(lookups.items())},
            patterns=[(row.regex, row.text) for row in entries if row.regex],
            synonyms=synonyms,
            types={
                name: [kind for kind, _ in counts.most_common() if kind]
                for name, counts in types.items()
                if 1 - counts[None] / counts.total() >= _TYPED_SHARE
            },
        )

    @cached_property
    def _phrases(self) -> list[tuple[str, PhraseTable[bool]]]:
        return [
            (name, PhraseTable((key.split(" "), True) for key in keys))
            for name, keys in self.lookups.items()
        ]

    @cached_property
    def _compiled(self) -> list[tuple[str, WordPattern]]:
        return [(name, WordPattern(pattern)) for name, pattern in self.patterns]

    def list_names(self) -> list[str]:
        return sorted({*self.lookups, *(name for name, _ in self.patterns)})

    def listed(self, words: Words) -> Iterator[Mark]:
        for name, table in self._phrases:
            yield from (Mark(first, end, name) for first, end, _ in table.find(words.folded))
        for name, pattern in self._compiled:
            yield from (Mark(first, end, name) for first, end in pattern.find(words))

    def synonym(self, slot: str, phrase: Sequence[str]) -> str | None:
        key = " ".join(phrase)
        return self.synonyms.get(slot, {}).get(key) or self.synonyms.get(_ANY_SLOT, {}).get(key)


def value_at(start: int, end: int, values: Sequence[Value]) -> Value | None:
    """The date or amount that shares most with a span, if that is a good part of the span."""

    def shared(value: Value) -> int:
        return min(end, value.end) - max(start, value.start)

    best = max(values, key=shared, default=None)
    if best is None or shared(best) <= 0:
        return None
    # "2 people" is a number, but the "2" of "terminal 2 north" does not make that one.
    return best if best.start <= start or 2 * shared(best) >= end - start else None


def _key(text: str) -> str:
    return " ".join(phrase_of(text))

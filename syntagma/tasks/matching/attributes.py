"""What a pattern can ask of a word, and the sentence that answers."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, islice

import regex

from syntagma.tasks.matching.syntax import Arc, Condition, Spelling, WordTest
from syntagma.tasks.parsing.parser import Parse
from syntagma.text.normalize import fold, normalize

PARSED_ATTRIBUTES = ("lemma", "upos", "xpos", "feats", "deprel")
FOLDED_ATTRIBUTES = ("lower", "lemma")
ATTRIBUTES = ("text", "lower", "shape", "is", *PARSED_ATTRIBUTES, "entity")

MAX_SPELLING_CHARS = 100

_SHAPE_RUN = 4
_NUMBER_WORDS = (
    "zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|"
    "(?:thir|four|fif|six|seven|eigh|nine)teen|(?:twen|thir|for|fif|six|seven|eigh|nine)ty|"
    "hundred|thousand|[mb]illion|trillion"
)


def _fits(pattern: str) -> Callable[[str], object]:
    return regex.compile(pattern).fullmatch


WORD_KINDS: dict[str, Callable[[str], object]] = {
    "alpha": str.isalpha,
    "digits": str.isdigit,
    "lower": str.islower,
    "upper": str.isupper,
    "title": str.istitle,
    "capitalised": lambda word: word[:1].isupper(),
    "punct": _fits(r"\p{P}++"),
    "currency": _fits(r"\p{Sc}++"),
    "number": _fits(rf"(?i)[-+−]?\.?\d++(?:[.,/]\d++)*+|{_NUMBER_WORDS}"),
    "url": _fits(r"(?i)(?:https?://|www\.)\S++"),
    "email": _fits(r"[^@]++@[^@.]++\.[^@]++"),
}
KINDS = (*WORD_KINDS, "first", "last")


def shape_of(word: str) -> str:
    """As spaCy writes it: "Xxxxx" for "Kestrel", and "XX-dddd" for "AB-123456"."""
    classes = (
        "X" if own.isupper() else "x" if own.isalpha() else "d" if own.isdigit() else own
        for own in word
    )
    return "".join("".join(islice(run, _SHAPE_RUN)) for _, run in groupby(classes))


def _relation_names(relation: str) -> tuple[str, ...]:
    """`nsubj` also covers `nsubj:pass`."""
    return relation, relation.partition(":")[0]


@dataclass
class Sentence:
    """Words count from 0. It has a parse and entities only if some pattern needs them."""

    words: Sequence[str]
    spaced: Sequence[bool]  # whether a gap comes before each word
    parse: Parse | None = None
    entities: Sequence[str] = ()  # each word's label, or ""
    _passed: dict[tuple[WordTest, int], bool] = field(default_factory=dict)
    _columns: dict[str, list[Collection[str]]] = field(default_factory=dict)

    @cached_property
    def normalized(self) -> list[str]:
        return list(map(normalize, self.words))

    @cached_property
    def folded(self) -> list[str]:
        return list(map(fold, self.words))

    @cached_property
    def lemmas(self) -> list[str]:
        return list(map(fold, self.tree.lemmas))

    @property
    def tree(self) -> Parse:
        assert self.parse is not None
        return self.parse

    @cached_property
    def dependents(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.words]
        for word, head in enumerate(self.tree.heads):
            if head:
                found[head - 1].append(word)
        return found

    def column(self, attribute: str) -> list[Collection[str]]:
        """Each word's values for an attribute. `feats`, `is` and `deprel` may have several."""
        if attribute not in self._columns:
            self._columns[attribute] = self._read_column(attribute)
        return self._columns[attribute]

    def _read_column(self, attribute: str) -> list[Collection[str]]:
        match attribute:
            case "is":
                return list(map(self._kinds, range(len(self.words))))
            case "feats":
                return [tag.feats.split("|") for tag in self.tree.tags]
            case "deprel":
                return list(map(_relation_names, self.tree.relations))
            case "upos" | "xpos":
                return [(getattr(tag, attribute),) for tag in self.tree.tags]
            case "entity":
                return [(label,) for label in self.entities]
            case "shape":
                return [(shape_of(word),) for word in self.normalized]
        names = {"text": "normalized", "lower": "folded", "lemma": "lemmas"}
        return [(value,) for value in getattr(self, names[attribute])]

    def _kinds(self, at: int) -> list[str]:
        kinds = [kind for kind, test in WORD_KINDS.items() if test(self.normalized[at])]
        places = {"first": 0, "last": len(self.words) - 1}
        return kinds + [name for name, place in places.items() if place == at]

    def ends_of(self, spelling: Spelling, first: int) -> Iterator[int]:
        """The end of each run of words that starts here and is so spelt. A gap is one space."""
        written = self.normalized[first]
        for end in range(first + 1, len(self.words) + 1):
            if spelling.regex(written):
                yield end
            if end == len(self.words) or (self.spaced[end] and not spelling.crosses_spaces):
                return
            written += (" " if self.spaced[end] else "") + self.normalized[end]
            if len(written) > MAX_SPELLING_CHARS:
                return

    def passes(self, test: WordTest, word: int) -> bool:
        if not all(self._meets(condition, word) for condition in test.conditions):
            return False
        if not test.arcs:
            return True
        if (test, word) not in self._passed:  # so that each arc is followed once for each test
            self._passed[test, word] = all(
                (self.across(arc, word) is None) == arc.negated for arc in test.arcs
            )
        return self._passed[test, word]

    def _meets(self, condition: Condition, word: int) -> bool:
        values = self.column(condition.attribute)[word]
        holds = not condition.values.isdisjoint(values) or (
            condition.regex is not None and any(map(condition.regex, values))
        )
        return holds != condition.negated

    def across(self, arc: Arc, word: int) -> int | None:
        """The first word that the arc leads to and that passes its test."""
        head, relations = self.tree.heads[word] - 1, self.column("deprel")
        for other in [head] if arc.to_head else self.dependents[word]:
            relation = relations[word if arc.to_head else other]
            is_chosen = not arc.relations or not arc.relations.isdisjoint(relation)
            if other >= 0 and is_chosen and self.passes(arc.target, other):
                return other
        return None

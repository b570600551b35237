"""Puts other names into rows, so that the model learns the wording and not who is in it."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from syntagma.core.span_rows import SpanRow
from syntagma.tasks.relations.rows import FactRow, RelationRow

Stock = Mapping[str, Sequence[str]]

_ROLES = {
    ("CEO", "subject"): "firm",
    ("DATE_FOUNDED", "subject"): "firm",
    ("HEADQUARTERS", "subject"): "firm",
    ("SUBSIDIARY_OF", "subject"): "firm",
    ("SUBSIDIARY_OF", "object"): "firm",
    ("EDUCATED_AT", "object"): "school",
    ("POLITICAL_AFFILIATION", "object"): "party",
}
_SORTS = {"PER": "person", "LOC": "place", "DATE": "date", "NORP": "nationality"}
_LISTED_SORTS = {"PER": "name", "LOC": "place", "ORG": "firm"}
_RENAMED_SHARE = 0.7


def stock_of_names(rows: Iterable[RelationRow]) -> Stock:
    """By sort: the names of these rows, and those that en-entities-accurate lists."""
    stock = defaultdict(set)
    for row in rows:
        for (start, end), sort in _sorts(row).items():
            name = row.text[start:end]
            is_plain = name[0].isascii() and not name.islower() and name.replace(" ", "").isalnum()
            if is_plain or sort == "date":
                stock[sort].add(name)
    stock["name"] = {word for name in stock["person"] for word in name.split() if _is_name(word)}
    listed = Path(__file__).parents[1] / "en-entities-accurate/names.tsv"
    for line in listed.read_text(encoding="utf-8").splitlines():
        name, label = line.split("\t")
        if label in _LISTED_SORTS:
            stock[_LISTED_SORTS[label]].add(name)
    return {sort: sorted(names) for sort, names in stock.items()}


def renamed(rows: Iterable[RelationRow], stock: Stock, seed: int) -> Iterator[RelationRow]:
    chance = random.Random(seed)
    return (_renamed(row, stock, chance) for row in rows)


def _is_name(word: str) -> bool:
    return word.istitle() and word.isalpha() and len(word) > 2


def _sorts(row: RelationRow) -> dict[tuple[int, int], str]:
    sorts = {(own.start, own.end): _SORTS[own.label] for own in row.mentions if own.label in _SORTS}
    organisations = {(own.start, own.end) for own in row.mentions if own.label == "ORG"}
    for fact in row.facts or ():
        for role, span in (("subject", fact.subject), ("object", fact.object)):
            if (span.start, span.end) in organisations and (fact.type, role) in _ROLES:
                sorts[span.start, span.end] = _ROLES[fact.type, role]
    return sorts


def _renamed(row: RelationRow, stock: Stock, chance: random.Random) -> RelationRow:
    swaps: dict[str, str] = {}

    def other(name: str, sort: str) -> str:
        if sort == "person":  # by the word, so that a surname alone still matches the full name
            return " ".join(other(w, "name") if _is_name(w) else w for w in name.split(" "))
        is_kept = chance.random() > _RENAMED_SHARE or sort == "date"
        return swaps.setdefault(name, name if is_kept else chance.choice(stock[sort]))

    sorts, text, done, mentions = _sorts(row), "", 0, {}
    for own in row.mentions:
        name, sort = row.text[own.start : own.end], sorts.get((own.start, own.end))
        text += row.text[done : own.start]
        start, done = len(text), own.end
        text += other(name, sort) if sort else name
        mentions[own] = own.model_copy(update={"start": start, "end": len(text)})

    def moved(span: SpanRow) -> SpanRow | None:
        found = (
            new for old, new in mentions.items() if old.start < span.end and span.start < old.end
        )
        return next(found, None)

    facts = [
        FactRow(type=fact.type, subject=subject, object=object_)
        for fact in row.facts or ()
        if (subject := moved(fact.subject)) and (object_ := moved(fact.object))
    ]
    return RelationRow(
        text=text + row.text[done:],
        facts=tuple(facts),
        annotated_for=row.annotated_for,
        mentions=tuple(mentions.values()),
    )

"""Turns rows with facts into sentences with mentions, and a target for each pair of mentions."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from syntagma.core.span_rows import SpanRow
from syntagma.tasks.relations.extractor import Mention, Role, words_at
from syntagma.tasks.relations.passages import Stretch, stretches
from syntagma.tasks.relations.rows import RelationRow
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.segmentation import Segmentation, Tokenizer

_SYMMETRIC_SHARE = 0.9


class Link(NamedTuple):
    type: str
    subject: Mention
    object: Mention


@dataclass(frozen=True, slots=True)
class FactExample:
    words: list[str]
    mentions: list[Mention]  # what the tagger should find
    candidates: list[Mention]  # what the pair scorer should judge, in order
    ignored: frozenset[Mention]
    links: list[Link]
    annotated_for: tuple[str, ...] | None


def fact_examples(
    rows: Sequence[RelationRow], tokenizer: Tokenizer
) -> tuple[list[FactExample], int]:
    """The examples, and how many facts fit into none of them."""
    examples, lost = [], 0
    for row, text in zip(rows, tokenizer.segment([row.text for row in rows]), strict=True):
        own = list(_examples_of(row, split_long_sentences(text)))
        lost += len(row.facts or ()) - sum(len(example.links) for example in own)
        examples += own
    return examples, lost


def symmetric_types(examples: Iterable[FactExample]) -> list[str]:
    """Those whose facts are listed in both directions, as a marriage is."""
    every, mirrored = Counter[str](), Counter[str]()
    for example in examples:
        links = set(example.links)
        for name, subject, object_ in links:
            every[name] += 1
            mirrored[name] += (name, object_, subject) in links
    return sorted(name for name in every if mirrored[name] >= _SYMMETRIC_SHARE * every[name])


def signatures(examples: Iterable[FactExample]) -> dict[str, dict[Role, list[str]]]:
    """For each type, the labels that its subjects and its objects have."""
    seen: dict[str, dict[Role, set[str]]] = defaultdict(lambda: defaultdict(set))
    for example in examples:
        for name, subject, object_ in example.links:
            seen[name]["subject"].add(subject.label)
            seen[name]["object"].add(object_.label)
    return {name: {role: sorted(own[role]) for role in own} for name, own in sorted(seen.items())}


def _examples_of(row: RelationRow, text: Segmentation) -> Iterator[FactExample]:
    owners = _owners(row, text)

    def owner(span: SpanRow) -> Mention | None:
        own = words_at(text, span.start, span.end)
        return next(filter(None, owners[own.first : own.end]), None) if own else None

    links: list[Link] = []
    for fact in row.facts or ():
        subject, object_ = owner(fact.subject), owner(fact.object)
        if subject and object_ and subject != object_:
            links.append(Link(fact.type, subject, object_))
    ignored = {owner(mention) for mention in row.mentions if mention.ignored}
    for stretch in stretches(text):
        place, shift = stretch.place, -stretch.place.start
        inside = {
            own: own.moved(shift)
            for own in owners[place.start : place.stop]
            if own and own.first >= place.start and own.end <= place.stop
        }
        mentions = list(inside.values())
        yield FactExample(
            stretch.words,
            mentions,
            mentions if row.mentions else sorted([*mentions, *_decoys(stretch, owners)]),
            frozenset(moved for own, moved in inside.items() if own in ignored),
            [Link(t, inside[s], inside[o]) for t, s, o in links if s in inside and o in inside],
            row.annotated_for,
        )


def _owners(row: RelationRow, text: Segmentation) -> list[Mention | None]:
    """The mention of each word. Of spans that overlap, the one that is listed first is kept."""
    arguments = [span for fact in row.facts or () for span in (fact.subject, fact.object)]
    listed = [words_at(text, span.start, span.end, span.label) for span in row.mentions]
    owners: list[Mention | None] = [None] * len(text.starts)
    for own in [*listed, *(words_at(text, span.start, span.end) for span in arguments)]:
        if own and not any(owners[own.first : own.end]):
            owners[own.first : own.end] = [own] * (own.end - own.first)
    return owners


def _decoys(stretch: Stretch, owners: Sequence[Mention | None]) -> Iterator[Mention]:
    """Capitalised words that are in no fact, so that the scorer learns to refuse stray names."""

    def is_stray(index: int) -> bool:
        return stretch.words[index][:1].isupper() and not owners[stretch.place[index]]

    for stray, run in groupby(range(len(stretch.words)), is_stray):
        indexes = list(run)
        if stray:
            yield Mention(indexes[0], indexes[-1] + 1)

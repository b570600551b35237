"""The public corpora as rows of the kind `relations`, in KnowledgeNet's types."""

import re
from collections.abc import Iterator, Sequence
from importlib import import_module
from itertools import accumulate, product
from pathlib import Path
from typing import Any

from models.public_data import json_rows, sample, unseen
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.relations.rows import RELATIONS, RelationRow

marking = import_module("models.en-relations.mentions")

# Wikidata's properties, and whether the head is the subject.
_PROPERTIES = {
    "P19": ("PLACE_OF_BIRTH", True),
    "P22": ("CHILD_OF", True),
    "P25": ("CHILD_OF", True),
    "P26": ("SPOUSE", True),
    "P40": ("CHILD_OF", False),
    "P69": ("EDUCATED_AT", True),
    "P102": ("POLITICAL_AFFILIATION", True),
    "P112": ("FOUNDED_BY", True),
    "P159": ("HEADQUARTERS", True),
    "P569": ("DATE_OF_BIRTH", True),
    "P570": ("DATE_OF_DEATH", True),
    "P571": ("DATE_FOUNDED", True),
}
_CONLL_TYPES = {"Work_For": "EMPLOYEE_OR_MEMBER_OF", "OrgBased_In": "HEADQUARTERS"}
_UNRELATED_SENTENCES = 700  # of Re-DocRED, which has thousands
_PLAIN_SENTENCES = 1300  # of each source
_NAME = re.compile(r" [A-Z][a-z]")
_MARKED_NAME = re.compile(r"\[([^]|]+)\|\w+]")


def knowledgenet(data: Path) -> list[RelationRow]:
    rows = read_corpus(data / "relations/knowledgenet/train.jsonl.gz", RELATIONS).rows
    return [marking.prepared(row) for row in unseen(data, rows)]


def redocred(data: Path) -> list[RelationRow]:
    documents = json_rows(data / "relations/redocred/train.jsonl.gz")
    rows = unseen(data, (row for document in documents for row in _sentences_of(document)))
    chosen = [row for row in rows if row.facts]
    chosen += sample([row for row in rows if not row.facts], _UNRELATED_SENTENCES)
    return [marking.prepared(row, judges_pronouns=False) for row in chosen]


def conll04(data: Path) -> list[RelationRow]:
    rows = map(_news_row, json_rows(data / "relations/conll04/train.jsonl.gz"))
    return [marking.prepared(row, judges_pronouns=False) for row in unseen(data, rows)]


def plain_text(data: Path) -> list[RelationRow]:
    """Mail, reviews and news, as negative examples of the types that they have no cue for."""
    everyday = Path(__file__).parents[1] / "en-entities-accurate/sentences.txt"
    sources = [
        read_corpus(data / "treebanks/en_ewt/train.conllu.gz", DatasetKind.TEXT).texts(),
        read_corpus(next(data.glob("entities/gmb/train.*")), DatasetKind.TAGGED).texts(),
        _MARKED_NAME.sub(r"\1", everyday.read_text(encoding="utf-8")).splitlines(),
    ]
    rows = [
        RelationRow(text=text, facts=(), annotated_for=())
        for texts in sources
        for text in sample([text for text in texts if _NAME.search(text)], _PLAIN_SENTENCES)
    ]
    return [marking.prepared(row, is_biography=False) for row in unseen(data, rows)]


def _characters(words: Sequence[str], first: int, end: int) -> tuple[int, int]:
    starts = [0, *accumulate(len(word) + 1 for word in words)]
    return starts[first], starts[end] - 1


def _news_row(row: dict[str, Any]) -> RelationRow:
    spans = [_characters(row["tokens"], own["start"], own["end"]) for own in row["entities"]]
    facts = [
        marking.fact(_CONLL_TYPES[own["type"]], spans[own["head"]], spans[own["tail"]])
        for own in row["relations"]
        if own["type"] in _CONLL_TYPES
    ]
    complete = tuple(_CONLL_TYPES.values())
    return RelationRow(text=" ".join(row["tokens"]), facts=tuple(facts), annotated_for=complete)


def _sentences_of(document: dict[str, Any]) -> Iterator[RelationRow]:
    """Its relations belong to the document. A sentence states those that cite it as evidence."""
    first = 0
    for number, words in enumerate(document["sentences"]):
        spans = [
            [
                _characters(words, start - first, end - first)
                for start, end in entity["mentions"]
                if first <= start < end <= first + len(words)
            ]
            for entity in document["entities"]
        ]
        first += len(words)
        facts, complete = [], {name for name, _ in _PROPERTIES.values()}
        for relation in document["relations"]:
            if relation["property"] not in _PROPERTIES:
                continue
            name, forward = _PROPERTIES[relation["property"]]
            pairs = list(product(spans[relation["head"]], spans[relation["tail"]]))
            if pairs and number in relation["evidence"]:
                facts += [marking.fact(name, *pair[:: 1 if forward else -1]) for pair in pairs]
                if name == "SPOUSE":
                    facts += [marking.fact(name, b, a) for a, b in pairs]
            elif pairs:
                complete.discard(name)
        if sum(map(bool, spans)) > 1 and all(word.strip() for word in words):
            yield RelationRow(
                text=" ".join(words), facts=tuple(facts), annotated_for=tuple(sorted(complete))
            )

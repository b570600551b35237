"""A dataset in memory, and the kinds of dataset that several tasks share."""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any, Generic

from syntagma.core.kinds import KINDS, Json, Kind, Row, find_kind, kind_of
from syntagma.core.sections import Section, sections_from_json, sections_to_json

_RECORDS = ("csv", "tsv", "xlsx", "json", "jsonl", "parquet")
_WORD_COLUMNS = ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "misc")


class DatasetKind(StrEnum):
    LABELLED = "labelled"
    TEXT = "text"
    TREEBANK = "treebank"
    TREES = "trees"
    TAGGED = "tagged"
    PAIRS = "pairs"
    DOCUMENTS = "documents"


@dataclass(frozen=True, slots=True)
class LabelledText:
    text: str
    labels: tuple[str, ...]  # exactly one, unless the dataset is multi-label


@dataclass(frozen=True, slots=True)
class Word:
    """A syntactic word, with the columns of CoNLL-U. "_" is an absent value."""

    form: str
    lemma: str = "_"
    upos: str = "_"
    xpos: str = "_"
    feats: str = "_"
    head: int | None = None  # words count from 1, and 0 is the root
    deprel: str = "_"
    misc: str = "_"


@dataclass(frozen=True, slots=True)
class MultiwordToken:
    """One written token that holds words `first` to `last`, inclusive and counted from 1."""

    first: int
    last: int
    form: str
    misc: str = "_"


@dataclass(frozen=True, slots=True)
class TreebankSentence:
    text: str
    words: tuple[Word, ...]
    multiword_tokens: tuple[MultiwordToken, ...] = ()
    starts_paragraph: bool = False
    starts_document: bool = False


@dataclass(frozen=True, slots=True)
class Tree:
    label: str
    children: tuple["Tree | str", ...]


@dataclass(frozen=True, slots=True)
class TaggedSentence:
    words: tuple[str, ...]
    tags: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Pair:
    a: str
    b: str
    score: float


@dataclass(frozen=True, slots=True)
class Document:
    id: str
    text: str
    metadata: Mapping[str, Any] = field(default_factory=dict)
    sections: tuple[Section, ...] = ()


@dataclass(frozen=True)
class Corpus(Generic[Row]):
    kind: str
    rows: Sequence[Row]

    def texts(self) -> list[str]:
        """Each row as plain text, so that any kind of dataset can serve as unlabelled text."""
        return [row_text(row) for row in self.rows]


def row_text(row: object) -> str:
    return row if isinstance(row, str) else kind_of(row).text(row)


def row_to_json(row: Any) -> dict[str, Any]:
    """As stored and previewed. Defaults are left out, so that a new field changes no digest."""
    to_json = kind_of(row).to_json
    return to_json(row) if to_json else dict(row.model_dump(mode="json", exclude_defaults=True))


def row_from_json(kind: str, data: Json) -> Any:
    """The inverse of `row_to_json`. It trusts its input: users' files go through the reader."""
    found = find_kind(kind)
    return (found.from_json or found.row.model_validate)(data)


def _labelled_to_json(row: LabelledText) -> dict[str, Any]:
    if len(row.labels) == 1:
        return {"text": row.text, "label": row.labels[0]}
    return {"text": row.text, "labels": list(row.labels)}


def _document_to_json(row: Document) -> dict[str, Any]:
    data = {"id": row.id, "text": row.text, "metadata": dict(row.metadata)}
    return {**data, "sections": sections_to_json(row.sections)} if row.sections else data


def _tree_to_json(tree: Tree) -> list[Any]:
    """[label, child, ...], where a child is a word or another such list."""
    return [tree.label, *[c if isinstance(c, str) else _tree_to_json(c) for c in tree.children]]


def _tree_from_json(node: list[Any]) -> Tree:
    return Tree(node[0], tuple([c if isinstance(c, str) else _tree_from_json(c) for c in node[1:]]))


def _sentence_to_json(sentence: TreebankSentence) -> dict[str, Any]:
    """Words are stored a list per column, so that no key is repeated for each word."""
    return {
        "text": sentence.text,
        "words": {name: [getattr(w, name) for w in sentence.words] for name in _WORD_COLUMNS},
        "multiword_tokens": [asdict(token) for token in sentence.multiword_tokens],
        "starts_paragraph": sentence.starts_paragraph,
        "starts_document": sentence.starts_document,
    }


def _sentence_from_json(data: Json) -> TreebankSentence:
    return TreebankSentence(
        data["text"],
        tuple(map(Word, *(data["words"][name] for name in _WORD_COLUMNS))),
        tuple(MultiwordToken(**token) for token in data["multiword_tokens"]),
        data["starts_paragraph"],
        data["starts_document"],
    )


Kind(
    DatasetKind.LABELLED,
    LabelledText,
    text=lambda row: row.text,
    labels=lambda row: row.labels,
    formats=(*_RECORDS, "fasttext"),
    columns=("text", "label"),
    to_json=_labelled_to_json,
    from_json=lambda data: LabelledText(
        data["text"], (data["label"],) if "label" in data else tuple(data["labels"])
    ),
).declare()
Kind(
    DatasetKind.TEXT,
    str,
    text=str,
    formats=(*_RECORDS, "fasttext", "text", "conllu", "iob", "bracketed"),
    columns=("text",),
    to_json=lambda row: {"text": row},
    from_json=lambda data: data["text"],
).declare()
Kind(
    DatasetKind.TREEBANK,
    TreebankSentence,
    text=lambda row: row.text,
    formats=("conllu",),
    to_json=_sentence_to_json,
    from_json=_sentence_from_json,
).declare()
Kind(
    DatasetKind.TREES,
    Tree,
    text=lambda row: " ".join(map(row_text, row.children)),
    formats=("bracketed",),
    to_json=lambda row: {"tree": _tree_to_json(row)},
    from_json=lambda data: _tree_from_json(data["tree"]),
).declare()
Kind(
    DatasetKind.TAGGED,
    TaggedSentence,
    text=lambda row: " ".join(row.words),
    formats=("iob", "conllu", *_RECORDS),
    columns=("word", "tag"),
    optional_columns=("sentence",),
    to_json=lambda row: {"words": list(row.words), "tags": list(row.tags)},
    from_json=lambda data: TaggedSentence(tuple(data["words"]), tuple(data["tags"])),
).declare()
Kind(
    DatasetKind.PAIRS,
    Pair,
    text=lambda row: f"{row.a}\n{row.b}",
    formats=_RECORDS,
    columns=("a", "b"),
    optional_columns=("score",),
    to_json=lambda row: {"a": row.a, "b": row.b, "score": row.score},
    from_json=lambda data: Pair(data["a"], data["b"], data["score"]),
).declare()
Kind(
    DatasetKind.DOCUMENTS,
    Document,
    text=lambda row: row.text,
    formats=(*_RECORDS, "text", "html", "markdown", "pdf", "docx", "whole_text", "zip"),
    columns=("text",),
    optional_columns=("id",),
    to_json=_document_to_json,
    from_json=lambda data: Document(
        data["id"], data["text"], data["metadata"], sections_from_json(data.get("sections", ()))
    ),
).declare()

# For algorithms that need only texts. These views also hold the kinds that are declared later.
# A command reads a file as the first kind, which in ANY_TEXT is plain text.
ANY_KIND = KINDS.keys()
ANY_TEXT = ChainMap[str, Any](KINDS, {DatasetKind.TEXT: None}).keys()

"""The kinds of dataset, and the row that each kind holds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Generic, TypeVar


class DatasetKind(StrEnum):
    LABELLED = "labelled"  # LabelledText
    TEXT = "text"  # str
    TREEBANK = "treebank"  # TreebankSentence
    TREES = "trees"  # Tree
    TAGGED = "tagged"  # TaggedSentence
    PAIRS = "pairs"  # Pair
    DOCUMENTS = "documents"  # Document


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


Row = TypeVar("Row")


@dataclass(frozen=True)
class Corpus(Generic[Row]):
    kind: DatasetKind
    rows: Sequence[Row]

    def texts(self) -> list[str]:
        """Each row as plain text, so that any kind of dataset can serve as unlabelled text."""
        return [row_text(row) for row in self.rows]


def row_text(row: object) -> str:
    match row:
        case str():
            return row
        case LabelledText() | TreebankSentence() | Document():
            return row.text
        case TaggedSentence():
            return " ".join(row.words)
        case Pair():
            return f"{row.a}\n{row.b}"
        case Tree():
            return " ".join(map(row_text, row.children))
    raise TypeError(f"{type(row).__name__} is not a dataset row.")

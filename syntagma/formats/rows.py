"""The JSON form of each kind of row, in which datasets are stored and previewed.

Stored datasets outlive releases: keys may be added, with a default, but never changed.
"""

from collections.abc import Callable, Mapping
from typing import Any

from syntagma.core.corpus import (
    DatasetKind,
    Document,
    LabelledText,
    MultiwordToken,
    Pair,
    TaggedSentence,
    Tree,
    TreebankSentence,
    Word,
)

Json = Mapping[str, Any]

_WORD_COLUMNS = ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "misc")


def row_to_json(row: object) -> dict[str, Any]:
    match row:
        case str():
            return {"text": row}
        case LabelledText():
            if len(row.labels) == 1:
                return {"text": row.text, "label": row.labels[0]}
            return {"text": row.text, "labels": list(row.labels)}
        case TaggedSentence():
            return {"words": list(row.words), "tags": list(row.tags)}
        case Pair():
            return {"a": row.a, "b": row.b, "score": row.score}
        case Document():
            return {"id": row.id, "text": row.text, "metadata": dict(row.metadata)}
        case Tree():
            return {"tree": _tree_to_json(row)}
        case TreebankSentence():
            return _sentence_to_json(row)
    raise TypeError(f"{type(row).__name__} is not a dataset row.")


def row_from_json(kind: DatasetKind, data: Json) -> Any:
    """The inverse of `row_to_json`. It trusts its input: users' files go through the reader."""
    return _READERS[kind](data)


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
        "multiword_tokens": [
            {"first": token.first, "last": token.last, "form": token.form, "misc": token.misc}
            for token in sentence.multiword_tokens
        ],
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


_READERS: dict[DatasetKind, Callable[[Json], object]] = {
    DatasetKind.TEXT: lambda data: data["text"],
    DatasetKind.LABELLED: lambda data: LabelledText(
        data["text"], (data["label"],) if "label" in data else tuple(data["labels"])
    ),
    DatasetKind.TAGGED: lambda data: TaggedSentence(tuple(data["words"]), tuple(data["tags"])),
    DatasetKind.PAIRS: lambda data: Pair(data["a"], data["b"], data["score"]),
    DatasetKind.DOCUMENTS: lambda data: Document(data["id"], data["text"], data["metadata"]),
    DatasetKind.TREES: lambda data: _tree_from_json(data["tree"]),
    DatasetKind.TREEBANK: _sentence_from_json,
}

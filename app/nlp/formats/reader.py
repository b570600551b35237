"""Read a dataset file as the rows of one kind."""

import gzip
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import orjson
from pydantic import BaseModel

from app.nlp.corpus import (
    Corpus,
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


class ReadOptions(BaseModel):
    text_column: str | None = None
    label_column: str | None = None
    a_column: str | None = None
    b_column: str | None = None
    tag_column: str | None = None


def read_corpus(path: Path, kind: DatasetKind, options: ReadOptions | None = None) -> Corpus[Any]:
    options = options or ReadOptions()
    opener = gzip.open if path.suffix == ".gz" else open
    with opener(path, "rt", encoding="utf-8", newline="\n") as file:
        lines = (line.rstrip("\n") for line in file)
        return Corpus(kind, list(_rows(lines, path.suffixes, kind, options)))


def _rows(
    lines: Iterable[str], suffixes: list[str], kind: DatasetKind, options: ReadOptions
) -> Iterator[Any]:
    if ".jsonl" in suffixes:
        return (_record(orjson.loads(line), kind, options) for line in lines if line)
    if ".conllu" in suffixes:
        sentences = map(_sentence, _blocks(lines))
        if kind is DatasetKind.TAGGED:
            column = options.tag_column or "upos"
            return (
                TaggedSentence(
                    tuple(w.form for w in s.words), tuple(getattr(w, column) for w in s.words)
                )
                for s in sentences
            )
        return (s.text for s in sentences) if kind is DatasetKind.TEXT else sentences
    if kind is DatasetKind.TAGGED:
        first = 1 if ".iob2" in suffixes else 0
        blocks = (
            [
                line.split("\t" if "\t" in line else " ")
                for line in block
                if not line.startswith(("# ", "-DOCSTART-"))
            ]
            for block in _blocks(lines)
        )
        return (
            TaggedSentence(tuple(r[first] for r in b), tuple(r[first + 1] for r in b))
            for b in blocks
            if b
        )
    if kind is DatasetKind.TREES:
        return (_tree(line) for line in lines if line)
    if kind is DatasetKind.PAIRS:
        cells = (line.split("\t") for line in list(lines)[1:] if line)
        return (Pair(c[0], c[1], float(c[2]) if len(c) > 2 else 1.0) for c in cells)
    return (line for line in lines if line.strip())


def _record(record: dict[str, Any], kind: DatasetKind, options: ReadOptions) -> Any:
    if kind is DatasetKind.PAIRS:
        return Pair(record["a"], record["b"], float(record["score"]))
    text = record.pop(options.text_column or "text")
    if kind is DatasetKind.DOCUMENTS:
        return Document(str(record.pop("id")), text, record)
    if kind is DatasetKind.LABELLED:
        label = record[options.label_column or ("label" if "label" in record else "labels")]
        return LabelledText(text, tuple(label) if isinstance(label, list) else (str(label),))
    return text


def _blocks(lines: Iterable[str]) -> Iterator[list[str]]:
    block: list[str] = []
    for line in lines:
        if line.strip():
            block.append(line)
        elif block:
            yield block
            block = []
    if block:
        yield block


def _sentence(block: list[str]) -> TreebankSentence:
    text, words, tokens = "", [], []
    for line in block:
        if line.startswith("# text = "):
            text = line[9:]
        elif line[0] != "#":
            c = line.split("\t")
            if "-" in c[0]:
                first, last = c[0].split("-")
                tokens.append(MultiwordToken(int(first), int(last), c[1], c[9]))
            elif "." not in c[0]:
                words.append(Word(c[1], c[2], c[3], c[4], c[5], int(c[6]), c[7], c[9]))
    document = any(line.startswith("# newdoc") for line in block)
    paragraph = document or any(line.startswith("# newpar") for line in block)
    return TreebankSentence(text, tuple(words), tuple(tokens), paragraph, document)


def _tree(line: str) -> Any:
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^ ()]+", line):
        if token == "(":
            stack.append([])
        elif token == ")":
            label, *children = stack.pop()
            stack[-1].append(Tree(label, tuple(children)))
        else:
            stack[-1].append(token)
    return stack[0][0]

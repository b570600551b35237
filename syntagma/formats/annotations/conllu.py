"""Read CoNLL-U (https://universaldependencies.org/format.html)."""

import re
from collections.abc import Iterable, Iterator, Sequence
from sys import intern
from typing import Any

from syntagma.core.corpus import DatasetKind, MultiwordToken, TaggedSentence, TreebankSentence, Word
from syntagma.core.errors import InvalidInputError
from syntagma.formats.lines import Block, line_blocks
from syntagma.formats.reading import Reading, RowError, shown

_COLUMNS = 10
_RANGE = re.compile(r"([0-9]{1,6})-([0-9]{1,6})")
_EMPTY_NODE = re.compile(r"[0-9]+\.[0-9]+")
_COMMENT = re.compile(r"#\s*(?:text\s*=(?P<text>.*)|(?P<start>newdoc|newpar)\b)")
_TAG_COLUMNS = {"upos": "upos", "4": "upos", "xpos": "xpos", "5": "xpos"}


def conllu_rows(lines: Iterable[tuple[int, str]], reading: Reading) -> Iterator[Any]:
    column = _TAG_COLUMNS.get((reading.options.tag_column or "upos").strip().lower())
    if column is None:
        raise InvalidInputError(
            f"`tag_column` is {shown(reading.options.tag_column)}. For CoNLL-U, set it to upos "
            "or xpos."
        )
    if reading.kind is DatasetKind.TAGGED:
        reading.columns = {"word": "form", "tag": column}

    def build(_: int | str, block: Block) -> object:
        sentence, numbers = _sentence(block, reading)
        if reading.kind is DatasetKind.TAGGED:
            return _tagged(sentence.words, numbers, column)
        if reading.kind is DatasetKind.TEXT:
            return sentence.text
        _check_tree([word.head for word in sentence.words], numbers)
        return sentence

    return reading.convert(_with_comments(line_blocks(lines, reading)), build)


def _with_comments(blocks: Iterable[Block]) -> Iterator[tuple[int, Block]]:
    """Join `# newdoc` and `# newpar`, where an empty line sets them off, to the next sentence."""
    starts: dict[str, tuple[int, str]] = {}
    for block in blocks:
        if all(line[0] == "#" for _, line in block):
            for number, line in block:
                if (comment := _COMMENT.match(line)) and comment["start"]:
                    starts[comment["start"]] = (number, line)
        else:
            yield block[0][0], [*starts.values(), *block]
            starts = {}


def _sentence(block: Block, reading: Reading) -> tuple[TreebankSentence, list[int]]:
    """A sentence, and the line of each of its words."""
    text, starts = None, set()
    words: list[Word] = []
    tokens: list[MultiwordToken] = []
    numbers = []
    for number, line in block:
        if line[0] == "#":
            if comment := _COMMENT.match(line):
                text = text if comment["text"] is None else comment["text"].strip()
                starts.add(comment["start"])
            continue
        index, form, lemma, upos, xpos, feats, head, deprel, _, misc = _cells(line, number)
        if index == str(len(words) + 1):
            tags = intern(upos), intern(xpos), intern(feats)
            words.append(Word(form, lemma, *tags, _head(head, number), intern(deprel), misc))
            numbers.append(number)
        elif span := _RANGE.fullmatch(index):
            first, last = int(span[1]), int(span[2])
            if first != len(words) + 1 or last <= first or (tokens and tokens[-1].last >= first):
                raise RowError(f"the range {index} does not span the words that follow.", number)
            tokens.append(MultiwordToken(first, last, form, misc))
        elif not _EMPTY_NODE.fullmatch(index):
            raise RowError(
                f"the word's ID is {shown(index)}, where {len(words) + 1} should come. Number "
                "words from 1, and put an empty line between sentences.",
                number,
            )
    if not words or (tokens and tokens[-1].last > len(words)):
        raise RowError("the sentence ends before all its words are given.", block[-1][0])
    written = _written_text(words, tokens)
    if text is not None and text != written and "".join(text.split()) != "".join(written.split()):
        reading.tally("Sentences whose `# text` gave way to their words, which differ", numbers[0])
        text = None
    document = "newdoc" in starts
    paragraph = document or "newpar" in starts
    return TreebankSentence(
        text or written, tuple(words), tuple(tokens), paragraph, document
    ), numbers


def _cells(line: str, number: int) -> list[str]:
    line = line.strip(" \t")
    cells = line.split("\t") if "\t" in line else line.split()
    if len(cells) != _COLUMNS:
        raise RowError(
            f"CoNLL-U has {_COLUMNS} columns with tabs between, but this line has {len(cells)}. "
            "Mend it, or set `format` if the file is something else.",
            number,
        )
    if "" in cells or " " in line:
        cells = [cell.strip(" ") for cell in cells]
        if not cells[1]:
            raise RowError("the word's FORM is empty. Fill it in.", number)
        cells = [cell or "_" for cell in cells]
    return cells


def _head(cell: str, number: int) -> int | None:
    if cell.isdecimal() and len(cell) < 10:
        return int(cell)
    if cell != "_":
        raise RowError(f"the head {shown(cell)} is not a word's number, 0 or _. Mend it.", number)
    return None


def _written_text(words: Sequence[Word], tokens: Sequence[MultiwordToken]) -> str:
    written: list[Word | MultiwordToken] = list(words)
    for token in reversed(tokens):
        written[token.first - 1 : token.last] = [token]
    pieces = [t.form if "SpaceAfter=No" in t.misc else f"{t.form} " for t in written]
    return "".join(pieces).rstrip(" ")


def _tagged(words: Sequence[Word], numbers: list[int], column: str) -> TaggedSentence:
    tags = tuple([getattr(word, column) for word in words])
    if "_" in tags:
        raise RowError(
            f"the word has no {column.upper()} tag. Fill it in, or set `tag_column` to "
            f"{'xpos' if column == 'upos' else 'upos'}.",
            numbers[tags.index("_")],
        )
    return TaggedSentence(tuple([word.form for word in words]), tags)


def _check_tree(heads: list[int | None], numbers: list[int]) -> None:
    """The heads form one tree, or are all absent, as in a file that is only tokenised."""
    if heads.count(None) == len(heads):
        return
    parents = [0]
    for head, number in zip(heads, numbers, strict=True):
        if head is None or head > len(heads):
            raise RowError(
                f"the head is {head or '_'}, but must be from 0 to {len(heads)}. Mend it.", number
            )
        parents.append(head)
    if heads.count(0) > 1:
        second = heads.index(0, heads.index(0) + 1)
        raise RowError("the sentence has a second root. Give one word the head 0.", numbers[second])
    reached_from = [0] * len(parents)
    for start in range(1, len(parents)):
        word = start
        while word and not reached_from[word]:
            reached_from[word] = start
            word = parents[word]
        if word and reached_from[word] == start:
            raise RowError(
                f"the heads form a cycle through word {word}, which never leads to the root. "
                "Mend them.",
                numbers[word - 1],
            )

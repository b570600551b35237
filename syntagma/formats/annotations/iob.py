"""Read tagged sentences that have a word on each line: IOB columns, or a table like them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile
from typing import Any

from syntagma.core.corpus import DatasetKind, TaggedSentence
from syntagma.formats.lines import MAX_SENTENCE_LINES, overlong_sentence
from syntagma.formats.reading import Reading, RowError, listed, look_ahead
from syntagma.formats.tables.cells import is_blank, to_name, to_text
from syntagma.formats.tables.column_names import column_number
from syntagma.formats.tables.columns import Header, check_width, choose_columns, count_named_roles
from syntagma.formats.tables.header import Line, filled_width

IOB_TAG = re.compile(r"O|[BIESLUM](?:[-_]\S+)?")
_COMMENT = re.compile(r"#\s*(?:[\w.:-]+(?: id)? = |new(?:doc|par)\b)")
_HEAD_LINES = 2000
_TITLE_LINES = 5


@dataclass(frozen=True)
class _Layout:
    word: int
    tag: int
    width: int
    sentence: int | None = None  # a column whose value changes where a sentence starts
    has_header: bool = False


def split_columns(lines: Iterable[tuple[int, str]], reading: Reading) -> Iterator[Line]:
    """Split at tabs, or at spaces on a line without tabs. `# key = value` lines are comments."""
    for number, line in lines:
        if not (line[:1] == "#" and _COMMENT.match(line)):
            delimiter = reading.options.delimiter or ("\t" if "\t" in line.strip() else " ")
            cells = line.split(delimiter)
            yield number, [cell for cell in cells if cell] if delimiter == " " else cells


def tagged_rows(lines: Iterable[Line], reading: Reading) -> Iterator[TaggedSentence]:
    first = reading.options.header_line or 0
    lines = ((n, cells[: filled_width(cells)]) for n, cells in lines if n >= first)
    # CoNLL-2003 marks a new document with a line that is no word.
    lines = ((n, [] if cells and cells[0] == "-DOCSTART-" else cells) for n, cells in lines)
    lines = dropwhile(lambda line: not line[1], lines)
    head, lines = look_ahead(lines, _HEAD_LINES, lambda line: len(str(line[1])))
    rows = [line for line in head if line[1]]
    if not rows:
        return
    for number, cells in rows:
        check_width(number, len(cells), reading)
    header = _find_header(rows, reading)
    if header:
        roles = choose_columns(header, reading).roles
        layout = _Layout(
            roles["word"], roles["tag"], len(header.names), roles.get("sentence"), True
        )
        lines = dropwhile(lambda line: line[0] <= int(header.place), lines)
    else:
        layout = _guess_layout(rows, reading)
    yield from reading.convert(
        _sentences(lines, layout, reading), lambda _, block: _sentence(block, layout)
    )


def _find_header(rows: list[Line], reading: Reading) -> Header | None:
    options = reading.options
    if options.header is False or reading.kind is not DatasetKind.TAGGED:
        return None
    starts = [[str(cell).strip() for cell in cells] for _, cells in rows[:_TITLE_LINES]]
    named = [count_named_roles(names, reading) == 2 for names in starts]
    index = named.index(True) if any(named) and not options.header_line else 0
    is_declared = options.header or options.header_line
    if not (any(named) or is_declared or starts[0][-1].lower() in ("tag", "label")):
        return None
    number = rows[index][0]
    if index:
        reading.warn(f"Left out what stands above the header, at {reading.where(number)}.")
    return Header(number, starts[index], [row for _, row in rows[index + 1 :]])


def _guess_layout(rows: list[Line], reading: Reading) -> _Layout:
    tokens = [row for row in rows if not str(row[1][0]).startswith("#")] or rows
    width = Counter(len(cells) for _, cells in tokens).most_common(1)[0][0]
    place = tokens[0][0]
    if width < 2:
        raise reading.error(
            place,
            "each line should hold a word and its tag, with a tab or a space between. "
            "Set `delimiter` or `format` if the file is laid out otherwise.",
        )
    full = [cells[:width] for _, cells in tokens if len(cells) == width]
    columns = [[str(cell).strip() for cell in column] for column in zip(*full, strict=True)]
    numbered = width > 2 and all(cell.isdecimal() for cell in columns[0])
    word = _chosen("word", width, place, reading)
    word = int(numbered) if word is None else word
    tag = _chosen("tag", width, place, reading)
    if tag is None:
        others = [index for index in range(int(numbered), width) if index != word]
        tag = _guess_tag_column(columns, others, numbered, place, reading)
    if not reading.options.word_column and width == 2 and _is_iob(columns[0]):
        word, tag = (word, tag) if tag and _is_iob(columns[1]) else (1, 0)  # tags come first
    reading.columns = {"word": str(word + 1), "tag": str(tag + 1)}
    return _Layout(word, tag, width)


def _chosen(role: str, width: int, place: int, reading: Reading) -> int | None:
    choice = reading.options.column(role)
    index = column_number(choice)
    if choice and (index is None or index >= width):
        raise reading.error(
            place,
            f"the columns have no names, so set `{role}_column` to a number from 1 to {width}.",
        )
    return index


def _is_iob(column: Sequence[str]) -> bool:
    return sum(bool(IOB_TAG.fullmatch(cell)) for cell in column) >= 0.9 * len(column)


def _guess_tag_column(
    columns: list[list[str]], others: list[int], numbered: bool, place: int, reading: Reading
) -> int:
    found = others if len(others) == 1 else [index for index in others if _is_iob(columns[index])]
    if not found:
        raise reading.error(
            place,
            f"columns {listed(index + 1 for index in others)} could each hold the tags. "
            "Set `tag_column` to the number of one.",
        )
    # Entities come last in CoNLL-2003, and before nested ones in files that number their words.
    tag = found[0] if numbered else found[-1]
    if len(found) > 1:
        reading.warn(
            f"Columns {listed(index + 1 for index in found)} hold IOB tags, and {tag + 1} was "
            "read. To read another, set `tag_column`."
        )
    return tag


def _sentences(
    lines: Iterable[Line], layout: _Layout, reading: Reading
) -> Iterator[tuple[int, list[Line]]]:
    block: list[Line] = []
    current = None
    for number, cells in lines:
        starts = False
        if layout.sentence is not None and layout.sentence < len(cells):
            value = cells[layout.sentence]
            starts = not is_blank(value) and value != current
            current = value if starts else current
        if block and (starts or (not cells and layout.sentence is None)):
            yield block[0][0], block
            block = []
        if cells and (block or not _is_comment(cells, layout)):
            block.append((number, cells))
            if len(block) > MAX_SENTENCE_LINES:
                raise overlong_sentence(block[0][0], reading)
    if block:
        yield block[0][0], block


def _is_comment(cells: Sequence[Any], layout: _Layout) -> bool:
    """A hashtag, or "#" itself, is a word if it has the columns of one."""
    first = str(cells[0])
    if layout.has_header or not first.startswith("#"):
        return False
    return layout.word != 0 or (len(cells) != layout.width and first[1:2] in ("", " "))


def _sentence(block: list[Line], layout: _Layout) -> TaggedSentence:
    words, tags = [], []
    for number, cells in block:
        try:
            lacks_last = layout.has_header and max(layout.word, layout.tag) < len(cells)
            if len(cells) > layout.width or (len(cells) < layout.width and not lacks_last):
                raise RowError(
                    f"the line should have {layout.width} columns, with a word and its tag, but "
                    f"has {len(cells)}. Fill in what is missing; if words hold spaces, put tabs "
                    "between columns."
                )
            words.append(to_text(cells[layout.word], "word").strip())
            tags.append(to_name(cells[layout.tag], "tag").strip())
            if not words[-1]:
                raise RowError("the word is missing. Fill it in.")
        except RowError as error:
            raise RowError(str(error), number) from None
    return TaggedSentence(tuple(words), tuple(tags))

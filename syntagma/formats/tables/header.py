"""Find the header of a table, from CSV or a spreadsheet, and read the rows below it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import dropwhile
from typing import Any

from syntagma.core.corpus import DatasetKind
from syntagma.core.errors import InvalidInputError
from syntagma.formats.reading import Reading, look_ahead, shown
from syntagma.formats.tables.cells import is_blank, is_number, plain_number
from syntagma.formats.tables.column_names import column_number
from syntagma.formats.tables.columns import (
    Header,
    check_width,
    choose_columns,
    count_named_roles,
    required_roles,
)
from syntagma.formats.tables.records import Record, RowBuilder

Line = tuple[int, Sequence[Any]]
"""A row's cells, and the number of the line on which it starts. An empty cell is ""."""

HEAD_ROWS = 100
_TITLE_ROWS = 10
TOTAL = re.compile(r"(grand |sub)?totals?:?|sum", re.IGNORECASE)


def table_rows(lines: Iterable[Line], reading: Reading) -> Iterator[Any]:
    yield from rows_below(*split_header(lines, reading), reading)


def rows_below(header: Header, body: Iterable[Line], reading: Reading) -> Iterator[Any]:
    columns = choose_columns(header, reading)
    keys = unique_keys(header.names)
    builder = RowBuilder(
        reading,
        {role: keys[column] for role, column in columns.roles.items()},
        {label: keys[column] for label, column in columns.label_flags.items()},
    )
    records = table_records(body, header, columns.roles, reading)
    if reading.kind is DatasetKind.DOCUMENTS:
        records = _with_metadata(records, header, columns.roles, reading.decimal_mark)
    yield from builder.rows(records)


def filled_width(cells: Sequence[Any]) -> int:
    """The number of cells, not counting empty ones at the end."""
    width = len(cells)
    while width and is_blank(cells[width - 1]):
        width -= 1
    return width


def table_head(lines: Iterable[Line], reading: Reading) -> tuple[list[Line], Iterator[Line]]:
    """The first rows that are not empty, from `header_line` on, and all those rows again."""
    first = reading.options.header_line or 0
    filled = (line for line in lines if line[0] >= first and filled_width(line[1]))
    return look_ahead(filled, HEAD_ROWS, lambda line: len(str(line[1])))


def find_header(head: Sequence[Line], reading: Reading) -> tuple[int, int]:
    """The index of the likeliest header, and how many of the needed columns it names."""
    widths = [filled_width(cells) for _, cells in head]
    usual_width = max(Counter(widths).items(), key=lambda item: (item[1], item[0]))[0]
    first_wide = next(index for index, width in enumerate(widths) if width >= usual_width)
    best, most, fullest = first_wide, 0, 0
    for index, (number, cells) in enumerate(head):
        names = _names(cells)
        named = count_named_roles(names, reading)
        if reading.options.header_line:
            return index, named
        # One usual name proves little: in a title or among the data, "review" is just a word.
        filled = sum(map(bool, names))
        after_gap = 0 < index < _TITLE_ROWS and not _follows(head[index - 1], number)
        in_place = (filled > fullest or after_gap) and widths[index] >= min(2, usual_width)
        if named > most and (named > 1 or in_place):
            best, most = index, named
        if most == len(required_roles(reading)) and widths[best] >= usual_width:
            break
        if named == most > 0 and in_place and widths[index] >= usual_width > widths[best]:
            best = index
        fullest = max(fullest, filled)
    return best, most


def _follows(above: Line, number: int) -> bool:
    """Whether no empty line lies between a row and the line `number`."""
    return number <= above[0] + 1 + sum(str(cell).count("\n") for cell in above[1])


def split_header(lines: Iterable[Line], reading: Reading) -> tuple[Header, Iterator[Line]]:
    head, rest = table_head(lines, reading)
    line = reading.options.header_line
    if line and (not head or head[0][0] != line):
        raise InvalidInputError(f"`header_line` is {line}, but no row starts on that line.")
    if not head:
        raise InvalidInputError("The file has no rows.")
    for number, cells in head:
        check_width(number, len(cells), reading)
    if reading.options.header is False:
        return _unnamed(head, reading), rest
    index, named = find_header(head, reading)
    number, cells = head[index]
    if index or (line or 1) > 1:
        start = f", starting with {shown(_names(head[0][1])[0])}" if index else ""
        reading.warn(
            f"Left out what stands above {reading.where(number)}{start}. "
            "If the table starts elsewhere, set `header_line`."
        )
    rest = dropwhile(lambda row: row[0] < number, rest)
    if not (reading.options.header or line) and _is_data(head[index:], named, reading):
        reading.warn(
            f"The table has no header, so {reading.where(number)} was read as a row. "
            "If it names the columns, set `header` to true."
        )
        return _unnamed(head[index:], reading), rest
    next(rest)
    names = _names(cells[: filled_width(cells)])
    return Header(number, names, [row for _, row in head[index + 1 :]]), rest


def _names(cells: Sequence[Any]) -> list[str]:
    return [str(cell).strip() for cell in cells]


def unique_keys(names: Sequence[str]) -> list[str]:
    """A different key for each column, so that none hides another."""
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name or 'column'} {index + 1}"
        for index, name in enumerate(names)
    ]


def _is_data(head: Sequence[Line], named: int, reading: Reading) -> bool:
    """Whether the first row is plainly data: its label comes again, or its score is a number."""
    first = _names(head[0][1])
    choices = [reading.options.column(role) for role in required_roles(reading)]
    if named == len(choices) or any(c and column_number(c) is None for c in choices):
        return False
    if reading.kind is DatasetKind.PAIRS:
        return filled_width(first) == 3 and is_number(first[2]) and not is_number(first[0])
    if reading.kind is not DatasetKind.LABELLED:
        return False
    label = column_number(reading.options.label_column)
    if label is None and filled_width(first) == 2:
        label = _label_of_two([cells for _, cells in head])
    if label is None or label >= len(first) or not first[label]:
        return False
    return any(_names(cells[label : label + 1]) == [first[label]] for _, cells in head[1:])


def _label_of_two(rows: Sequence[Sequence[Any]]) -> int:
    """Which of two columns holds the labels: the one whose different values are less to write."""
    sizes = [sum(map(len, {str(row[i]) for row in rows if len(row) > 1})) for i in (0, 1)]
    return 0 if sizes[0] < sizes[1] else 1


def _unnamed(head: Sequence[Line], reading: Reading) -> Header:
    """A header for a table without one. Columns get names only if their roles are plain."""
    rows = [cells for _, cells in head]
    width = Counter(map(filled_width, rows)).most_common(1)[0][0]
    width = max(width, filled_width(rows[0]))
    layouts: dict[tuple[str, int], list[str]] = {
        (DatasetKind.LABELLED, 2): ["text", "label"] if _label_of_two(rows) else ["label", "text"],
        (DatasetKind.PAIRS, 2): ["a", "b"],
        (DatasetKind.PAIRS, 3): ["a", "b", "score"],
        (DatasetKind.TEXT, 1): ["text"],
        (DatasetKind.DOCUMENTS, 1): ["text"],
        (DatasetKind.DOCUMENTS, 2): ["id", "text"],
    }
    numbered = [f"column {index + 1}" for index in range(width)]
    is_chosen = any(reading.options.column(role) for role in required_roles(reading))
    names = numbered if is_chosen else layouts.get((reading.kind, width), numbered)
    return Header(head[0][0], names, rows)


def table_records(
    lines: Iterable[Line], header: Header, roles: dict[str, int], reading: Reading
) -> Iterator[tuple[int, Record]]:
    keys, names = unique_keys(header.names), list(header.names)
    width = len(keys)
    texts = [column for role, column in roles.items() if role in ("text", "a", "b")]
    for number, row in lines:
        cells = list(row)
        if reading.sheet:  # a spreadsheet does not store the empty cells that end a row
            cells += [""] * (width - len(cells))
        if len(cells) < width or (len(cells) > width and filled_width(cells) > width):
            reading.reject(number, _ragged(cells, width, reading))
        elif str(cells[0]).strip() == names[0] and width > 1 and _names(cells[:width]) == names:
            reading.tally("Repeats of the header left out", number)
        elif "" in cells and _is_total(cells, texts):
            reading.reject(number, "the row is a total, with no text of its own. Remove it.")
        else:
            for column in texts:
                if isinstance(cells[column], str):
                    cells[column] = cells[column].strip(" \t")
            yield number, dict(zip(keys, cells, strict=False))


def _is_total(cells: Sequence[Any], texts: list[int]) -> bool:
    has_gap = any(cells[column] == "" for column in texts)
    return has_gap and bool(TOTAL.fullmatch(str(cells[0]).strip()))


def _ragged(cells: Sequence[Any], width: int, reading: Reading) -> str:
    count = max(filled_width(cells), min(len(cells), width))
    fault = f"the row has {count} cell{'s' * (count != 1)}, but the table has {width} columns."
    if reading.sheet:
        return f"{fault} Give each column a name, or set `header_line`."
    return (
        f"{fault} Fill in what is missing, put quotes around a text that holds the delimiter or "
        "a line break, or set `delimiter`."
    )


def _with_metadata(
    records: Iterable[tuple[int, Record]], header: Header, roles: dict[str, int], mark: str | None
) -> Iterator[tuple[int, Record]]:
    """Drop empty metadata cells, and read columns of numbers as numbers, for filters to compare."""
    keys = unique_keys(header.names)
    others = {key: column for column, key in enumerate(keys) if column not in roles.values()}
    numeric = {
        key
        for key, column in others.items()
        if not any(
            isinstance(plain_number(v, mark), str) for v in _names(header.values(column)) if v
        )
    }
    for number, record in records:
        tidied = {keys[column]: record[keys[column]] for column in roles.values()}
        for key in others:
            value = record[key].strip() if isinstance(record[key], str) else record[key]
            if value != "":
                tidied[key] = plain_number(value, mark) if key in numeric else value
        yield number, tidied

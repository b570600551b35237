"""Split CSV and TSV text into cells (RFC 4180), and work out its delimiter.

The standard `csv` module will not do: its limit on a cell's size is global to the process, and it
cannot tell a TSV file's bare quotes from those that enclose a cell, so it joins rows unnoticed.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.decoding import MAX_LINE_CHARS
from syntagma.formats.options import Format
from syntagma.formats.reading import Reading, RowError
from syntagma.formats.tables.header import HEAD_ROWS, Line, find_header, table_head

MAX_ROW_LINES = 1_000_000

_DELIMITERS = "\t,;|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_OPENING_QUOTE = re.compile(r' *"')
_QUOTED_TEXT = re.compile(r'(?:[^"]++|"")*+')
_SPACES = re.compile(r" *")
_WELL_QUOTED = re.compile(r' *"(?:[^"]++|"")*+" *')


class QuoteError(InvalidInputError):
    """A quoted cell does not end as it should. `lines` were read in search of its end."""

    def __init__(self, detail: str, cause: str = "", lines: Sequence[tuple[int, str]] = ()) -> None:
        super().__init__(detail)
        self.cause, self.lines = cause, lines


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    quoting: bool = True
    # What the first rows look like when split this way:
    width: int = 0
    regularity: float = 0.0  # the share of rows that have that width
    named_roles: int = 0


def sniff_dialect(text: str, reading: Reading) -> Dialect:
    """The dialect in which the first lines name the most columns, or else are most regular."""
    sep_line = _SEP_LINE.match(text)
    given = reading.options.delimiter or (sep_line[1] if sep_line else None)
    if reading.options.format is Format.TSV:
        given = given or "\t"
    lines = text.split("\n", 20 * HEAD_ROWS + (reading.options.header_line or 0))
    lines = lines[:-1] if len(lines) > 2 and len(text) > 50_000 else lines  # it may be cut short
    dialects = []
    for delimiter in given or _DELIMITERS:
        quoting = reading.options.quoting
        if quoting is None:
            quoting = not (delimiter == "\t" and _has_bare_quotes(lines))
        dialects.append(_measured(Dialect(delimiter, quoting), lines, reading))
    best = max(dialects, key=lambda d: (d.named_roles, d.width > 1, d.regularity, d.width))
    if best.width <= 1 and not given:
        return replace(best, delimiter="")  # one column, whose commas belong to the text
    return best


def split_lines(
    lines: Iterable[tuple[int, str]], dialect: Dialect, reading: Reading
) -> Iterator[Line]:
    lines = iter(lines)
    delimiter = dialect.delimiter or "\0"
    for number, line in lines:
        if number == 1 and _SEP_LINE.match(line):
            continue
        if not dialect.quoting or '"' not in line:
            yield number, line.split(delimiter)
            continue
        taken = [(number, line)]
        try:
            cells: list[str] | None = _split_quoted(taken, lines, delimiter)
        except RowError as error:
            cells, fault = None, str(error)
        if cells is None or len(taken) > 1:
            widths = {text.count(delimiter) + 1 for _, text in taken if text.strip()}
            are_rows = widths == {dialect.width} and dialect.width > 1
            if are_rows and delimiter == "\t" and reading.options.quoting is None:
                yield from ((n, text.split(delimiter)) for n, text in taken)  # bare quotes
                continue
            if are_rows and cells is not None and len(taken) > 2:
                reading.tally(
                    "Quoted cells whose lines look like rows (if they are, set `quoting` to false)",
                    number,
                )
        if cells is None:
            cause = (
                f'{fault} Close the quote, write a quote inside a quoted cell twice (""), or set '
                "`quoting` to false if quotes are plain text in this file."
            )
            raise QuoteError(reading.error(number, cause).detail, cause, taken)
        yield number, cells


def _split_quoted(
    taken: list[tuple[int, str]], lines: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    """The cells of the row that starts in `taken`, to which further lines of it are added."""
    line = taken[0][1]
    cells: list[str] = []
    position = length = 0
    while position <= len(line):
        opening = _OPENING_QUOTE.match(line, position)
        if opening is None or line[position] == delimiter:
            end = line.find(delimiter, position)
            end = len(line) if end < 0 else end
            cells.append(line[position:end])
        else:
            parts, position = [], opening.end()
            while (end := _end_of(_QUOTED_TEXT, line, position)) == len(line):
                parts.append(line[position:])
                length += len(line) + 1
                if length > MAX_LINE_CHARS or len(taken) > MAX_ROW_LINES:
                    raise RowError(
                        f"a quote opens a cell and is not closed within {MAX_ROW_LINES:,} lines "
                        f"and {MAX_LINE_CHARS:,} characters."
                    )
                if (following := next(lines, None)) is None:
                    raise RowError("a quote opens a cell and is never closed.")
                taken.append(following)
                line, position = following[1], 0
            cells.append("\n".join([*parts, line[position:end]]).replace('""', '"'))
            end = end + 1 if delimiter == " " else _end_of(_SPACES, line, end + 1)
            if end < len(line) and line[end] != delimiter:
                raise RowError(
                    "a quote opens a cell and is not closed at the cell's end: text follows the "
                    f"next quote, on line {taken[-1][0]}."
                )
        position = end + 1
    return cells


def _end_of(pattern: re.Pattern[str], line: str, position: int) -> int:
    match = pattern.match(line, position)
    return match.end() if match else position


def _has_bare_quotes(lines: list[str]) -> bool:
    """Whether each line is a whole row of a TSV file, with quotes that no CSV writer leaves."""
    rows = [line.split("\t") for line in lines if line.strip()]
    rows = rows[next((index for index, row in enumerate(rows) if len(row) > 1), 0) :]
    if len({len(row) for row in rows}) != 1 or len(rows[0]) == 1:
        return False
    return any('"' in cell and not _WELL_QUOTED.fullmatch(cell) for row in rows for cell in row)


def _measured(dialect: Dialect, lines: list[str], reading: Reading) -> Dialect:
    trial = Reading(reading.kind, reading.options)

    def readable_rows() -> Iterator[Line]:
        numbered = enumerate(lines, 1)
        while True:  # go on after a fault, which may be the file's and not the dialect's
            with suppress(InvalidInputError):
                yield from split_lines(numbered, dialect, trial)
                return

    head, _ = table_head(readable_rows(), trial)
    if not head:
        return dialect
    index, named = find_header(head, trial)
    width = len(head[index][1])
    regularity = Counter(len(cells) for _, cells in head[index:])[width] / len(head)
    return replace(dialect, width=width, regularity=regularity, named_roles=named)

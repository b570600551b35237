"""Add columns to one sheet of a workbook, and copy every other byte.

Loading and saving the workbook with a library would hold it all in memory, and would drop the
charts, pictures and saved values of formulas that the library does not model.
"""

import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, Any

from syntagma.core.errors import InvalidInputError
from syntagma.formats.roundtrip.sheet_cells import SheetCells, xml_text

_BLOCK = 1 << 16
_NAME = rb"(?:[\w.-]+:)?"
_DATA_START = re.compile(rb"<(%b)sheetData\b[^>]*>" % _NAME)
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)""")
_STYLE = re.compile(rb"""\ss\s*=\s*["']([0-9]+)""")
_SPANS = re.compile(rb"""\sspans\s*=\s*["'][^"']*["']""")
_HIDDEN_COLUMNS = re.compile(
    rb"""(<%bcol)((?=\s)[^>]*\shidden=["'](?:1|true)["'][^>]*/>)""" % _NAME
)
_RANGE = rb"""(<%b(?:%b)\s(?:[^>]*?\s)?ref=["']([A-Z]+)([0-9]+))(?::([A-Z]+)([0-9]+))?"""

NewCells = Iterator[tuple[int, list[Any]]]
"""The values to add, by the number of their row, in order."""


def copy_with(
    archive: zipfile.ZipFile, file: IO[bytes], parts: Mapping[str, Iterable[bytes]]
) -> None:
    """Copy a zip archive, with new content for some of its members."""
    with zipfile.ZipFile(file, "w") as copy:
        for member in archive.infolist():
            entry = zipfile.ZipInfo(member.filename, member.date_time)
            entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, member.file_size
            is_new = member.filename in parts
            with tempfile.TemporaryFile() if is_new else archive.open(member) as content:
                if is_new:  # its size decides whether it needs Zip64, which some programs refuse
                    content.writelines(parts[member.filename])
                    entry.file_size = content.tell()
                    content.seek(0)
                with copy.open(entry, "w") as target:
                    shutil.copyfileobj(content, target)


def column_widths(first: int, names: list[str], prefix: str = "") -> str:
    return "".join(
        f'<{prefix}col min="{column}" max="{column}" width="{min(max(len(name) + 3, 12), 50)}" '
        'customWidth="1"/>'
        for column, name in enumerate(names, first)
    )


class SheetEditor:
    def __init__(self, width: int, names: list[str], header: int | None) -> None:
        from openpyxl.utils import column_index_from_string, get_column_letter

        self._column_of = column_index_from_string
        self._width, self._names, self._header = width, names, header
        self._last = get_column_letter(width + len(names)).encode()

    def sheet(self, stream: IO[bytes], cells: NewCells) -> Iterator[bytes]:
        text = b""
        while not (start := _DATA_START.search(text)):
            text += _next_block(stream)
        prefix = start[1]
        head = self._widened(text[: start.start()], b"dimension")
        yield self._with_widths(head, prefix) + start[0]
        x = re.escape(prefix)
        rows = re.compile(rb"<%brow(\s[^>]*?)?(?:/>|>(.*?)</%brow\s*>)" % (x, x), re.DOTALL)
        end = re.compile(rb"</%bsheetData\s*>" % x)
        edit = _RowEditor(prefix, self._width, self._header, cells)
        text = text[start.end() :]
        while not (found := end.search(text)):
            cut = max(text.rfind(b"<%brow " % prefix), text.rfind(b"<%brow>" % prefix), 0)
            yield rows.sub(edit, text[:cut])
            text = text[cut:] + _next_block(stream, len(text) - cut)
        yield rows.sub(edit, text[: found.start()])
        yield self._widened(text[found.start() :] + stream.read(), b"autoFilter")

    def tables(self, archive: zipfile.ZipFile, sheet: str) -> dict[str, list[bytes]]:
        """Ranges that are formatted as tables take in the new columns, to be sorted with them."""
        from openpyxl.packaging.relationship import get_dependents, get_rels_path

        links = get_rels_path(sheet)  # type: ignore[no-untyped-call]
        if links not in archive.namelist():
            return {}
        paths = [
            own.target for own in get_dependents(archive, links) if own.Type.endswith("/table")
        ]
        return {path: [self._table(archive.read(path))] for path in paths}

    def _table(self, xml: bytes) -> bytes:
        area = re.search(_RANGE % (_NAME, b"table"), xml)
        end = re.search(rb"</(%b)tableColumns>" % _NAME, xml)
        if not (area and end and self._is_of_our_table(area)) or b'tableType="' in xml:
            return xml
        ids = re.findall(rb"""tableColumn\s(?:[^>]*?\s)?id=["']([0-9]+)""", xml)
        added = "".join(
            f'<{end[1].decode()}tableColumn id="{number}" name="{xml_text(name)}"/>'
            for number, name in enumerate(self._names, max(map(int, ids), default=0) + 1)
        )
        xml = xml[: end.start()] + added.encode() + xml[end.start() :]
        count = b"%d" % (len(ids) + len(self._names))
        xml = re.sub(rb"""(?<=tableColumns count=["'])[0-9]+""", count, xml)
        return self._widened(xml, b"table|autoFilter|sortState")

    def _is_of_our_table(self, area: re.Match[bytes]) -> bool:
        ends_with_it = self._column_of((area[4] or area[2]).decode()) == self._width
        return ends_with_it and int(area[3]) == self._header

    def _widened(self, xml: bytes, elements: bytes) -> bytes:
        def widen(area: re.Match[bytes]) -> bytes:
            last = self._column_of((area[4] or area[2]).decode())
            is_size = elements == b"dimension" and last < self._width + len(self._names)
            if not (is_size or last == self._width):
                return area[0]
            return b"%b:%b%b" % (area[1], self._last, area[5] or area[3])

        return re.sub(_RANGE % (_NAME, elements), widen, xml)

    def _unhidden(self, column: re.Match[bytes]) -> bytes:
        """Leave the new columns out of a range of hidden ones."""
        first, last = (
            re.search(rb"""\s%b=["']([0-9]+)""" % n, column[0]) for n in (b"min", b"max")
        )
        if not (first and last):
            return column[0]
        low, high, end = int(first[1]), int(last[1]), self._width + len(self._names)
        rest = re.sub(rb"""\s(?:min|max)=["'][0-9]+["']""", b"", column[2])
        return b"".join(
            b'%b min="%d" max="%d"%b' % (column[1], start, stop, rest)
            for start, stop in ((low, min(high, self._width)), (max(low, end + 1), high))
            if start <= stop
        )

    def _with_widths(self, head: bytes, prefix: bytes) -> bytes:
        shown = _HIDDEN_COLUMNS.sub(self._unhidden, head)
        head = re.sub(rb"<%bcols>\s*</%bcols>" % (_NAME, _NAME), b"", shown)
        lasts = re.findall(rb"""<%bcol\s[^>]*?max=["']([0-9]+)""" % _NAME, head)
        if any(int(last) > self._width for last in lasts):
            return head
        widths = column_widths(self._width + 1, self._names, prefix.decode()).encode()
        before, closing, after = head.rpartition(b"</%bcols>" % prefix)
        if closing:
            return before + widths + closing + after
        has_empty_list = re.search(rb"<%bcols\b" % _NAME, head)
        return head if has_empty_list else head + b"<%bcols>%b</%bcols>" % (prefix, widths, prefix)


class _RowEditor:
    def __init__(self, prefix: bytes, width: int, header: int | None, cells: NewCells) -> None:
        from openpyxl.utils import column_index_from_string

        self._column_of = column_index_from_string
        self._prefix, self._width, self._header, self._cells = prefix, width, header, cells
        self._writer = SheetCells(prefix.decode())
        self._cell_start = re.compile(rb"<%bc(?:\s[^>]*)?/?>" % re.escape(prefix))
        self._next = next(cells, None)
        self._number = 0

    def __call__(self, row: re.Match[bytes]) -> bytes:
        attributes, body = row[1] or b"", row[2] or b""
        reference = _REFERENCE.search(attributes)
        self._number = int(reference[2]) if reference else self._number + 1
        if self._next is None or self._next[0] != self._number:
            return row[0]
        values, self._next = self._next[1], next(self._cells, None)
        body, extensions, rest = body.partition(b"<%bextLst" % self._prefix)
        own, beyond, style = self._parts(body, len(values))
        style = style if self._number == self._header else None
        new = self._writer.xml(self._number, self._width + 1, values, style).encode()
        opening = b"<%brow%b>" % (self._prefix, _SPANS.sub(b"", attributes))
        return opening + own + new + beyond + extensions + rest + b"</%brow>" % self._prefix

    def _parts(self, body: bytes, count: int) -> tuple[bytes, bytes, str | None]:
        """The cells before and after the new ones, and the last style before them.

        Cells that stand in the way of the new ones are empty, and have only a style.
        """
        column, style, own_end = 0, None, len(body)
        for cell in self._cell_start.finditer(body):
            reference = _REFERENCE.search(cell[0])
            column = self._column_of(reference[1].decode()) if reference else column + 1
            if column <= self._width:
                style = _STYLE.search(cell[0]) or style
                continue
            own_end = min(own_end, cell.start())
            if column > self._width + count:
                return body[:own_end], body[cell.start() :], style and style[1].decode()
        return body[:own_end], b"", style and style[1].decode()


def _next_block(stream: IO[bytes], at_least: int = 0) -> bytes:
    if block := stream.read(max(_BLOCK, at_least)):
        return block
    raise InvalidInputError(
        "The sheet is stored in a way that cannot be added to. "
        "Save the workbook again, or choose another format for the output."
    )

"""Write JSON Lines, or a JSON array. An object that was read as JSON keeps its own characters."""

from typing import IO

from syntagma.core.serialising import to_json
from syntagma.formats.options import Format
from syntagma.formats.roundtrip.table import Extended, padded
from syntagma.formats.roundtrip.values import encoded, json_text
from syntagma.formats.roundtrip.writer import Writer


class JsonWriter(Writer):
    has_lists = True
    has_titles = False

    def write(self, extended: Extended, file: IO[bytes]) -> None:
        is_array = self.options.format is Format.JSON
        keys, is_json = self.table.keys, self.table.reading.format in (Format.JSON, Format.JSONL)
        file.write(b"[" * is_array)
        for index, (row, added) in enumerate(extended.records()):
            own = row.source if is_json else None
            own = own or json_text(dict(zip(keys, padded(row.cells, len(keys)), strict=True)))
            opened = encoded(own[:-1].rstrip())
            new = to_json(dict(zip(extended.names, added, strict=True)))
            merged = opened + b"," * (opened != b"{") + new[1:]
            file.write(b"," * (index > 0) + b"\n" + merged if is_array else merged + b"\n")
        file.write(b"\n]\n" * is_array)

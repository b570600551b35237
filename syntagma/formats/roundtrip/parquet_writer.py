"""Write Parquet. A copy keeps its columns' types and the file's metadata."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, time
from itertools import islice
from typing import IO, Any

from syntagma.core.work import batched
from syntagma.formats.roundtrip.opening import unpacked
from syntagma.formats.roundtrip.table import Extended, Table, padded
from syntagma.formats.roundtrip.values import cell_text, encoded
from syntagma.formats.roundtrip.writer import WriteOptions, Writer
from syntagma.formats.tables.parquet import arrow, batches_of, open_parquet
from syntagma.formats.tables.workbook import Padded, Uncomputed

_BATCH_SIZE = 1 << 20  # in characters, roughly
_GROUP_BYTES = 1 << 22
_MAX_TYPE_CHARS = 20_000  # objects whose keys are data would make a field for each


class ParquetWriter(Writer):
    has_lists = True
    has_titles = False

    def __init__(self, table: Table, options: WriteOptions) -> None:
        super().__init__(table, options)
        self._pa = arrow()

    def write(self, extended: Extended, file: IO[bytes]) -> None:
        if self.is_copy:
            self._copy(extended, file)
            return
        width = len(self.table.names)

        def rows() -> Iterator[list[Any]]:
            for row, added in extended.records():
                cells = padded(row.cells, width)
                yield [None if type(cell) is Uncomputed else cell for cell in cells] + added

        columns = _columns([*self.table.keys, *extended.names], rows)
        schema = self._pa.schema([column.field() for column in columns])
        self._save(file, schema, (_arrays(columns, batch) for batch in _batches(rows())))

    def _copy(self, extended: Extended, file: IO[bytes]) -> None:
        assert self.table.path
        columns, values = _columns(extended.names, extended.values), extended.values()
        with unpacked(self.table.path) as source:
            parquet = open_parquet(source)
            fields = [*parquet.schema_arrow, *(column.field() for column in columns)]
            batches = (
                batch.columns + _arrays(columns, list(islice(values, batch.num_rows)))
                for batch in batches_of(parquet)
            )
            self._save(file, self._pa.schema(fields, parquet.schema_arrow.metadata), batches)

    def _save(self, file: IO[bytes], schema: Any, arrays: Iterable[list[Any]]) -> None:
        batches = (self._pa.record_batch(own, schema=schema) for own in arrays)
        with self._pa.parquet.ParquetWriter(file, schema) as writer:
            for group in batched(batches, _GROUP_BYTES, lambda batch: batch.nbytes):
                writer.write_table(self._pa.Table.from_batches(group))


class _Column:
    """Finds the one type that all its values have. If there is none, they are written as text."""

    def __init__(self, name: str) -> None:
        self._pa = arrow()
        self._field = self._pa.field(encoded(name).decode(), self._pa.null())
        self._kinds: set[type] = set()
        self._is_text = self._has_long_integers = False

    def observe(self, values: Sequence[Any]) -> None:
        self._kinds |= set(map(type, values)) - {type(None)}
        if int in self._kinds:
            self._has_long_integers |= any(type(own) is int and abs(own) > 2**53 for own in values)
        can_mix = self._kinds == {date, datetime} or (
            self._kinds == {int, float} and not self._has_long_integers
        )
        self._is_text |= Padded in self._kinds or (len(self._kinds) > 1 and not can_mix)
        if self._is_text:
            return
        try:
            found = self._field.with_type(self._pa.array(self._promoted(values)).type)
            schemas = [self._pa.schema([self._field]), self._pa.schema([found])]
            if self._kinds == {date, datetime}:
                schemas.pop(0)
            self._field = self._pa.unify_schemas(schemas, promote_options="permissive").field(0)
        except (self._pa.ArrowException, ValueError, OverflowError):
            self._is_text = True
        self._is_text |= len(str(self._field.type)) > _MAX_TYPE_CHARS

    def field(self) -> Any:
        # Parquet cannot store an object without fields.
        self._is_text |= not self._kinds or "struct<>" in str(self._field.type)
        if self._is_text:
            return self._field.with_type(self._pa.string())
        is_instants = self._kinds == {date, datetime}
        return self._field.with_type(self._pa.timestamp("us")) if is_instants else self._field

    def array(self, values: Sequence[Any]) -> Any:
        if self._is_text:
            values = [None if own is None else encoded(cell_text(own)) for own in values]
        return self._pa.array(self._promoted(values), self.field().type)

    def _promoted(self, values: Sequence[Any]) -> Sequence[Any]:
        if datetime not in self._kinds:
            return values
        return [datetime.combine(own, time()) if type(own) is date else own for own in values]


def _columns(names: list[str], rows: Callable[[], Iterator[list[Any]]]) -> list[_Column]:
    columns = list(map(_Column, names))
    for batch in _batches(rows()):
        for column, values in zip(columns, zip(*batch, strict=True), strict=True):
            column.observe(values)
    return columns


def _arrays(columns: list[_Column], rows: list[list[Any]]) -> list[Any]:
    return [column.array([row[at] for row in rows]) for at, column in enumerate(columns)]


def _batches(rows: Iterator[list[Any]]) -> Iterator[list[list[Any]]]:
    def size(row: list[Any]) -> int:
        return sum([len(own) + 64 if type(own) is str else 64 * _count(own) for own in row])

    return batched(rows, _BATCH_SIZE, size)


def _count(value: Any) -> int:
    return len(value) + 1 if isinstance(value, list | dict) else 1

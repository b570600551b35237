"""A bulk job's output as a table: the dataset's columns, and then the results."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import repeat
from typing import IO, Any

import orjson

from app.services.backend import Backend
from app.services.data.datasets import iterate_rows
from app.services.jobs.queue import get_job
from app.services.operations.bulk import output_paths
from app.services.operations.result_columns import EMPTY_TEXT, ResultColumns
from app.storage.datasets import Dataset, find_dataset
from syntagma.catalog import OPERATIONS
from syntagma.core.corpus import DatasetKind, Document, LabelledText, row_text, row_to_json
from syntagma.core.kinds import kind_of
from syntagma.formats.options import Format, ReadOptions
from syntagma.formats.reading import Reading
from syntagma.formats.roundtrip.table import Row, Table
from syntagma.formats.roundtrip.writer import WriteOptions
from syntagma.formats.roundtrip.writing import writer_for
from syntagma.formats.tables.columns import check_width


def read_output_table(backend: Backend, job_id: str, options: WriteOptions) -> Iterator[bytes]:
    """The whole file is written before its first block is given, so that faults have a status."""
    paths = output_paths(backend, job_id)
    request = get_job(backend, job_id).request
    with backend.database.read() as connection:
        dataset = find_dataset(connection, request["dataset"])

    def lines() -> Iterator[dict[str, Any]]:
        for path in paths:
            with path.open("rb") as file:
                yield from map(orjson.loads, file)

    def records() -> Iterator[dict[str, Any]]:
        if dataset is None:  # it was deleted after the job
            return ({key: line[key] for key in ("row", "id") if key in line} for line in lines())
        return (_record(row, dataset) for row in iterate_rows(backend, dataset))

    writer = writer_for(_table(records), options)
    texts = map(row_text, iterate_rows(backend, dataset)) if dataset else repeat(None)
    with ExitStack() as stack:
        folder = stack.enter_context(backend.scratch.folder())
        with (folder / "cells").open("w+b") as spool:
            columns = ResultColumns(OPERATIONS[request["operation"]], writer, spool)
            for line, text in zip(lines(), texts, strict=False):
                result = {key: value for key, value in line.items() if key not in ("row", "id")}
                columns.add(result if text is None or text.strip() else EMPTY_TEXT)
            columns.write(file := stack.enter_context((folder / "table").open("w+b")))
        return _blocks(file, stack.pop_all())


def _blocks(file: IO[bytes], cleanup: ExitStack) -> Iterator[bytes]:
    with cleanup:
        file.seek(0)
        while block := file.read(2**20):
            yield block


def _table(records: Callable[[], Iterator[dict[str, Any]]]) -> Table:
    reading = Reading(DatasetKind.TEXT, ReadOptions(), Format.JSONL)
    names: dict[str, None] = {}
    count = 0
    for count, record in enumerate(records(), 1):
        names.update(dict.fromkeys(record))
        check_width(f"row {count}", len(names), reading)

    def rows() -> Iterator[Row]:
        for number, record in enumerate(records(), 1):
            yield Row(f"row {number}", list(map(record.get, names)))

    return Table(list(names), rows, count, reading)


def _record(row: Any, dataset: Dataset) -> dict[str, Any]:
    """A stored row, with its columns named as in the file that it came from."""
    kind = kind_of(row)
    fields: dict[str, Any]
    if isinstance(row, Document):
        fields = {"id": row.id, "text": row.text}
    elif isinstance(row, LabelledText):
        fields = {"text": row.text, "label": "; ".join(row.labels)}
    elif kind.fields or kind.name == DatasetKind.PAIRS:
        fields = row_to_json(row)
    else:
        return {dataset.read_as.get("columns", {}).get("text", "text"): row_text(row)}
    titles = dataset.read_as.get("columns", {})
    record = {titles.get(role, role): value for role, value in fields.items()}
    for key, value in row.metadata.items() if isinstance(row, Document) else ():
        record[f"metadata.{key}" if key in record else key] = value
    return record

"""Uploading, reading and deleting datasets. Each is stored as JSON Lines, however it arrived."""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import closing
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

import orjson
from sqlalchemy import Connection

from app.services.backend import Backend
from app.services.data.extraction import CappedExtractor
from app.services.data.garbage import collect_garbage
from app.storage import datasets
from app.storage.artifacts import Draft
from app.storage.datasets import Dataset
from app.storage.holds import Held, refuse_if_held
from app.storage.paging import Paged, Paging
from syntagma.core.algorithm import Task
from syntagma.core.corpus import Corpus, row_from_json, row_to_json
from syntagma.core.errors import InvalidInputError, NotFoundError
from syntagma.core.kinds import find_kind
from syntagma.formats.reader import ReadOptions, open_dataset

PREVIEW_ROWS = 10
_PREVIEW_BYTES = 200_000
_LABELS_COUNTED = 200


def create_dataset(
    backend: Backend, path: Path, kind: str, options: ReadOptions, filename: str
) -> Dataset:
    preview: list[dict[str, Any]] = []
    labels: Counter[str] = Counter()
    labels_of = find_kind(kind).labels
    count = 0
    limit = backend.settings.max_upload_bytes
    tokenizer = partial(backend.models.get, options.tokenizer or "en-tokenizer", Task.TOKENIZER)
    with backend.scratch.folder() as folder:
        with (
            closing(CappedExtractor(backend)) as extractor,
            open_dataset(
                path,
                kind,
                options,
                filename=filename,
                max_bytes=limit,
                extractor=extractor,
                tokenizer=cache(tokenizer),
            ) as source,
            (folder / "rows").open("wb") as stored,
        ):
            for row in source.rows:
                data = row_to_json(row)
                if count < PREVIEW_ROWS and stored.tell() < _PREVIEW_BYTES:
                    preview.append(data)
                labels.update(labels_of(row))
                stored.write(orjson.dumps(data, option=orjson.OPT_APPEND_NEWLINE))
                count += 1
        draft = backend.artifacts.send_ahead(Draft.of(folder / "rows"))
        dataset = Dataset(
            name="".join(filter(str.isprintable, filename))[:255],
            kind=kind,
            rows=count,
            digest=draft.digest,
            read_as=source.read_as.model_dump(mode="json", exclude_none=True),
            labels=dict(labels.most_common(_LABELS_COUNTED)),
            preview=preview,
            warnings=list(source.warnings),
            created_by=backend.actor,
        )
        with backend.database.write_registry() as connection:
            backend.artifacts.put(draft)
            datasets.insert_dataset(connection, dataset)
    return dataset


def existing_dataset(
    connection: Connection, dataset_id: str, kinds: Collection[str] = (), field: str = "dataset"
) -> Dataset:
    """Find a dataset, which must be of one of `kinds`, if given."""
    dataset = datasets.find_dataset(connection, dataset_id)
    if dataset is None:
        raise NotFoundError(
            f"{field}: there is no dataset {dataset_id[:120]!r}. GET /v1/datasets lists them.",
            code="dataset_not_found",
        )
    if kinds and dataset.kind not in kinds:
        raise InvalidInputError(
            f"{field}: {dataset.id} is of kind {dataset.kind}; this needs {' or '.join(kinds)}.",
            code="wrong_dataset_kind",
        )
    return dataset


def get_dataset(backend: Backend, dataset_id: str) -> Dataset:
    with backend.database.read() as connection:
        return existing_dataset(connection, dataset_id)


def list_datasets(backend: Backend, paging: Paging, kind: str | None = None) -> Paged[Dataset]:
    with backend.database.read() as connection:
        return datasets.page_datasets(connection, paging, kind)


def delete_dataset(backend: Backend, dataset_id: str) -> None:
    """Erase the rows too, unless another dataset has the very same. Models keep their digest."""
    with backend.database.write_registry() as connection:
        dataset = existing_dataset(connection, dataset_id)
        refuse_if_held(connection, Held.DATASET, dataset.id)
        files = datasets.delete_dataset(connection, dataset)
    collect_garbage(backend, among=files)


def iterate_rows(
    backend: Backend, dataset: Dataset, start: int = 0, stop: int | None = None
) -> Iterator[Any]:
    with backend.artifacts.path(dataset.digest).open("rb") as lines:
        for line in islice(lines, start, stop):
            yield row_from_json(dataset.kind, orjson.loads(line))


def load_corpus(backend: Backend, dataset: Dataset) -> Corpus[Any]:
    return Corpus(find_kind(dataset.kind).name, list(iterate_rows(backend, dataset)))

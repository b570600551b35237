"""/v1/datasets."""

import shutil
from datetime import datetime
from functools import partial
from typing import Annotated, Any

from fastapi import File, Query, UploadFile
from pydantic import ConfigDict, Field

from app.api.http.dependencies import AppBackend, AppCompute, PageQuery
from app.api.http.routing import api_router, open_to
from app.api.http.schemas import Page, Reply, Request
from app.services.admin.keys import Scope
from app.services.data import datasets
from app.services.data.dataset_statistics import MAX_CHARS, DatasetStatistics, dataset_statistics
from syntagma.catalog import KindName
from syntagma.formats.reader import ReadOptions

router = api_router("datasets", "/datasets")


class DatasetUpload(ReadOptions):
    model_config = ConfigDict(extra="forbid")

    file: UploadFile
    kind: KindName


class Dataset(Reply):
    id: str
    name: str = Field(description="The name of the uploaded file.")
    kind: KindName
    rows: int
    digest: str = Field(description="SHA-256 of the rows: the same however the file was saved.")
    read_as: dict[str, Any] = Field(description="The format, encoding and columns that were used.")
    labels: dict[str, int] = Field(description="Rows for each label: the commonest 200.")
    preview: list[dict[str, Any]] = Field(description="The first rows, as they were read.")
    warnings: list[str]
    created_at: datetime
    created_by: str | None


class StatisticsQuery(Request):
    top: int = Field(20, ge=1, le=1000, description="How many words and collocations to list.")
    rows: int | None = Field(None, ge=1, le=2**40, description="Count only the first so many.")
    tokenizer: str = "en-tokenizer"
    pretokenized: bool = Field(False, description="Split on white space instead.")


class DatasetPage(Page):
    items: list[Dataset]


@router.post("", status_code=201, openapi_extra=open_to(Scope.WRITE, Scope.MANAGE))
def create_dataset(upload: Annotated[DatasetUpload, File()], backend: AppBackend) -> Dataset:
    """Upload a file. Its format, encoding and columns are detected; the other fields override."""
    options = ReadOptions(**upload.model_dump(exclude={"file", "kind"}, exclude_unset=True))
    with backend.scratch.folder() as folder:
        with (folder / "upload").open("wb") as copy:
            shutil.copyfileobj(upload.file.file, copy)
        dataset = datasets.create_dataset(
            backend, folder / "upload", upload.kind, options, upload.file.filename or ""
        )
    return Dataset.model_validate(dataset)


@router.get("")
def list_datasets(
    backend: AppBackend, paging: PageQuery, kind: KindName | None = None
) -> DatasetPage:
    """List datasets, newest first."""
    return DatasetPage.model_validate(datasets.list_datasets(backend, paging, kind))


@router.get("/{id}")
def get_dataset(id: str, backend: AppBackend) -> Dataset:
    return Dataset.model_validate(datasets.get_dataset(backend, id))


@router.get("/{id}/statistics")
async def get_dataset_statistics(
    id: str, query: Annotated[StatisticsQuery, Query()], backend: AppBackend, compute: AppCompute
) -> DatasetStatistics:
    """Word frequencies, Zipf fit, entropy and collocations; for a treebank, its trees' shapes."""
    tokenizer = None if query.pretokenized else query.tokenizer
    work = partial(
        dataset_statistics, backend, id, tokenizer=tokenizer, top=query.top, rows=query.rows
    )
    return await compute.run(work, MAX_CHARS)


@router.delete("/{id}", status_code=204)
def delete_dataset(id: str, backend: AppBackend) -> None:
    """Erase a dataset. Models trained on it keep working."""
    datasets.delete_dataset(backend, id)

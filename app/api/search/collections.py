"""/v1/collections, and the documents in them."""

from datetime import datetime
from functools import partial
from typing import Any, Self

from fastapi import Response
from pydantic import Field, computed_field, model_validator
from starlette.convertors import PathConvertor, register_url_convertor

from app.api.http.dependencies import AppBackend, AppCompute, PageQuery
from app.api.http.routing import api_router, open_to
from app.api.http.schemas import Items, Page, Reply, Request, example
from app.api.registry.jobs import Job
from app.services.admin.keys import Scope
from app.services.operations.running import measure_batch
from app.services.search import collections, documents, editing
from app.services.search.contents import MAX_HEADING_LENGTH, MAX_ID_LENGTH
from app.services.search.filtering import Filtered
from app.services.search.loading import submit_load
from app.services.search.reindexing import submit_reindex
from syntagma.core import corpus
from syntagma.core.sections import Section
from syntagma.tasks.search.filters import Group, outcome

router = api_router("collections", "/collections", scopes=(Scope.WRITE,))

_READERS = open_to(Scope.USE, Scope.WRITE)


class _AnyText(PathConvertor):
    regex = "(?s:.+)"  # line breaks as well as slashes


register_url_convertor("text", _AnyText())


class CollectionRequest(Request):
    model_config = example(model="en-encoder", language="en")

    model: str | None = Field(None, description="The encoder. Its exact version is pinned.")
    language: str | None = Field(
        None, description="Chooses the stemmer: an ISO 639-1 code, an English name, or `none`."
    )
    fields: dict[str, float] | None = Field(
        None,
        description="Metadata fields whose words are searched too, each with its weight. "
        "The text's weight is 1.",
    )


class Collection(Reply):
    name: str
    model: str
    language: str
    documents: int = Field(description="How many it holds.")
    created_at: datetime
    created_by: str | None
    fields: dict[str, float] = Field({}, description="Searched metadata fields, with weights.")
    terms: int = Field(1, description="The version of its terms. `/reindex` gives it the latest.")


class CollectionPage(Page):
    items: list[Collection]


class NewSection(Request):
    start: int = Field(ge=0, description="In code points. It lasts until the next one starts.")
    page: int | None = Field(None, ge=1, lt=2**31)
    heading: str | None = Field(None, max_length=MAX_HEADING_LENGTH)


class NewDocument(Request):
    id: str = Field(min_length=1, max_length=MAX_ID_LENGTH)
    text: str
    metadata: dict[str, Any] | None = Field(None, description="What filters can ask about.")
    sections: Items[NewSection] | None = Field(
        None, description="In order. A hit's passage gets the page and heading of its section."
    )

    def document(self) -> corpus.Document:
        sections = tuple(Section(own.start, own.page, own.heading) for own in self.sections or ())
        return corpus.Document(self.id, self.text, self.metadata or {}, sections)


class UpsertRequest(Request):
    model_config = example(documents=[{"id": "1", "text": "red kite", "metadata": {"shelf": "b"}}])

    documents: Items[NewDocument]


class UpsertReply(Reply):
    created: int = Field(description="The same as `added`.")
    updated: int = Field(description="The same as `replaced`.")
    warnings: list[str]

    @computed_field(description="How many ids were new.")  # type: ignore[prop-decorator]
    @property
    def added(self) -> int:
        return self.created

    @computed_field(description="How many ids were in use.")  # type: ignore[prop-decorator]
    @property
    def replaced(self) -> int:
        return self.updated


class Document(Reply):
    id: str
    text: str
    metadata: dict[str, Any]
    sections: list[Section] = Field(
        [], exclude_if=lambda sections: not sections, description="Left out if it has none."
    )


class DocumentPage(Page):
    items: list[Document]


class DeleteRequest(Filtered):
    model_config = example(filter=[{"field": "shelf", "op": "eq", "value": "withdrawn"}])

    ids: Items[str] | None = Field(
        None, description="Instead of `filter`. Unknown ids are skipped."
    )

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.filter is None) == (self.ids is None):
            raise ValueError("give exactly one of `filter` and `ids`")
        if self.filter is not None and outcome(Group("all", self.conditions())):
            raise ValueError("an empty `filter` would delete everything; delete the collection")
        return self


class DeleteReply(Reply):
    deleted: int


class MetadataPatch(Request):
    model_config = example(metadata={"shelf": "c"})

    metadata: dict[str, Any] = Field(
        description="A JSON merge patch: other fields stay, objects merge, and null removes."
    )


class DocumentPatch(MetadataPatch):
    model_config = example(id="1", metadata={"shelf": "c"})

    id: str = Field(min_length=1, max_length=MAX_ID_LENGTH)


class PatchRequest(Filtered):
    model_config = example(
        filter=[{"field": "shelf", "op": "eq", "value": "b"}], metadata={"checked": True}
    )

    metadata: dict[str, Any] | None = Field(
        None, description="A JSON merge patch for every document that passes `filter`."
    )
    documents: Items[DocumentPatch] | None = Field(
        None, description="Instead of `filter` and `metadata`: a patch for each of these."
    )

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if not (self.filter is None) == (self.metadata is None) == (self.documents is not None):
            raise ValueError("give either `documents`, or both `filter` and `metadata`")
        return self


class PatchReply(Reply):
    matched: int
    changed: int = Field(description="The others had this metadata already.")


class LoadRequest(Request):
    model_config = example(dataset="ds_0123456789abcdef")

    dataset: str = Field(description="The id of a dataset of kind `documents`.")
    prune: bool = Field(
        False, description="Afterwards delete every document whose id is not in the dataset."
    )


@router.get("", openapi_extra=_READERS)
def list_collections(backend: AppBackend, paging: PageQuery) -> CollectionPage:
    """List collections by name."""
    return CollectionPage.model_validate(collections.list_collections(backend, paging))


@router.put("/{name}", responses={201: {"model": Collection, "description": "It is new."}})
def create_collection(
    name: str, response: Response, backend: AppBackend, request: CollectionRequest | None = None
) -> Collection:
    """Create a collection, by default with `en-encoder` and English. Asking twice is harmless."""
    given = request or CollectionRequest()
    collection, is_new = collections.create_collection(
        backend, name, given.model, given.language, given.fields
    )
    response.status_code = 201 if is_new else 200
    return Collection.model_validate(collection)


@router.get("/{name}", openapi_extra=_READERS)
def get_collection(name: str, backend: AppBackend) -> Collection:
    """Describe a collection."""
    return Collection.model_validate(collections.get_collection(backend, name))


@router.delete("/{name}", status_code=204)
def delete_collection(name: str, backend: AppBackend) -> None:
    """Delete a collection with its documents and its index."""
    collections.delete_collection(backend, name)


@router.post("/{name}/documents")
async def upsert_documents(
    name: str, request: UpsertRequest, backend: AppBackend, compute: AppCompute
) -> UpsertReply:
    """Add or replace documents, all or none. Once answered, they are durable and searchable."""
    chars = measure_batch(
        backend.settings, [given.text for given in request.documents], "documents"
    )
    batch = [given.document() for given in request.documents]
    upserted = await compute.run(partial(documents.upsert_documents, backend, name, batch), chars)
    return UpsertReply.model_validate(upserted)


@router.get("/{name}/documents", openapi_extra=_READERS)
def list_documents(name: str, backend: AppBackend, paging: PageQuery) -> DocumentPage:
    """List documents by id, in code point order."""
    return DocumentPage.model_validate(documents.list_documents(backend, name, paging))


@router.get("/{name}/documents/{id:text}", openapi_extra=_READERS)
def get_document(name: str, id: str, backend: AppBackend) -> Document:
    """Read a document. Percent-encode its id."""
    return Document.model_validate(documents.get_document(backend, name, id))


@router.delete("/{name}/documents/{id:text}", status_code=204)
def delete_document(name: str, id: str, backend: AppBackend) -> None:
    """Delete a document. No later search finds it."""
    documents.delete_document(backend, name, id)


@router.post("/{name}/delete")
async def delete_documents(
    name: str, request: DeleteRequest, backend: AppBackend, compute: AppCompute
) -> DeleteReply:
    """Delete the documents that pass a filter, or that have these ids: all of them or none."""
    if request.ids is None:
        delete = partial(editing.delete_matching, backend, name, request.conditions())
    else:
        measure_batch(backend.settings, request.ids, "ids")
        delete = partial(editing.delete_documents, backend, name, request.ids)
    return DeleteReply(deleted=await compute.run(delete, chars=0))


@router.patch("/{name}/documents")
async def patch_documents(
    name: str, request: PatchRequest, backend: AppBackend, compute: AppCompute
) -> PatchReply:
    """Change the metadata of many documents, all or none, without encoding them again."""
    if request.documents is None:
        conditions = request.conditions()
        patch = partial(editing.patch_matching, backend, name, conditions, request.metadata or {})
    else:
        measure_batch(backend.settings, [given.id for given in request.documents], "documents")
        patches = [(given.id, given.metadata) for given in request.documents]
        patch = partial(editing.patch_documents, backend, name, patches)
    return PatchReply.model_validate(await compute.run(patch, chars=0))


@router.patch("/{name}/documents/{id:text}")
def patch_document(name: str, id: str, request: MetadataPatch, backend: AppBackend) -> Document:
    """Change a document's metadata without encoding it again."""
    return Document.model_validate(editing.patch_document(backend, name, id, request.metadata))


@router.post("/{name}/load", status_code=202)
def load_documents(name: str, request: LoadRequest, backend: AppBackend) -> Job:
    """Upsert every document of a dataset. They become searchable as the job goes.

    The rows of a file without ids never replace other documents. The job's result counts those
    `added` and `replaced`.
    """
    return Job.model_validate(submit_load(backend, name, request.dataset, prune=request.prune))


@router.post("/{name}/reindex", status_code=202)
def reindex_collection(name: str, request: CollectionRequest, backend: AppBackend) -> Job:
    """Move to the latest terms, and to another encoder, language or fields if they are given.

    Searches and writes go on, and all switch at once.
    """
    job = submit_reindex(backend, name, request.model, request.language, request.fields)
    return Job.model_validate(job)

"""/v1/collections, and the documents in them."""

from datetime import datetime
from functools import partial
from typing import Any

from fastapi import Response
from pydantic import Field, computed_field
from starlette.convertors import PathConvertor, register_url_convertor

from app.api.http.dependencies import AppBackend, AppCompute, PageQuery
from app.api.http.routing import api_router, open_to
from app.api.http.schemas import Items, Page, Reply, Request, example
from app.api.registry.jobs import Job
from app.services.admin.keys import Scope
from app.services.operations.running import measure_batch
from app.services.search import collections, documents
from app.services.search.contents import MAX_ID_LENGTH
from app.services.search.loading import submit_load
from app.services.search.reindexing import submit_reindex
from syntagma.core import corpus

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


class Collection(Reply):
    name: str
    model: str
    language: str
    documents: int = Field(description="How many it holds.")
    created_at: datetime
    created_by: str | None


class CollectionPage(Page):
    items: list[Collection]


class NewDocument(Request):
    id: str = Field(min_length=1, max_length=MAX_ID_LENGTH)
    text: str
    metadata: dict[str, Any] | None = Field(None, description="What filters can ask about.")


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


class DocumentPage(Page):
    items: list[Document]


class LoadRequest(Request):
    model_config = example(dataset="ds_0123456789abcdef")

    dataset: str = Field(description="The id of a dataset of kind `documents`.")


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
    collection, is_new = collections.create_collection(backend, name, given.model, given.language)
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
    batch = [corpus.Document(own.id, own.text, own.metadata or {}) for own in request.documents]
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


@router.post("/{name}/load", status_code=202)
def load_documents(name: str, request: LoadRequest, backend: AppBackend) -> Job:
    """Upsert every document of a dataset. They become searchable as the job goes.

    The rows of a file without ids never replace other documents. The job's result counts those
    `added` and `replaced`.
    """
    return Job.model_validate(submit_load(backend, name, request.dataset))


@router.post("/{name}/reindex", status_code=202)
def reindex_collection(name: str, request: CollectionRequest, backend: AppBackend) -> Job:
    """Move to another encoder or language. Searches and writes go on, and all switch at once."""
    return Job.model_validate(submit_reindex(backend, name, request.model, request.language))

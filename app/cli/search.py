"""The command that searches a collection."""

from typing import Annotated, Any

import typer
from pydantic import BaseModel, create_model

from app.cli.conditions import parse_filter
from app.cli.flags import JsonFlag, validated, with_flags
from app.cli.hits import print_result
from app.cli.output import print_json, print_notice, print_warnings
from app.cli.session import local_backend
from app.services.backend import Backend
from app.services.operations.running import measure_batch
from app.services.search import queries
from app.services.search.collections import get_collection, list_collections
from app.services.search.known_folders import known_folders
from app.services.search.options import SearchOptions
from app.storage.paging import Paging
from syntagma.core.errors import InvalidInputError, NotFoundError

_NAMES_SHOWN = 20
_PLAIN_FIELDS: dict[str, Any] = {
    name: (field.annotation, field)
    for name, field in SearchOptions.model_fields.items()
    if name not in ("filter", "facets", "k", "passage", "rerank")
}
_Flags = create_model("SearchFlags", **_PLAIN_FIELDS)


@with_flags(_Flags, "Ranking")
def search(
    options: BaseModel,
    query: Annotated[list[str], typer.Argument(help="The words to look for.")],
    collection: Annotated[
        str | None, typer.Option("--collection", "-c", help="Default: the one last indexed.")
    ] = None,
    k: Annotated[int, typer.Option("-k", "--k", help="How many hits to show.")] = 10,
    filters: Annotated[
        list[str] | None,
        typer.Option("--filter", help="Such as file_type=pdf or 'year>=2020', or the API's JSON."),
    ] = None,
    facets: Annotated[
        list[str] | None,
        typer.Option("--facets", "--facet", help="Metadata fields to count, such as folder."),
    ] = None,
    rerank: Annotated[
        str | None,
        typer.Option(metavar="MODEL", help="Reorder the first hits, such as with en-reranker."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Find documents by their words and meaning, and show the best passage of each."""
    text = " ".join(query).encode("utf-8", "replace").decode()
    given = {
        "k": k,
        "passage": True,
        "rerank": rerank,
        "filter": [item for typed in filters or () for item in parse_filter(typed)] or None,
        "facets": [name.strip() for typed in facets or () for name in typed.split(",")] or None,
    }
    request = validated(SearchOptions, {**options.model_dump(exclude_unset=True), **given})
    with local_backend() as backend:
        measure_batch(backend.settings, [text], "query")
        name = _existing(backend, collection) if collection else _usual_collection(backend)
        found = queries.search(backend, name, [text], request)
    [result] = found.results
    if as_json:
        models = {"model": found.model, "reranker": found.reranker}
        print_json({"collection": name, **models, "exact": found.exact, **result})
    else:
        print_warnings(result["warnings"])
        print_result(result, request.offset)


def _existing(backend: Backend, name: str) -> str:
    try:
        get_collection(backend, name)
    except NotFoundError:
        others = ", ".join(_names(backend))
        advice = f"There are: {others}." if others else "`syntagma index FOLDER` makes one."
        raise NotFoundError(f"No collection is named {name[:120]!r}. {advice}") from None
    return name


def _usual_collection(backend: Backend) -> str:
    names = _names(backend)
    if not names:
        raise NotFoundError("There is nothing to search yet. Run `syntagma index FOLDER` first.")
    if len(names) == 1:
        return names[0]
    folders = known_folders(backend)
    if not folders:
        raise InvalidInputError(f"Choose a collection with --collection: {', '.join(names)}.")
    name = folders[0].collection
    print_notice("searching", f"{name}, the collection last indexed. --collection chooses another.")
    return name


def _names(backend: Backend) -> list[str]:
    page = list_collections(backend, Paging(_NAMES_SHOWN))
    names = [own.name for own in page.items if own.name]
    return [*names, "..."] if page.next_cursor else names

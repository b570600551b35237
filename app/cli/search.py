"""The commands that search a collection, and ask it a question."""

from typing import Annotated, Any

import typer
from pydantic import BaseModel, create_model

from app.cli.conditions import parse_filter
from app.cli.flags import JsonFlag, validated, with_flags
from app.cli.hits import print_answers, print_result
from app.cli.output import print_json, print_notice, print_warnings
from app.cli.session import local_backend
from app.services.backend import Backend
from app.services.operations.running import measure_batch
from app.services.search import answering, queries
from app.services.search.answering import CollectionAnswerOptions
from app.services.search.collections import get_collection, list_collections
from app.services.search.known_folders import known_folders
from app.services.search.options import SearchOptions
from app.storage.paging import Paging
from syntagma.core.errors import InvalidInputError, NotFoundError

_NAMES_SHOWN = 20
_Collection = Annotated[
    str | None, typer.Option("--collection", "-c", help="Default: the one last indexed.")
]
_Filters = Annotated[
    list[str] | None,
    typer.Option("--filter", help="Such as file_type=pdf or 'year>=2020', or the API's JSON."),
]


def _without(schema: type[BaseModel], *left_out: str) -> type[BaseModel]:
    """The fields whose flags need no words of their own."""
    fields: dict[str, Any] = {
        name: (field.annotation, field)
        for name, field in schema.model_fields.items()
        if name not in left_out
    }
    return create_model(f"{schema.__name__}Flags", **fields)


@with_flags(_without(SearchOptions, "filter", "facets", "k", "passage", "rerank"), "Ranking")
def search(
    options: BaseModel,
    query: Annotated[list[str], typer.Argument(help="The words to look for.")],
    collection: _Collection = None,
    k: Annotated[int, typer.Option("-k", "--k", help="How many hits to show.")] = 10,
    filters: _Filters = None,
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
    text = _joined(query)
    given = {
        "k": k,
        "passage": True,
        "rerank": rerank,
        "filter": _filter(filters),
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


@with_flags(_without(CollectionAnswerOptions, "filter", "k"), "Reading")
def ask(
    options: BaseModel,
    question: Annotated[list[str], typer.Argument(help="The question.")],
    collection: _Collection = None,
    k: Annotated[int, typer.Option("-k", "--k", help="How many answers to show.")] = 1,
    filters: _Filters = None,
    as_json: JsonFlag = False,
) -> None:
    """Quote the answer to a question from a collection, with its sentence and document."""
    text = _joined(question)
    given = {**options.model_dump(exclude_unset=True), "k": k, "filter": _filter(filters)}
    request = validated(CollectionAnswerOptions, given)
    with local_backend() as backend:
        measure_batch(backend.settings, [text], "question")
        name = _existing(backend, collection) if collection else _usual_collection(backend)
        found = answering.answer(backend, name, [text], request)
    [result] = found.results
    if as_json:
        print_json({"collection": name, "model": found.model, "encoder": found.encoder, **result})
    else:
        print_warnings(result["warnings"])
        print_answers(result["answers"], request.min_score)


def _joined(words: list[str]) -> str:
    return " ".join(words).encode("utf-8", "replace").decode()


def _filter(filters: list[str] | None) -> list[Any] | None:
    return [item for typed in filters or () for item in parse_filter(typed)] or None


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

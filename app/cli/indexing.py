"""The command that indexes a folder of documents."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from app.cli.flags import JsonFlag, validated
from app.cli.hits import printable
from app.cli.output import print_json, print_line, print_warnings, progress_bar
from app.cli.session import local_backend
from app.services.backend import Backend
from app.services.search import collections
from app.services.search.folder_indexing import Indexed, index_files
from app.services.search.known_folders import collection_for, known_folders, remember_folder
from app.storage.collections import Collection
from syntagma.core.errors import ConflictError, InvalidInputError, NotFoundError
from syntagma.formats.documents.entries import Listing, id_of
from syntagma.formats.documents.file_types import TYPE_NAMES
from syntagma.formats.documents.folders import add_file, list_folder
from syntagma.formats.documents.zips import list_zip, open_zip
from syntagma.formats.options import ReadOptions

_SEARCHED_FIELDS = {"title": 2.0}


def index(
    folder: Annotated[Path, typer.Argument(help="A folder, a zip of one, or a single file.")],
    collection: Annotated[
        str | None, typer.Option("--collection", "-c", help="Default: named after the folder.")
    ] = None,
    exclude: Annotated[
        list[str] | None, typer.Option(help="A name or path to leave out, such as 'draft*'.")
    ] = None,
    follow_links: Annotated[
        bool, typer.Option("--follow-links", help="Follow symbolic links.")
    ] = False,
    encoding: Annotated[str | None, typer.Option(help="Of the files that are not UTF-8.")] = None,
    model: Annotated[str | None, typer.Option(help="The encoder of a new collection.")] = None,
    language: Annotated[str | None, typer.Option(help="The language of a new collection.")] = None,
    replace: Annotated[
        bool,
        typer.Option(
            "--replace",
            help="Go on though the folder is empty, or is not the one last indexed by its name.",
        ),
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Make a folder's HTML, Markdown, PDF, Word and text files searchable, or update them."""
    encoding = validated(ReadOptions, {"encoding": encoding}).encoding
    if not folder.exists():
        raise NotFoundError(f"There is no folder or file {_shown(folder)}.")
    root = folder.resolve()
    source = id_of([root.name])
    with local_backend() as backend, _listed(backend, root, exclude or (), follow_links) as listing:
        if not listing.entries and not replace:
            _print_faults(listing.unreadable, listing.warnings())
            raise InvalidInputError(
                f"{_shown(folder)} has no documents ({TYPE_NAMES}), so nothing was changed."
            )
        name = collection or collection_for(backend, root)
        if not replace:
            _refuse_namesake(backend, name, root, source)
        target, is_new = _open_collection(backend, name, model, language)
        remember_folder(backend, root, source, target)
        report = _index(backend, name, source, listing, encoding)
        is_failure = bool(listing.entries) and not report.added + report.updated + report.unchanged
        if is_failure and is_new:
            collections.delete_collection(backend, name)
    _print_faults(report.unreadable, report.warnings)
    if as_json:
        print_json(report)
    if is_failure:
        removed = f" Removed from the collection: {report.removed:,}." if report.removed else ""
        raise InvalidInputError(
            f"None of the documents in {_shown(folder)} could be read.{removed}"
        )
    if not as_json:
        print_line(_summary(report))


@contextmanager
def _listed(
    backend: Backend, root: Path, exclude: Sequence[str], follow_links: bool
) -> Iterator[Listing]:
    if root.is_dir():
        yield list_folder(root, exclude, follow_links=follow_links)
    elif root.suffix.lower() == ".zip":
        with root.open("rb") as file, open_zip(file) as archive:
            yield list_zip(archive, backend.settings.max_upload_bytes, exclude)
    else:
        listing = Listing()
        add_file(listing, id_of([root.name]), root)
        yield listing


def _refuse_namesake(backend: Backend, name: str, root: Path, source: str) -> None:
    """Two folders of one name would each remove the other's documents."""
    for known in known_folders(backend):
        is_namesake = (known.collection, known.source) == (name, source) and known.path != root
        if is_namesake and os.path.lexists(known.path):  # otherwise it has moved here
            other = _shown(known.path)
            raise ConflictError(
                f"The collection {name} holds another folder of this name, {other}. "
                "Add --replace if this one takes its place, or choose another --collection."
            )


def _open_collection(
    backend: Backend, name: str, model: str | None, language: str | None
) -> tuple[Collection, bool]:
    try:
        fields = collections.get_collection(backend, name).fields
    except NotFoundError:
        fields = _SEARCHED_FIELDS
    return collections.create_collection(backend, name, model, language, fields)


def _index(
    backend: Backend, name: str, source: str, listing: Listing, encoding: str | None
) -> Indexed:
    with progress_bar() as bar:
        task = bar.add_task("", total=1)

        def advance(share: float, step: str) -> None:
            bar.update(task, completed=share, description=printable(step)[-40:])

        return index_files(backend, name, source, listing, advance, encoding=encoding)


def _print_faults(unreadable: dict[str, str], warnings: list[str]) -> None:
    faults = [f"{path} was not read: {cause}" for path, cause in unreadable.items()]
    print_warnings(map(printable, [*faults, *warnings]))


def _summary(report: Indexed) -> str:
    counts = {
        "added": report.added,
        "updated": report.updated,
        "unchanged": report.unchanged,
        "removed": report.removed,
        "not read": len(report.unreadable),
    }
    done = ", ".join(f"{number:,} {what}" for what, number in counts.items() if number)
    return f"collection {report.collection}: {done or 'no documents'}"


def _shown(path: Path) -> str:
    return printable(os.fspath(path))

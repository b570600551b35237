"""Commands that list, promote, roll back, export, import and delete models."""

import re
import shutil
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from app.cli.flags import JsonFlag
from app.cli.output import print_json, print_line, print_table
from app.cli.session import complete, local_backend
from app.services.backend import Backend
from app.services.data.garbage import collect_garbage
from app.services.registry import aliases, models
from app.services.registry.exporting import ARCHIVE_FORMAT, export_version
from app.services.registry.importing import draft_of_folder, submit_import
from app.storage.aliases import DEFAULT_ALIAS, AliasMove
from app.storage.artifacts import Draft
from app.storage.paging import Paging
from syntagma.core.algorithm import Task
from syntagma.core.errors import InvalidInputError
from syntagma.core.language import CODE_PATTERN

AliasFlag = Annotated[str, typer.Option(help="The alias to move.")]
ExpectedFlag = Annotated[int | None, typer.Option(help="Move only from this version.")]
FormatFlag = Annotated[str, typer.Option("--format", help="Or an algorithm's own, such as arpa.")]


def list_models(
    name: Annotated[str | None, typer.Argument(help="List this model's versions instead.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """List the models, or the versions of one."""
    with local_backend() as backend:
        found = list(_all_models(backend)) if name is None else [models.get_model(backend, name)]
    if as_json:
        described = [{**asdict(model), "task": model.task} for model in found]
        print_json(described if name is None else described[0])
    elif name is None:
        rows = [(m.name, m.task, m.latest_version, _aliases(m.aliases)) for m in found]
        print_table(["name", "task", "latest", "aliases"], rows)
    else:
        print_table(["version", "algorithm", "origin", "created", "aliases"], _versions(found[0]))


def promote(
    model: Annotated[str, typer.Argument(help="The version to point at, such as reviews@2.")],
    alias: AliasFlag = DEFAULT_ALIAS,
    expected_version: ExpectedFlag = None,
    require_evaluation: Annotated[
        str | None, typer.Option(help="The evaluation in which it beat the alias's version.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Point an alias at a version."""
    if "@" not in model:
        raise InvalidInputError(f"Name the version to promote, such as {model}@2.")
    with local_backend() as backend:
        version = models.get_version(backend, model)
        move = aliases.set_alias(
            backend,
            version.name,
            alias,
            version.version,
            expected_version=expected_version,
            require_evaluation=require_evaluation,
        )
    _print_move(move, as_json)


def rollback(
    name: str,
    alias: AliasFlag = DEFAULT_ALIAS,
    expected_version: ExpectedFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Undo an alias's latest move."""
    with local_backend() as backend:
        move = aliases.roll_back(backend, name, alias, expected_version=expected_version)
    _print_move(move, as_json)


def export_model(
    model: str,
    file: Annotated[Path | None, typer.Argument(help="Default: NAME-VERSION.zip, here.")] = None,
    file_format: FormatFlag = ARCHIVE_FORMAT,
    as_json: JsonFlag = False,
) -> None:
    """Save a version, with all that it depends on, as one file."""
    with local_backend() as backend, backend.scratch.folder() as folder:
        filename = export_version(backend, model, file_format, folder / "export")
        target = file if file and not file.is_dir() else Path(file or ".", filename)
        shutil.move(folder / "export", target)
    if as_json:
        print_json({"file": str(target)})
    else:
        print_line(str(target))


def import_model(
    name: str,
    file: Annotated[Path, typer.Argument(exists=True)],
    file_format: FormatFlag = ARCHIVE_FORMAT,
    task: Annotated[Task | None, typer.Option(help="For a format that serves several.")] = None,
    as_json: JsonFlag = False,
    expected_language: Annotated[
        str | None, typer.Option(help="The ISO 639-1 code of the model's language.")
    ] = None,
) -> None:
    """Register a file, or a transformer's folder, as a model's next version."""
    if expected_language is not None and not re.fullmatch(CODE_PATTERN, expected_language):
        raise InvalidInputError("--expected-language: give an ISO 639-1 code, such as fr.")
    with local_backend() as backend, backend.scratch.folder() as folder:
        if file.is_dir():
            draft = draft_of_folder(backend, file, file_format, folder / "upload")
        else:
            with file.open("rb") as source:
                draft = Draft.copied_from(source, folder / "upload")
        job = submit_import(
            backend, name, draft, file_format, task=task, expected_language=expected_language
        )
        result = complete(backend, job, as_json=as_json)
    if not as_json:
        print_line(result["model"])


def collect(dry_run: bool = False, as_json: JsonFlag = False) -> None:
    """Free the stored files that no version, dataset or job refers to."""
    with local_backend() as backend:
        collected = collect_garbage(backend, dry_run=dry_run)
    if as_json:
        print_json(collected)
    else:
        verb = "would free" if dry_run else "freed"
        print_line(f"{verb} {collected.bytes:,} bytes in {collected.files:,} files")


def _all_models(backend: Backend) -> Iterator[models.Model]:
    page = models.list_models(backend, Paging())
    yield from page.items
    while page.next_cursor:
        page = models.list_models(backend, Paging(cursor=page.next_cursor))
        yield from page.items


def _aliases(targets: dict[str, int]) -> str:
    return " ".join(f"{alias}={version}" for alias, version in targets.items())


def _versions(model: models.Model) -> Iterator[tuple[object, ...]]:
    for version in model.versions:
        names = " ".join(alias for alias, to in model.aliases.items() if to == version.version)
        created = f"{version.created_at:%Y-%m-%d %H:%M}"
        yield version.model, version.algorithm, version.origin, created, names


def _print_move(move: AliasMove, as_json: bool) -> None:
    if as_json:
        print_json(move)
    else:
        before = f" (was {move.previous_version})" if move.previous_version else ""
        print_line(f"{move.name}@{move.alias} is now version {move.version}{before}")

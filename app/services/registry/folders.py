"""Packs a model's folder on this machine, so that it is imported as an upload would be."""

import os
import shutil
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from syntagma.core.errors import TooLargeError
from syntagma.formats.files.archives import MAX_MEMBERS


def zip_model_folder(folder: Path, endings: tuple[str, ...], target: Path, max_bytes: int) -> None:
    """A file with another ending goes in empty: it is never read, but an error may name it.

    Links to files are followed, since a download cache consists of them. Dates are left out, so
    that the same folder always has the same digest.
    """
    paths = sorted(islice(_files(folder), MAX_MEMBERS + 1))
    if len(paths) > MAX_MEMBERS:
        raise TooLargeError(
            f"file: {folder} holds over {MAX_MEMBERS:,} files. Name the model's own folder."
        )
    size = sum(path.stat().st_size for path in paths if path.name.endswith(endings))
    if size > max_bytes:
        raise TooLargeError(
            f"file: the model's files take {size:,} bytes, and the limit is {max_bytes:,} "
            "(SYNTAGMA_MAX_UPLOAD_BYTES)."
        )
    with zipfile.ZipFile(target, "w") as archive:
        for path in paths:
            name = os.fsencode(path.relative_to(folder).as_posix()).decode(errors="replace")
            with archive.open(zipfile.ZipInfo(name), "w", force_zip64=True) as member:
                if path.name.endswith(endings):
                    with path.open("rb") as source:
                        shutil.copyfileobj(source, member)


def _files(folder: Path) -> Iterator[Path]:
    # A trainer keeps its earlier states beside the finished model.
    is_finished = (folder / "config.json").exists()
    skipped = (".", "checkpoint-") if is_finished else (".",)
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(skipped)]
        yield from filter(Path.is_file, (Path(parent, name) for name in names))

"""Which folder of this machine was indexed into which collection, so that commands need no flags.

A path means something only here, so the list is a file in the data folder and not a table. If it
is lost, `--collection` still reaches every collection.
"""

import os
import re
import unicodedata
from itertools import count
from pathlib import Path
from urllib.parse import quote, unquote_to_bytes

from filelock import FileLock
from pydantic import BaseModel, TypeAdapter, ValidationError

from app.services.backend import Backend
from app.storage.collections import Collection, find_collection
from syntagma.core.versions import MAX_NAME_LENGTH

_FILE = "indexed-folders.json"


class KnownFolder(BaseModel):
    location: str  # its path, percent-encoded because a path need not be valid text
    source: str  # the `indexed_from` of its documents
    collection: str
    created_at: str  # of the collection, since a later one may take its name

    @property
    def path(self) -> Path:
        return Path(os.fsdecode(unquote_to_bytes(self.location)))


_FOLDERS = TypeAdapter(list[KnownFolder])


def known_folders(backend: Backend) -> list[KnownFolder]:
    """Those whose collections still exist, the last one indexed first."""
    try:
        folders = _FOLDERS.validate_json((backend.settings.data_dir / _FILE).read_bytes())
    except (FileNotFoundError, PermissionError, ValidationError):
        return []
    with backend.database.read() as connection:
        found = [(own, find_collection(connection, own.collection)) for own in folders]
    return [own for own, its in found if its and its.created_at.isoformat() == own.created_at]


def remember_folder(backend: Backend, folder: Path, source: str, collection: Collection) -> None:
    assert collection.name is not None
    new = KnownFolder(
        location=quote(os.fsencode(folder)),
        source=source,
        collection=collection.name,
        created_at=collection.created_at.isoformat(),
    )
    path = backend.settings.data_dir / _FILE
    with FileLock(path.with_suffix(".lock")):
        others = [
            own
            for own in known_folders(backend)
            if (own.source, own.collection) != (source, collection.name)
        ]
        draft = path.with_suffix(".draft")
        draft.touch(mode=0o600)
        draft.write_bytes(_FOLDERS.dump_json([new, *others]))
        draft.replace(path)


def collection_for(backend: Backend, folder: Path) -> str:
    """The one that the folder was last indexed into, or else a free name that is like its own."""
    for known in known_folders(backend):
        if known.path == folder:
            return known.collection
    name = folder.name if folder.is_dir() else folder.stem
    unaccented = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    base = re.sub(r"[^\w.]+", "-", unaccented)[: MAX_NAME_LENGTH - 6].strip("-._") or "documents"
    names = (base if number == 1 else f"{base}-{number}" for number in count(1))
    with backend.database.read() as connection:
        return next(own for own in names if find_collection(connection, own) is None)

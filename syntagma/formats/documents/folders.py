"""List the documents of a folder and of the folders inside it."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from syntagma.core.errors import InvalidInputError
from syntagma.formats.documents.entries import Listing, id_of, is_ignored


def list_folder(root: Path, exclude: Sequence[str] = (), *, follow_links: bool = False) -> Listing:
    """Links are not followed unless asked, because they may lead to files that are private."""
    listing = Listing()
    seen: set[str] = set()
    linked: list[tuple[str, ...]] = []  # these wait, so that a folder is found by its own name
    pending: list[tuple[str, ...]] = [()]
    while pending or linked:
        parents = (pending or linked).pop()
        for child in _children(root, parents, seen, listing):
            parts = (*parents, child.name)
            if is_ignored(parts, exclude):
                continue
            try:
                if child.is_symlink() and not follow_links:
                    listing.links.append(id_of(parts))
                elif child.is_dir():
                    (linked if child.is_symlink() else pending).append(parts)
                elif child.is_file() or child.is_symlink():  # a pipe would never end
                    add_file(listing, id_of(parts), Path(child.path))
            except OSError as error:
                listing.unreadable[id_of(parts)] = _cause(error)
    return listing


def add_file(listing: Listing, document_id: str, path: Path) -> None:
    size = path.stat().st_size
    if path.is_file():
        listing.add(document_id, size, partial(_content, path))


def _children(
    root: Path, parts: tuple[str, ...], seen: set[str], listing: Listing
) -> list[os.DirEntry[str]]:
    folder = root.joinpath(*parts)
    if (place := os.path.realpath(folder)) in seen:
        return []
    seen.add(place)
    try:
        with os.scandir(folder) as found:
            children = sorted(found, key=lambda child: child.name)
    except OSError as error:
        if not parts:
            raise
        listing.unreadable[f"{id_of(parts)}/"] = _cause(error)
        return []
    is_virtual_environment = any(child.name == "pyvenv.cfg" for child in children)
    return [] if parts and is_virtual_environment else children


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InvalidInputError(_cause(error)) from None


def _cause(error: OSError) -> str:
    return f"It cannot be opened: {error.strerror}."

"""The files of a folder or a zip, and the document that each becomes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

from syntagma.core.corpus import Document
from syntagma.formats.documents.composer import Extracted, one_line
from syntagma.formats.documents.file_types import FileType, extension_of, type_by_name

MAX_ID_CHARS = 512

_TOOL_FOLDERS = frozenset(["__MACOSX", "__pycache__", "node_modules"])
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f]")


@dataclass(frozen=True)
class Entry:
    id: str
    file_type: FileType
    size: int
    load: Callable[[], bytes]  # raises InvalidInputError, with the cause

    def read(self) -> bytes:
        if self.size > self.file_type.max_bytes:
            raise self.file_type.too_large()
        return self.load()


@dataclass
class Listing:
    entries: dict[str, Entry] = field(default_factory=dict)  # by id
    unreadable: dict[str, str] = field(default_factory=dict)  # causes, by id; "name/" is a folder
    other_types: Counter[str] = field(default_factory=Counter)  # by extension
    links: list[str] = field(default_factory=list)

    def add(self, document_id: str, size: int, load: Callable[[], bytes]) -> None:
        file_type = type_by_name(document_id)
        if file_type is None:
            self.other_types[extension_of(document_id)[:20]] += 1
        elif len(document_id) > MAX_ID_CHARS:
            cause = f"The path has over {MAX_ID_CHARS} characters. Shorten it."
            self.unreadable[f"{document_id[:MAX_ID_CHARS]}..."] = cause
        elif document_id in self.entries:
            self.unreadable[document_id] = "Two files have this path, and only the first was read."
        else:
            self.entries[document_id] = Entry(document_id, file_type, size, load)

    def warnings(self) -> list[str]:
        """About the files that are no documents."""
        warnings = []
        if self.other_types:
            counts = self.other_types.most_common(12)
            types = ", ".join(f"{n:,} .{name}" if name else f"{n:,} unnamed" for name, n in counts)
            total = self.other_types.total()
            warnings.append(f"Files of other types were left out: {total:,} ({types}).")
        if self.links:
            warnings.append(
                f"Symbolic links were not followed: {len(self.links):,}. "
                f"The first: {self.links[0]}."
            )
        return warnings


def id_of(parts: Iterable[str]) -> str:
    """The same on every system: with slashes and composed accents, and printable."""
    path = "/".join(part for part in parts if part not in ("", "."))
    path = path.encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", unicodedata.normalize("NFC", path))


def is_ignored(parts: Sequence[str], exclude: Sequence[str] = ()) -> bool:
    """Whether a path is hidden, is a tool's own, or matches a pattern. `~$` marks Word's locks."""
    if any(p in _TOOL_FOLDERS or (p.startswith((".", "~$")) and p.strip(".")) for p in parts):
        return True
    if not exclude:
        return False
    names = [*map(id_of, zip(parts)), *(id_of(parts[: n + 1]) for n in range(1, len(parts)))]
    patterns = [id_of(pattern.split("/")) for pattern in exclude]
    return any(fnmatchcase(name, pattern) for name in names for pattern in patterns)


def document_of(document_id: str, extracted: Extracted) -> Document:
    path = PurePosixPath(document_id)
    stem = PurePosixPath(path.name.removesuffix(".gz")).stem
    folder = document_id.rpartition("/")[0]
    metadata = {"title": one_line(stem), **extracted.metadata, "folder": folder}
    return Document(document_id, extracted.text, metadata, tuple(extracted.sections))

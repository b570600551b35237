"""An artifact store that several machines share, such as an S3 bucket, through fsspec."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from app.errors import InvalidInputError, UnavailableError
from app.storage.artifacts import ArtifactStore, Draft, is_digest


class SharedArtifactStore(ArtifactStore):
    """The remote files are the truth. The local folder caches them, as models are memory-mapped."""

    def __init__(self, url: str, cache: Path, cache_bytes: int) -> None:
        super().__init__(cache)
        self._cache_bytes = cache_bytes
        try:
            import fsspec

            self._remote, self._prefix = fsspec.url_to_fs(url, use_listings_cache=False)
        except (ImportError, ValueError) as error:
            raise InvalidInputError(
                f"SYNTAGMA_ARTIFACT_URL cannot be used: {error}. For S3, in the project's folder, "
                "run: pip install '.[cluster]'"
            ) from None

    def send_ahead(self, draft: Draft) -> Draft:
        if not self.has(draft.digest):
            with _outage_reported():
                # Only an object store shows a file all at once; elsewhere, rename it into place.
                if "s3" in self._remote.protocol:
                    self._remote.put_file(str(draft.path), self._key(draft.digest))
                else:
                    partial = self._key(f"partial-{secrets.token_hex(8)}")
                    self._remote.makedirs(self._prefix, exist_ok=True)
                    self._remote.put_file(str(draft.path), partial)
                    self._remote.mv(partial, self._key(draft.digest))
        return draft

    def put(self, draft: Draft) -> None:
        super().put(self.send_ahead(draft))
        self._trim_cache(keep=draft.digest)

    def has(self, digest: str) -> bool:
        with _outage_reported(), suppress(FileNotFoundError):
            return bool(self._remote.info(self._key(digest))["type"] == "file")
        return False

    def path(self, digest: str) -> Path:
        if not self._is_intact(digest):
            partial = self._root / f"partial-{secrets.token_hex(8)}"
            try:
                with _outage_reported(), suppress(FileNotFoundError):
                    self._remote.get_file(self._key(digest), str(partial))
                    partial.replace(self._root / digest)
            finally:
                partial.unlink(missing_ok=True)
            self._trim_cache(keep=digest)
        return super().path(digest)

    def sizes(self) -> dict[str, int]:
        listing = []
        with _outage_reported(), suppress(FileNotFoundError):
            listing = self._remote.ls(self._prefix, detail=True)
        sizes = {entry["name"].rpartition("/")[2]: entry["size"] for entry in listing}
        return {name: size for name, size in sizes.items() if is_digest(name)}

    def remove(self, digest: str) -> None:
        with _outage_reported(), suppress(FileNotFoundError):
            self._remote.rm_file(self._key(digest))
        super().remove(digest)

    def _key(self, name: str) -> str:
        return f"{self._prefix.rstrip('/')}/{name}"

    def _trim_cache(self, keep: str) -> None:
        with suppress(FileNotFoundError):  # a neighbouring process is trimming too
            total = 0
            for path in sorted(self._root.iterdir(), key=lambda path: -path.stat().st_mtime):
                total += path.stat().st_size
                if total > self._cache_bytes and path.name != keep:
                    path.unlink()


@contextmanager
def _outage_reported() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # each fsspec backend has exceptions of its own
        raise UnavailableError(
            f"The artifact store is not answering ({type(error).__name__}). Try again shortly.",
            code="storage_unavailable",
        ) from error

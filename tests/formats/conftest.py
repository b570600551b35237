from types import SimpleNamespace

import pytest

from syntagma.core.errors import InvalidInputError
from syntagma.formats.reader import ReadOptions, open_dataset


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as an upload. Unless given a name, the file has no extension."""

    def read(content, kind="labelled", name="upload", max_bytes=None, **options):
        path = tmp_path / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with open_dataset(
            path, kind, ReadOptions(**options), filename=name, max_bytes=max_bytes
        ) as dataset:
            rows = list(dataset.rows)
        return SimpleNamespace(rows=rows, warnings=dataset.warnings, **dict(dataset.read_as))

    return read


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def refusal(*arguments, **options):
        with pytest.raises(InvalidInputError) as raised:
            read(*arguments, **options)
        return raised.value.detail

    return refusal

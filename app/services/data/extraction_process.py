"""The process that reads document files.

Each order is a line of JSON, followed by the file's bytes. Each reply is a line of JSON.
"""

import logging
import os
import sys
from typing import Any

import orjson

from app.services.support.confinement import limit_allocation
from app.services.support.orphans import die_with_parent
from syntagma.core.errors import SyntagmaError
from syntagma.formats.documents.file_types import FILE_TYPES, extract


def _answer(order: dict[str, Any], max_chars: int) -> bytes:
    data = sys.stdin.buffer.read(order["size"])
    try:
        extracted = extract(data, FILE_TYPES[order["type"]], order["encoding"], max_chars)
    except SyntagmaError as error:
        return orjson.dumps({"status": error.status, "code": error.code, "detail": error.detail})
    except MemoryError:
        return orjson.dumps({"code": "memory_limit"})
    return orjson.dumps(extracted)


def main() -> None:
    max_bytes, max_chars = map(int, sys.argv[1:])
    die_with_parent()
    limit_allocation(max_bytes)
    logging.disable(logging.WARNING)
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # so that nothing a library prints can pass for a reply
        for line in sys.stdin.buffer:
            replies.write(_answer(orjson.loads(line), max_chars) + b"\n")
            replies.flush()


if __name__ == "__main__":
    main()

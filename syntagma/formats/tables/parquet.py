"""Read the rows of a Parquet file, with the class names that Hugging Face stores beside them."""

import json
import math
import os
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, time
from decimal import Decimal
from types import ModuleType
from typing import IO, Any

from syntagma.core.errors import InvalidInputError, SyntagmaError
from syntagma.formats.files.streams import too_large
from syntagma.formats.reading import Items, Reading, listed
from syntagma.formats.tables.columns import check_width

PARQUET_MAGIC = b"PAR1\x15"  # the last byte starts a page, so no text is mistaken for it
_EMPTY_MAGIC = b"PAR1\x19"
_BATCH_ROWS = 256  # few, since a repeated value is stored once and unpacked for every row


def is_parquet(start: bytes) -> bool:
    return start.startswith((PARQUET_MAGIC, _EMPTY_MAGIC))


def arrow() -> ModuleType:
    # Arrow's own allocator keeps freed pages, so memory would grow with a long table.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise InvalidInputError(
            "Parquet needs the package pyarrow. Run pip install '.[parquet]' where "
            "Syntagma is installed, or use CSV or JSON Lines.",
            code="missing_extra",
        ) from None
    module: ModuleType = pyarrow
    return module


def open_parquet(file: IO[bytes]) -> Any:
    parquet = arrow().parquet
    with _refusing_damage():
        # With a buffer, a row group is read page by page and not all at once.
        return parquet.ParquetFile(file, buffer_size=1 << 16, pre_buffer=False)


def batches_of(parquet: Any) -> Iterator[Any]:
    with _refusing_damage():
        for group in range(parquet.num_row_groups):
            yield from parquet.iter_batches(_BATCH_ROWS, row_groups=[group], use_threads=False)


def rows_of(batch: Any) -> Iterator[tuple[Any, ...]]:
    with _refusing_damage():
        return zip(*map(_values, batch.columns), strict=True)


def parquet_items(file: IO[bytes], reading: Reading, max_bytes: int | None) -> Items:
    """Each row as it would be in JSON."""
    parquet = open_parquet(file)
    names = parquet.schema_arrow.names
    check_width("the first row", len(names), reading)
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InvalidInputError(f"Several columns are named {listed(twice)}. Rename them.")
    groups = map(parquet.metadata.row_group, range(parquet.num_row_groups))
    stated = max(sum(group.total_byte_size for group in groups), parquet.metadata.num_rows)
    if max_bytes is not None and stated > max_bytes:
        raise too_large(max_bytes)
    name_classes = _class_namer(_features(parquet.schema_arrow.metadata or {}))
    number = size = 0
    for batch in batches_of(parquet):
        for row in rows_of(batch):
            record = _as_json(dict(zip(names, row, strict=True)))
            number += 1
            size += _size(record)
            if max_bytes is not None and size > max_bytes:
                raise too_large(max_bytes)
            yield f"row {number}", name_classes(record) if name_classes else record


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (SyntagmaError, MemoryError):
        raise
    except (arrow().ArrowException, OSError, ValueError, OverflowError) as error:
        cause = " ".join(str(error).split())[:200]
        raise InvalidInputError(
            f"The file is not readable as Parquet ({cause}). Export or download it again."
        ) from error


def _values(column: Any) -> list[Any]:
    plain = _in_microseconds(column.type)
    values: list[Any] = (
        column if plain == column.type else column.cast(plain, safe=False)
    ).to_pylist()
    return values


def _in_microseconds(kind: Any) -> Any:
    """Python's times have no nanoseconds, in which pandas writes them."""
    pa = arrow()
    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(_in_microseconds(field.type)) for field in kind])
    if pa.types.is_list(kind):
        return pa.list_(kind.value_field.with_type(_in_microseconds(kind.value_type)))
    if getattr(kind, "unit", None) != "ns":
        return kind
    if pa.types.is_timestamp(kind):
        return pa.timestamp("us", kind.tz)
    return pa.time64("us") if pa.types.is_time(kind) else pa.duration("us")


def _as_json(value: Any) -> Any:
    match value:
        case str() | int() | None:
            return value
        case float() | Decimal():
            return float(value) if math.isfinite(value) else None
        case dict():
            return {key: _as_json(inner) for key, inner in value.items()}
        case [tuple(), *_]:  # a map
            return {str(key): _as_json(inner) for key, inner in value}
        case list():
            return list(map(_as_json, value))
        case date() | time():
            return value.isoformat()
        case bytes():  # older writers do not mark text as such
            try:
                return None if b"\0" in value else value.decode()
            except UnicodeDecodeError:
                return None
    return str(value)


def _size(value: Any) -> int:
    if isinstance(value, dict | list):
        return 1 + sum(map(_size, value.values() if isinstance(value, dict) else value))
    return len(value) + 1 if isinstance(value, str) else 1


def _features(metadata: dict[bytes, bytes]) -> Any:
    try:
        return json.loads(metadata[b"huggingface"])["info"]["features"]
    except (LookupError, TypeError, ValueError, RecursionError):
        return None


def _class_namer(feature: Any, depth: int = 8) -> Callable[[Any], Any] | None:
    """What puts names in place of class numbers in a value of this feature, if it has any."""
    if isinstance(feature, list) and feature:
        feature = {"_type": "List", "feature": feature[0]}
    if not depth or not isinstance(feature, dict):
        return None
    if feature.get("_type") == "ClassLabel" and isinstance(feature.get("names"), list):
        names = {-1: None, **dict(enumerate(feature["names"]))}  # -1 marks a row without a label
        return _through_lists(
            lambda value: names.get(value, value) if type(value) is int else value
        )
    if isinstance(feature.get("_type"), str):
        return _class_namer(feature.get("feature"), depth - 1)
    namers = {key: own for key, inner in feature.items() if (own := _class_namer(inner, depth - 1))}

    def name_fields(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return value | {key: namer(value[key]) for key, namer in namers.items() if key in value}

    return _through_lists(name_fields) if namers else None


def _through_lists(change: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def changed(value: Any) -> Any:
        return list(map(changed, value)) if isinstance(value, list) else change(value)

    return changed

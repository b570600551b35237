"""A cell's value, for a format that lacks its type."""

import base64
import json
import math
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from syntagma.formats.tables.workbook import Padded


def cell_text(value: Any) -> str:
    match value:
        case str():
            return value
        case None:
            return ""
        case bool():
            return str(value).lower()
        case Padded():
            return value.shown
        case float():
            return "" if math.isnan(value) else repr(value)
        case list() | dict() | tuple():
            return json_text(value)
        case datetime():
            return value.isoformat(" ")
        case bytes():
            return _bytes_text(value)
    return str(value)


def json_text(value: Any) -> str:
    return json.dumps(_plain(value), ensure_ascii=False, separators=(",", ":"))


def encoded(text: str) -> bytes:
    """JSON may hold half of a surrogate pair, which UTF-8 cannot. It is written as its escape."""
    return text.encode("utf-8", "backslashreplace")


def _plain(value: Any) -> Any:
    match value:
        case Padded():
            return value.shown
        case str() | int() | None:
            return value
        case float():
            return value if math.isfinite(value) else None
        case Decimal():
            return float(value) if Decimal(repr(float(value))) == value else str(value)
        case dict():
            return {key: _plain(inner) for key, inner in value.items()}
        case list() | tuple():
            return list(map(_plain, value))
        case date() | time():
            return value.isoformat()
    return cell_text(value)


def _bytes_text(value: bytes) -> str:
    try:
        return value.decode()
    except UnicodeDecodeError:
        return base64.b64encode(value).decode()

"""Reads times that have a zone, so that they can be compared whatever their zones."""

import re
from datetime import UTC, datetime, timedelta

_ZONED = re.compile(
    r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?)(?:(?<=:\d\d:\d\d)[.,](\d+))?"
    r" ?(Z|[+-]\d\d(?::?\d\d)?)",
    re.ASCII | re.IGNORECASE,
)
_EPOCH = datetime.min.replace(tzinfo=UTC)
_A_DAY = 86_400  # no zone is this far ahead, so adding it keeps every count positive


def instant_key(text: str) -> bytes | None:
    """Bytes in the order of time, or None if the text is not an ISO 8601 time with a zone."""
    if not (match := _ZONED.fullmatch(text)):
        return None
    time, fraction, zone = match.groups("")
    try:
        moment = datetime.fromisoformat((time + zone).upper())
    except ValueError:
        return None
    seconds = (moment - _EPOCH) // timedelta(seconds=1) + _A_DAY
    return seconds.to_bytes(8) + fraction.rstrip("0").encode()

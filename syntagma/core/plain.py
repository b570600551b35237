"""Results as text for people and pipes. JSON has every field."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

Plain = Callable[[Mapping[str, Any]], str]


def shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.4f}"
    return "" if value is None else str(value)


def scalars(values: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The entries that fit on a line."""
    return ((name, value) for name, value in values.items() if not isinstance(value, dict | list))


def named_scalars(result: Mapping[str, Any]) -> str:
    return "\t".join(f"{name}={shown(value)}" for name, value in scalars(result))


def listing(field: str, *columns: str) -> Plain:
    return lambda result: "\t".join(
        " ".join(shown(item[column]) for column in columns) for item in result[field]
    )


def sentence_lines(token: Plain) -> Plain:
    return lambda result: "\n".join(
        " ".join(map(token, sentence["tokens"])) for sentence in result["sentences"]
    )

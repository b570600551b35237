"""Lets several operations on the same texts do their common steps once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_latest = ContextVar[dict[object, tuple[object, Any]] | None]("latest", default=None)


@contextmanager
def sharing() -> Iterator[None]:
    token = _latest.set({})
    try:
        yield
    finally:
        _latest.reset(token)


def is_sharing() -> bool:
    return _latest.get() is not None


def once(
    step: Callable[Arguments, Value], /, *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Value:
    """Call a model's method. Within `sharing`, a repeat of its latest call gets the same value.

    Only the latest is kept, so that the parts of a long text do not pile up.
    """
    latest = _latest.get()
    if latest is None:
        return step(*args, **kwargs)
    if step not in latest or latest[step][0] != (args, kwargs):
        latest[step] = (args, kwargs), step(*args, **kwargs)
    value: Value = latest[step][1]
    return value

"""Lets whoever started some work weigh it, stop it, and take its results a piece at a time.

Algorithms call the functions here. They do nothing special unless a `Supervisor` is in charge of
the thread, as the server's is for each request.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import numpy as np

Item = TypeVar("Item")

PIECE_SIZE = 20_000
"""About how many words, or other small parts of a result, to hold at once."""


class Supervisor:
    def expect(self, seconds: float) -> None:
        """Hears the estimate, and may raise to refuse the work or to start it again later."""

    def check(self) -> None:
        """May raise to stop the work."""

    def gather(self, pieces: Iterable[list[Item]]) -> list[Item]:
        return [item for piece in pieces for item in piece]


_NOBODY = Supervisor()
_supervisor = ContextVar("supervisor", default=_NOBODY)


@contextmanager
def supervised(supervisor: Supervisor = _NOBODY) -> Iterator[None]:
    """With no argument, this protects work that others share, such as loading a model."""
    token = _supervisor.set(supervisor)
    try:
        yield
    finally:
        _supervisor.reset(token)


def expect(seconds: float) -> None:
    """Announce the estimate for what follows, or a better one, before anything is stored."""
    _supervisor.get().expect(seconds)


def checkpoint() -> None:
    """Call between sentences, or at least a few times a second. Work may stop here."""
    _supervisor.get().check()


def checked(items: Iterable[Item]) -> Iterator[Item]:
    """The same items, with a checkpoint before each."""
    check = _supervisor.get().check
    for item in items:
        check()
        yield item


def gather(pieces: Iterable[list[Item]]) -> list[Item]:
    """Join the pieces of a long list of results, which are made one at a time.

    The server writes them to disk as they come, so afterwards only iterate over the list.
    """
    return _supervisor.get().gather(checked(pieces))


def batched(
    items: Iterable[Item], size: int, weigh: Callable[[Item], int] = lambda _: 1, most: int = 0
) -> Iterator[list[Item]]:
    """Each batch ends with the item that brings its weight to `size`, or its length to `most`."""
    batch: list[Item] = []
    weight = 0
    for item in items:
        batch.append(item)
        weight += weigh(item)
        if weight >= size or len(batch) == most:
            yield batch
            batch, weight = [], 0
    if batch:
        yield batch


def slices(count: int, size: int = PIECE_SIZE) -> Iterator[slice]:
    return (slice(first, min(first + size, count)) for first in range(0, count, size))


def count_characters(inputs: Sequence[Any]) -> int:
    return sum(map(len, _texts(inputs)))


def count_words(inputs: Sequence[Any]) -> int:
    """Count runs of visible characters: the fewest words that a tokenizer could find."""
    joined = " ".join(["", *_texts(inputs)]).encode(errors="replace")
    is_visible = np.frombuffer(joined, np.uint8) > ord(" ")
    return int(np.count_nonzero(is_visible[1:] > is_visible[:-1]))


def _texts(inputs: Sequence[Any]) -> Sequence[str]:
    """An input is a text, a list of words, or a record, of which only the texts count."""
    if set(map(type, inputs)) == {str}:
        return inputs
    return [item if isinstance(item, str) else _joined(item) for item in inputs]


def _joined(parts: Sequence[Any]) -> str:
    return " ".join(parts if isinstance(parts, list) else texts_in(parts))


def texts_in(record: Sequence[Any]) -> list[str]:
    return [value for value in record if isinstance(value, str)]


class Costed:
    """A model that can estimate its work, in seconds of one core.

    An estimate is for the easiest text of its length. Too low an estimate only costs a restart in
    a slower queue, but too high a one could refuse work that would have finished.
    """

    seconds_per_word = 1e-7

    def cost(self, inputs: Sequence[Any]) -> float:
        return self.seconds_per_word * count_words(inputs)

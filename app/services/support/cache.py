"""A bounded cache for things that are costly to build, safe to share between threads."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from threading import Lock
from typing import Generic, TypeVar

from syntagma.core.work import supervised

Value = TypeVar("Value")


class BoundedCache(Generic[Value]):
    """Drops the least recently used. What a request is still using lives until it finishes."""

    def __init__(self, max_items: int, max_weight: float = float("inf")) -> None:
        self._max_items = max_items
        self._max_weight = max_weight
        self._entries: OrderedDict[Hashable, tuple[Future[Value], int]] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Hashable, build: Callable[[], Value], weight: int = 0) -> Value:
        """Build a missing value once, however many threads ask. Other keys do not wait for it."""
        with self._lock:
            missing = key not in self._entries
            if missing:
                self._entries[key] = (Future(), weight)
                self._evict()
            self._entries.move_to_end(key)
            future, _ = self._entries[key]
        if missing:
            try:
                with supervised():  # others may be waiting for it, so one caller cannot stop it
                    future.set_result(build())
            except BaseException as error:
                self.discard(key)
                future.set_exception(error)
        return future.result()

    def discard(self, key: Hashable) -> None:
        with self._lock:
            self._entries.pop(key, None)

    def _evict(self) -> None:
        while len(self._entries) > 1 and (
            len(self._entries) > self._max_items
            or sum(weight for _, weight in self._entries.values()) > self._max_weight
        ):
            self._entries.popitem(last=False)

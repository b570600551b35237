"""Lets short requests that are waiting for a thread share one call of their model.

A result never depends on its batch, and a batch costs far less for each text. Nothing is ever
delayed to fill one.
"""

import asyncio
from collections.abc import Callable, Hashable, Sequence
from threading import Lock
from typing import Any

from app.api.scheduling.compute import Compute
from app.services.operations.running import Outcome
from syntagma.core.errors import StorageFaultError, UnavailableError

MAX_SHORT_CHARS = 1_000

_MAX_GROUP_CHARS = 4_000
_SHARED_FAULTS = (StorageFaultError, UnavailableError)  # trying again alone would not help

Run = Callable[[Sequence[Any]], Outcome]


class _Group:
    """Open to more inputs until a thread takes it."""

    def __init__(self, inputs: Sequence[Any], chars: int) -> None:
        self.inputs = list(inputs)
        self.followers: list[asyncio.Future[Outcome | None]] = []
        self._room = _MAX_GROUP_CHARS - chars
        self._lock = Lock()

    def join(self, inputs: Sequence[Any], chars: int) -> slice | None:
        with self._lock:
            if self._room <= chars:
                return None
            self._room -= chars
            self.inputs += inputs
            return slice(len(self.inputs) - len(inputs), len(self.inputs))

    def take(self) -> list[Any]:
        with self._lock:
            self._room = 0
        return self.inputs


class Merger:
    """Lives on the event loop. Requests of one `key` differ only in their inputs."""

    def __init__(self, compute: Compute) -> None:
        self._compute = compute
        self._groups: dict[Hashable, _Group] = {}

    async def run(self, key: Hashable, inputs: Sequence[Any], chars: int, run: Run) -> Outcome:
        group = self._groups.get(key)
        with self._compute.places(chars):
            own = group.join(inputs, chars) if group else None
            if group and own:
                group.followers.append(asyncio.get_running_loop().create_future())
                shared = await group.followers[-1]
        if not (group and own):
            own, shared = slice(len(inputs)), await self._lead(key, inputs, chars, run)
        if shared is None:  # the call failed, and only its cause should hear of that
            return await self._compute.run(lambda: run(inputs), chars)
        return Outcome(shared.model, shared.results[own])

    async def _lead(
        self, key: Hashable, inputs: Sequence[Any], chars: int, run: Run
    ) -> Outcome | None:
        group = self._groups[key] = _Group(inputs, chars)
        shared = None
        try:
            shared = await self._compute.run(lambda: run(group.take()), chars)
        except Exception as error:
            if isinstance(error, _SHARED_FAULTS) or not group.followers:
                raise
        finally:
            if self._groups.get(key) is group:
                del self._groups[key]
            for follower in group.followers:
                if not follower.done():
                    follower.set_result(shared)
        return shared

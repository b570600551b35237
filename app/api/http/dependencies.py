"""What a route may ask for in its signature."""

from typing import Annotated

from fastapi import Depends, Query, Request

from app.api.scheduling.compute import Compute
from app.services.backend import Backend
from app.storage.paging import Paging


async def _backend(request: Request) -> Backend:
    backend: Backend = request.state.backend
    return backend.acting_as(getattr(request.state, "actor", None))


async def _compute(request: Request) -> Compute:
    compute: Compute = request.state.compute
    return compute


async def _paging(
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    cursor: Annotated[str | None, Query(description="The last page's `next_cursor`.")] = None,
) -> Paging:
    return Paging(limit, cursor)


AppBackend = Annotated[Backend, Depends(_backend)]
AppCompute = Annotated[Compute, Depends(_compute)]
PageQuery = Annotated[Paging, Depends(_paging)]

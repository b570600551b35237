"""/v1/models/{name}/aliases: promotion and rollback."""

from pydantic import Field

from app.api.http.dependencies import AppBackend, PageQuery
from app.api.http.routing import api_router
from app.api.http.schemas import Page, Reply, Request, example
from app.services.registry import aliases
from app.services.support.names import MAX_VERSION
from app.storage.aliases import AliasAction
from app.storage.aliases import AliasMove as StoredMove

router = api_router("aliases", "/models/{name}/aliases/{alias}")


class RollbackRequest(Request):
    model_config = example(expected_version=2)

    expected_version: int | None = Field(
        None,
        ge=0,
        description="Move only if the alias points to this version now; 0 if it must not exist.",
    )


class AliasRequest(RollbackRequest):
    model_config = example(version=1)

    version: int = Field(ge=1, le=MAX_VERSION)
    require_evaluation: str | None = Field(
        None,
        description="The id of an evaluation job. Move only if it shows this version "
        "significantly beating the one that the alias points to now, on rows that it neither "
        "learnt from nor was tuned on.",
    )


class AliasMove(Reply, StoredMove):
    action: AliasAction
    version: int | None = Field(description="Null if the alias was deleted.")


class AliasMovePage(Page):
    items: list[AliasMove]


@router.put("")
def set_alias(name: str, alias: str, request: AliasRequest, backend: AppBackend) -> AliasMove:
    """Point an alias at a version. Once this is answered, no process serves the old one."""
    return AliasMove.model_validate(aliases.set_alias(backend, name, alias, **request.model_dump()))


@router.delete("", status_code=204)
def delete_alias(name: str, alias: str, backend: AppBackend) -> None:
    aliases.delete_alias(backend, name, alias)


@router.post("/rollback")
def roll_back_alias(
    name: str, alias: str, backend: AppBackend, request: RollbackRequest | None = None
) -> AliasMove:
    """Undo the latest move. Each call goes one step further back."""
    expected = request.expected_version if request else None
    return AliasMove.model_validate(
        aliases.roll_back(backend, name, alias, expected_version=expected)
    )


@router.get("/history")
def list_alias_moves(
    name: str, alias: str, backend: AppBackend, paging: PageQuery
) -> AliasMovePage:
    """List an alias's moves, newest first."""
    return AliasMovePage.model_validate(aliases.alias_history(backend, name, alias, paging))

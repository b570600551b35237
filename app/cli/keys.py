"""`syntagma keys`."""

from dataclasses import asdict
from typing import Annotated

import typer

from app.cli.flags import JsonFlag
from app.cli.output import print_json, print_line, print_notice, print_table
from app.cli.session import local_backend
from app.services.admin.keys import Scope, create_key, list_keys, revoke_key

cli = typer.Typer(help="Make, list and revoke API keys.", no_args_is_help=True)


@cli.command()
def create(
    name: Annotated[str, typer.Argument(help="Changes to the registry are recorded under it.")],
    scope: Annotated[
        list[Scope] | None, typer.Option(help="Repeat for more. Default: use.")
    ] = None,
    requests_per_second: Annotated[float | None, typer.Option(min=0.001, max=1e9)] = None,
    as_json: JsonFlag = False,
) -> None:
    """Make a key and print it. From then on, every caller needs one."""
    scopes = scope or [Scope.USE]
    with local_backend() as backend:
        secret = create_key(backend, name, scopes, requests_per_second)
    if as_json:
        print_json({"name": name, "scopes": scopes, "key": secret})
    else:
        print_notice("note", "Keep this key now: only its hash is stored.")
        print_line(secret)


@cli.command("list")
def show(as_json: JsonFlag = False) -> None:
    """List the keys, without their secrets."""
    with local_backend() as backend:
        keys = list_keys(backend)
    if as_json:
        print_json([{k: v for k, v in asdict(key).items() if k != "digest"} for key in keys])
    else:
        rows = [(k.name, " ".join(k.scopes), k.requests_per_second, k.revoked_at) for k in keys]
        print_table(["name", "scopes", "requests a second", "revoked"], rows)


@cli.command()
def revoke(name: str) -> None:
    """Revoke a key. Once this returns, no server takes it."""
    with local_backend() as backend:
        revoke_key(backend, name)

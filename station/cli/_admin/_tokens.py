"""Read-only tokens."""

import sys
from typing import Literal

import typer

from station.cli._options import CONFIG, Config, read_station
from station.cli._terminal import actor, print_table

app = typer.Typer(help="Manage read-only tokens for other systems.", no_args_is_help=True)


@app.command()
def add(name: str, config: Config = CONFIG, scope: Literal["read", "orders"] = "read") -> None:
    """Print a new token that can read records, exports, lots and metrics; or post orders."""
    with read_station(config).store() as store:
        print(store.accounts.tokens.add(_checked(name), actor(), scope))
    print("Copy the token now: it cannot be shown again.", file=sys.stderr)


@app.command("list")
def list_tokens(config: Config = CONFIG) -> None:
    """Show who has a token."""
    with read_station(config).store() as store:
        rows = [(each.name, f"{each.issued_at:%Y-%m-%d}") for each in store.accounts.tokens.all()]
    print_table("Tokens", ("Name", "Issued"), rows)


@app.command()
def revoke(name: str, config: Config = CONFIG) -> None:
    """End a token at once."""
    with read_station(config).store() as store:
        store.accounts.tokens.revoke(_checked(name), actor())
    print(f"Revoked the token {name}.")


def _checked(name: str) -> str:
    from station.model import TokenChanged, validated

    return validated(TokenChanged, {"name": name}).name

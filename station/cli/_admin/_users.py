"""Accounts."""

import sys
from typing import Annotated, Literal

import typer

from station.cli._options import CONFIG, Config, read_station
from station.cli._terminal import actor, print_table

app = typer.Typer(help="Manage accounts.", no_args_is_help=True)

FromStdin = Annotated[
    bool, typer.Option("--password-stdin", help="Read the password from standard input.")
]
KeyFromStdin = Annotated[bool, typer.Option("--stdin", help="Read it from standard input.")]
Remove = Annotated[bool, typer.Option("--remove", help="Take it away.")]


@app.command()
def add(
    name: str,
    role: Annotated[Literal["operator", "qa", "admin"], typer.Option()],
    full_name: Annotated[str | None, typer.Option(help="As a certificate gives it.")] = None,
    title: Annotated[str | None, typer.Option(help="The post, for a certificate.")] = None,
    password_stdin: FromStdin = False,
    config: Config = CONFIG,
) -> None:
    """Make an account, and the database if there is none."""
    from station.model import User, validated

    given = {"name": name, "role": role, "full_name": full_name, "title": title}
    station = read_station(config)
    user = validated(User, given)
    password = _password(password_stdin)
    with station.store(create=True) as store:
        store.accounts.add(user, password, actor())
    print(f"Added {user.name} as {role}.")


@app.command()
def passwd(name: str, password_stdin: FromStdin = False, config: Config = CONFIG) -> None:
    """Set an account's password, and end its sessions."""
    station = read_station(config)
    password = _password(password_stdin)
    with station.store() as store:
        store.accounts.set_password(name, password, actor())
    print(f"Set the password of {name}.")


@app.command()
def pin(
    name: str, stdin: KeyFromStdin = False, remove: Remove = False, config: Config = CONFIG
) -> None:
    """Set the PIN by which an operator signs in at the bench."""
    station = read_station(config)
    given = None if remove else _password(stdin, "PIN")
    with station.store() as store:
        store.accounts.set_pin(name, given, actor())
    print(f"{'Set' if given else 'Took away'} the PIN of {name}.")


@app.command()
def badge(
    name: str, stdin: KeyFromStdin = False, remove: Remove = False, config: Config = CONFIG
) -> None:
    """Set an operator's badge. Scan it with an English keyboard layout active."""
    station = read_station(config)
    given = None if remove else _password(stdin, "Badge")
    with station.store() as store:
        store.accounts.set_badge(name, given, actor())
    print(f"{'Set' if given else 'Took away'} the badge of {name}.")


@app.command("sign-out")
def sign_out(name: str, config: Config = CONFIG) -> None:
    """End an account's sessions at once."""
    with read_station(config).store() as store:
        store.accounts.end_sessions(name, actor())
    print(f"Ended the sessions of {name}.")


@app.command("list")
def list_accounts(config: Config = CONFIG) -> None:
    """Show every account."""
    with read_station(config).store() as store:
        users = store.accounts.all()
    rows = ((user.name, user.role.value, "yes" if user.active else "no") for user in users)
    print_table("Accounts", ("Name", "Role", "Active"), rows)


def _password(from_stdin: bool, prompt: str = "Password (8 characters or more)") -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    return str(typer.prompt(prompt, hide_input=True, confirmation_prompt=True))

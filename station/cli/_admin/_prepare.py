"""A first set-up with nobody at the keyboard."""

import os
from typing import Annotated

import typer

from station.cli._admin._documents import import_files
from station.cli._options import CONFIG, Config, read_station
from station.cli._terminal import actor
from station.runtime.resources import shipped


def prepare(
    examples: Annotated[
        bool, typer.Option("--examples", help="Import the example recipes and tooling.")
    ] = False,
    config: Config = CONFIG,
) -> None:
    """Make the accounts admin, qa and operator, unless there is an administrator already.

    Their passwords are GAUGE_ADMIN_PASSWORD and, if set, GAUGE_QA_PASSWORD and
    GAUGE_OPERATOR_PASSWORD.
    """
    from station.cli._environment import variable
    from station.model import InputError, Role, User

    with read_station(config).store(create=True) as store:
        existing = store.accounts.all()
        if any(user.role is Role.ADMIN for user in existing):
            print("The station is set up already.")
            return
        if examples:
            import_files([shipped("config") / name for name in ("recipes", "tooling")], config)
        taken = {user.name for user in existing}
        # The administrator comes last, so that the next run completes an interrupted set-up.
        for role in (Role.OPERATOR, Role.QA, Role.ADMIN):
            name = f"GAUGE_{role.name}_PASSWORD"
            if role is Role.ADMIN or (os.environ.get(name) and role.value not in taken):
                try:
                    store.accounts.add(User(name=role.value, role=role), variable(name), actor())
                except InputError as error:
                    raise error.at(name) from None
                print(f"Added {role.value}.")

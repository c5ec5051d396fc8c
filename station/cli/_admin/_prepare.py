"""A first set-up with nobody at the keyboard."""

import os
import re
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._admin._documents import import_files
from station.cli._admin._tls import make_certificate
from station.cli._options import CONFIG, Config, read_station
from station.cli._terminal import actor
from station.runtime.resources import shipped

if TYPE_CHECKING:
    from station.store import Store


def prepare(
    examples: Annotated[
        bool, typer.Option("--examples", help="Import the example recipes and tooling.")
    ] = False,
    benches: Annotated[
        list[str] | None,
        typer.Option("--bench", metavar="NAME", help="At a plant: add this bench."),
    ] = None,
    names: Annotated[
        list[str] | None,
        typer.Option("--tls", metavar="HOST", help="Make the certificate that the settings name."),
    ] = None,
    config: Config = CONFIG,
) -> None:
    """Make the accounts admin, qa and operator, unless there is an administrator already.

    Their passwords are GAUGE_ADMIN_PASSWORD and, if set, GAUGE_QA_PASSWORD and
    GAUGE_OPERATOR_PASSWORD. The token of bench-1 is GAUGE_BENCH_1_TOKEN.
    """
    from station.model import InputError, Role, User
    from station.settings import variable

    station = read_station(config)
    web = station.settings.web
    if names and web.certificate_file and not (station.folder / web.certificate_file).exists():
        print(f"Made {make_certificate(station, web, names)}.")
    with station.store(create=True) as store:
        # One that was revoked is not added again.
        for bench in sorted(set(benches or ()) - set(store.benches.names())):
            _add_bench(store, bench)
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


def _add_bench(store: "Store", name: str) -> None:
    from station.model import BenchChanged, InputError, bench_token, validated
    from station.settings import variable

    name = validated(BenchChanged, {"name": name, "change": "added"}).name
    holder = f"GAUGE_{re.sub(r'[-.]', '_', name).upper()}_TOKEN"
    try:
        store.benches.add(name, actor(), bench_token(variable(holder)))
    except InputError as error:
        raise error.at(holder) from None
    print(f"Added the bench {name}.")

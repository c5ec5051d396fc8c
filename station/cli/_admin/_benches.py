"""The benches of a plant."""

import json
import sys

import typer

from station.cli._options import CONFIG, Config, Json, read_station
from station.cli._terminal import actor, print_table

app = typer.Typer(help="At a plant: manage its benches.", no_args_is_help=True)


@app.command()
def add(name: str, as_json: Json = False, config: Config = CONFIG) -> None:
    """Print the token with which the bench of that name joins this plant."""
    from station.model import BenchChanged, InputError, validated
    from station.plant import NO_PLANT

    station = read_station(config)
    if not station.takes_benches:
        raise InputError(NO_PLANT)
    name = validated(BenchChanged, {"name": name, "change": "added"}).name
    with station.store(create=True) as store:
        token = store.benches.add(name, actor())
    if as_json:
        print(json.dumps({"name": name, "token": token}))
        return
    print(token)
    print(
        "Copy the token now: it cannot be shown again. At the bench, write it as token under "
        "[plant], with this plant's address as url.",
        file=sys.stderr,
    )


@app.command("list")
def list_benches(config: Config = CONFIG) -> None:
    """Show the benches, and when each was last heard."""
    with read_station(config).store() as store:
        benches = store.benches.all()
    rows = []
    for each in benches:
        heard = f"{each.seen_at:%Y-%m-%d %H:%M}" if each.seen_at else "never"
        rows.append((each.station, "yes" if each.has_token else "no", heard, each.software))
    print_table("Benches", ("Name", "Token", "Last heard", "Software"), rows)


@app.command()
def revoke(name: str, config: Config = CONFIG) -> None:
    """End a bench's token at once. Its records stay."""
    with read_station(config).store() as store:
        store.benches.revoke(name, actor())
    print(f"Revoked the bench {name}.")

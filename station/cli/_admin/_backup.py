"""The commands that back a station up and bring it back."""

import tempfile
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._options import CONFIG, FOUND_WRONG, Config, read_station
from station.cli._terminal import progress

if TYPE_CHECKING:
    from station.store import Store

_TO_REPEAT = """
The backup ends at {moment}. Nothing that was done after that is here.
Before anything is measured or released, have these repeated if they came later:
  - recalls of tooling, new calibrations, and changes of recipes;
  - QA's decisions, answers to findings, holds and rejections;
  - releases: their certificates are unknown here, so withdraw them from the customer;
  - deactivated accounts, changed passwords and revoked tokens, which work again.
Parts measured later have no record here, and must be measured again."""

File = Annotated[Path, typer.Argument(metavar="FILE")]


def backup(file: File, config: Config = CONFIG) -> None:
    """Copy the database into one file. The station may go on measuring."""
    store = read_station(config).store()
    with closing(store.database):  # `with store` would upgrade an older format first.
        store.backups.write(file)
    print(f"Wrote {file}.")


def restore(
    file: File,
    without_plant: Annotated[
        bool, typer.Option("--without-plant", help="Do not fetch later entries from the plant.")
    ] = False,
    config: Config = CONFIG,
) -> None:
    """Check that a backup is undamaged, and put it into a station that is stopped and empty."""
    from station.store import Store

    station = read_station(config)
    store, plant = station.store(create=True), station.settings.plant
    with (
        closing(store.database),
        store.claimed(),
        tempfile.TemporaryDirectory(prefix="gauge-restore-") as scratch,
    ):
        store.backups.require_empty()
        copy = Store("sqlite:///copy.db", store.station, Path(scratch))
        with closing(copy.database):
            _unpack(file, copy)
            _check(copy)
            if plant and not without_plant and _catch_up(copy, plant.database_url):
                _check(copy)
            store.backups.fill_from(copy.database, copy.journal.last_time())
        _report(file, store)


def _unpack(file: Path, copy: "Store") -> None:
    from station.model import InputError, StationError, UnavailableError, say
    from station.store import unpack

    try:
        unpack(file, copy.database)
    except UnavailableError as error:
        problem = say(
            "backup_unreadable",
            "This cannot be read as a backup ({detail}). Try an earlier one.",
            detail=getattr(error.__cause__, "orig", error),
        )
        raise InputError(problem.at(str(file))) from None
    except StationError as error:
        raise error.at(str(file)) from None


def _check(copy: "Store") -> None:
    """Verify the journal. Verdicts are not judged again: a changed rule is not damage."""
    wrong = 0
    with progress("Checking", sum(head.seq for head in copy.journal.heads())) as advance:
        for finding in copy.verify(advance):
            print(finding)
            wrong += 1
    if wrong:
        print(f"It is damaged in {wrong} places, so nothing was restored. Try an earlier backup.")
        raise typer.Exit(FOUND_WRONG)


def _catch_up(copy: "Store", url: str) -> int:
    from station.model import UnavailableError, say
    from station.plant import catch_up

    try:
        fetched = catch_up(copy, url)
    except UnavailableError as error:
        advice = say(
            "plant_needed",
            "Nothing was restored: the plant may have later entries of this bench. "
            "Try again when it answers, or give --without-plant.",
        )
        raise UnavailableError(error.message.at("plant"), advice) from None
    print(f"Fetched {fetched} later entries from the plant.")
    return fetched


def _report(file: Path, store: "Store") -> None:
    heads = store.journal.heads()
    print(f"Restored {sum(head.seq for head in heads)} entries from {file}, all undamaged.")
    for head in heads:
        print(f"Head: {head}")
    if heads and store.station not in {head.station for head in heads}:
        print(f"None is by {store.station}. To go on as the same bench, give it its old name.")
    ends = store.journal.last_time()
    if ends:
        print(_TO_REPEAT.format(moment=ends.isoformat(" ", "seconds")))

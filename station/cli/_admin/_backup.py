"""The commands that back a station up, bring it back, and begin it anew."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from station.cli._options import CONFIG, FOUND_WRONG, Config, read_station
from station.cli._terminal import progress


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A new file, or a folder.")],
    config: Config = CONFIG,
) -> None:
    """Copy the database into one file, and verify that. The station may go on measuring."""
    from station.store import DatedBackup

    store = read_station(config).store()
    if file.is_dir():
        file = DatedBackup.named(file, store.station, store.clock()).path
    with closing(store.database):  # `with store` would upgrade an older format first.
        store.journal.require_whole()
        with progress("Verifying", store.journal.last_number()) as advance:
            findings = store.backups.write(file, advance, keep_damaged=True)
    if findings:
        print(*findings, sep="\n")
        print(f"The database is damaged, so this is no backup. It is kept as {file}.damaged.")
        print("Stop the station, and run “gauge-station restore --set-aside”.")
        raise typer.Exit(FOUND_WRONG)
    print(f"Wrote {file}.")


def restore(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A backup, or a folder of them. Else the station's."),
    ] = None,
    without_plant: Annotated[
        bool, typer.Option("--without-plant", help="Do not fetch later entries from the plant.")
    ] = False,
    config: Config = CONFIG,
    set_aside: Annotated[
        bool, typer.Option("--set-aside", help="Rename the present database, and use what it has.")
    ] = False,
    salvage: Annotated[
        bool, typer.Option("--salvage", help="Take what is sound from a damaged backup.")
    ] = False,
    as_it_is: Annotated[
        bool, typer.Option("--as-it-is", help="Accept a database that other tools have put back.")
    ] = False,
) -> None:
    """Put a backup, and every later entry that can be found, into a station that is stopped."""
    from station.cli._admin._restoring import Restoring

    restoring = Restoring(
        read_station(config), set_aside=set_aside, salvage=salvage, with_plant=not without_plant
    )
    if as_it_is and (file or set_aside or salvage):
        raise typer.BadParameter("It takes no backup, and no other flag.", param_hint="--as-it-is")
    if not (restoring.accept() if as_it_is else restoring.run(file)):
        raise typer.Exit(FOUND_WRONG)


def begin_anew(config: Config = CONFIG) -> None:
    """Give the station's journal up, and begin an empty one. Nothing is deleted."""
    from station.store import set_aside

    station = read_station(config)
    store = station.store(create=True)
    with closing(store.database), store.claimed():
        file = store.database.file
        if not file:
            store.backups.require_empty()
        aside = set_aside(file, store.clock()) if file else None
        assert store.journal.known
        for known in (store.journal.known, store.backups.known_head()):
            known.reset(None)
    if aside:
        print(f"The old database is kept as {aside}.")
    print("The station is empty. Its recalls, recipes, tooling and accounts must be entered anew.")
    if station.is_joined:
        print("The plant knows the old journal by its name, so give the station a new one first.")

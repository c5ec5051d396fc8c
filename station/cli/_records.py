"""Commands that read the records."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Annotated, Literal, TypeVar

import typer

from station.cli._options import CONFIG, FOUND_WRONG, Config
from station.cli._terminal import progress, write_whole

_Item = TypeVar("_Item")


def audit(config: Config = CONFIG) -> None:
    """Check the journal, and judge every record again from its evidence."""
    from station.cli._settings import Station
    from station.quality import Audit

    with Station.read(config).store() as store:
        heads, wrong = store.journal.heads(), 0
        with progress("Auditing", sum(head.seq for head in heads)) as advance:
            check = Audit(store, advance)
            for finding in check.findings():
                print(finding)
                wrong += 1
    result = f"{wrong} findings" if wrong else "all agree"
    print(f"Checked {check.entries} entries and {check.verdicts} verdicts: {result}.")
    for head in heads:
        print(f"Head: {head}")
    if wrong:
        raise typer.Exit(FOUND_WRONG)


def export(
    form: Annotated[Literal["csv", "json"], typer.Option("--format")],
    out: Annotated[Path, typer.Option(metavar="FILE")],
    lot: Annotated[str | None, typer.Option(help="Only this lot.")] = None,
    config: Config = CONFIG,
) -> None:
    """Write the parts' records to a file."""
    from station.cli._settings import Station
    from station.exchange import FORMATS, Selection
    from station.quality import Setups
    from station.store import Filter

    wanted = Filter(lot=lot)
    with Station.read(config).store() as store:
        total = store.records.counts(wanted).total()
        with progress("Exporting", total) as advance:
            records = _counted(store.records.stream(wanted), advance)
            selection = Selection(records, Setups(store).characteristics(wanted))
            write_whole(out, FORMATS[form].write(selection))
    print(f"Wrote {total} records to {out}.")


def _counted(items: Iterable[_Item], advance: Callable[[], None]) -> Iterator[_Item]:
    for item in items:
        advance()
        yield item

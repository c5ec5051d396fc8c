"""Commands that read the records."""

import os
import re
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from station.cli._options import CONFIG, FOUND_WRONG, Config, Spoken, read_station
from station.cli._outputs import require_replaceable
from station.cli._terminal import progress, write_whole

_HEAD = re.compile(r"[^:]+:[0-9]+:[0-9a-fA-F]{64}")
_DAY = ["%Y-%m-%d"]
# A worker takes a second to start, and one reader of the journal can feed only so many.
_WORTH_SHARING, _MOST_WORKERS = 5000, 4


def audit(
    head: Annotated[
        list[str] | None, typer.Option(help="A head from a certificate, to look for.")
    ] = None,
    since: Annotated[
        list[str] | None,
        typer.Option(metavar="HEAD", help="From an earlier audit: judge only what came after."),
    ] = None,
    config: Config = CONFIG,
) -> None:
    """Check the journal, and judge every record again from its evidence."""
    from station.audit import Audit

    for text in since or ():
        if not _HEAD.fullmatch(text.strip()):
            problem = f"“{text}” is not a whole head. Give all that follows “Head: ”."
            raise typer.BadParameter(problem, param_hint="--since")
    head, since = head or [], since or []
    with read_station(config).store() as store:
        heads = store.journal.heads()
        named = {text: store.journal.head_named(text) for text in head + since}
        missing = [text for text, found in named.items() if not found]
        for text in missing:
            print(f"The head {text} is not in the journal.")
        wrong = len(missing)
        # If a head is missing, the earlier entries may have changed, so all are judged again.
        since_heads = [] if missing else [named[text] for text in since]
        covered = [found for found in since_heads if found]
        entries = sum(each.seq for each in heads)
        workers = _workers(entries - sum(each.seq for each in covered))
        with progress("Auditing", entries) as advance:
            check = Audit(store, advance, covered, workers)
            for finding in check.findings():
                print(finding)
                wrong += 1
    result = f"{wrong} findings" if wrong else "all agree"
    print(f"Checked {check.entries} entries and {check.verdicts} verdicts: {result}.")
    if covered:
        print("Entries up to --since were held to their hashes, and not judged again.")
    for each in heads:
        print(f"Head: {each}")
    if wrong:
        raise typer.Exit(FOUND_WRONG)


def _workers(entries: int) -> int:
    cores = min(os.cpu_count() or 1, _MOST_WORKERS)
    return cores if cores > 1 and entries > _WORTH_SHARING else 0


def export(
    form: Annotated[Literal["csv", "csv-ru", "xlsx", "json", "dfq"], typer.Option("--format")],
    out: Annotated[Path, typer.Option(metavar="FILE")],
    *,
    lot: Annotated[str | None, typer.Option(help="Only this lot.")] = None,
    recipe: Annotated[str | None, typer.Option(help="Only this recipe.")] = None,
    station: Annotated[str | None, typer.Option(help="Only this station.")] = None,
    since: Annotated[datetime | None, typer.Option(formats=_DAY, help="The first day.")] = None,
    until: Annotated[datetime | None, typer.Option(formats=_DAY, help="The last day.")] = None,
    encoding: Annotated[
        Literal["utf-8", "windows-1251", "windows-1252"], typer.Option(help="Of a DFQ file.")
    ] = "utf-8",
    config: Config = CONFIG,
) -> None:
    """Write the parts' records to a file."""
    from station.reports import Export
    from station.store import Filter

    require_replaceable(out, config)
    first, last = (day.date() if day else None for day in (since, until))
    wanted = Filter(lot=lot, recipe=recipe, station=station, since=first, until=last)
    here = read_station(config)
    export = Export(wanted, form, encoding, here.settings.quality)
    with here.store() as store:
        total = store.records.counts(wanted).total()
        with progress("Exporting", total) as advance:
            write_whole(out, export.chunks(store, advance))
    note = ", less any that do not count," if form == "dfq" else ""
    print(f"Wrote {total} records{note} to {out}.")


def certificate(
    lot: Annotated[str, typer.Option()],
    out: Annotated[Path, typer.Option(metavar="FILE")],
    station: Annotated[str | None, typer.Option(help="If several benches have such a lot.")] = None,
    language: Spoken = "en",
    number: Annotated[str | None, typer.Option(help="An earlier one, as it was issued.")] = None,
    config: Config = CONFIG,
) -> None:
    """Write a lot's certificate as it was issued. Unless that is valid, it is a draft."""
    from station.language import LANGUAGES
    from station.reports import issued_paper, unissued_paper

    require_replaceable(out, config)
    here, spoken = read_station(config), LANGUAGES[language]
    with here.store() as store:
        found = store.evaluations.fresh(store.lots.get(lot, station))
        paper = issued_paper(store, found, spoken, number)
        paper = paper or unissued_paper(store, found, spoken, here.quality())
    write_whole(out, [paper.pdf])
    note = ""
    if paper.validity is None:
        why = "is in doubt" if found.in_doubt else "is not released"
        note = f", as a draft: the lot {why}"
    elif paper.validity != "valid":
        note = f", which is {paper.validity}".replace("_", " ")
    print(f"Wrote {out}{note}.")

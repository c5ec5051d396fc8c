"""The guided acceptance test of a rig."""

from pathlib import Path
from typing import Annotated

import typer

from station.cli._options import CONFIG, FOUND_WRONG, Config, Spoken, read_station
from station.cli._outputs import require_replaceable
from station.cli._terminal import actor, write_whole


def commission(
    load: Annotated[
        str | None, typer.Option(metavar="N", help="In newtons; else it is asked for.")
    ] = None,
    recipe: Annotated[
        str | None, typer.Option(metavar="ID", help="Take the load and speed of a stored recipe.")
    ] = None,
    indicator: Annotated[str, typer.Option(metavar="NAME", help="The one to test.")] = "main",
    out: Annotated[Path, typer.Option(metavar="FILE", help="For the report.")] = Path(
        "commissioning.pdf"
    ),
    language: Spoken = "en",
    config: Config = CONFIG,
) -> None:
    """Test a rig with a scrap part, and store the report. It asks before each movement."""
    import asyncio
    from contextlib import suppress

    from station import bench
    from station.cli._rig._dialogue import Dialogue
    from station.language import LANGUAGES
    from station.model import Commissioned, parse_number, say
    from station.reports import commissioning_report, render_pdf

    if load and recipe:
        raise typer.BadParameter("Give --load or --recipe, not both.")
    require_replaceable(out, config)
    station, spoken = read_station(config), LANGUAGES[language]
    dialogue, wiring = Dialogue(spoken), station.wiring()
    with station.devices_claimed(), station.store(create=True) as store:
        earlier = len(store.journal.every(Commissioned))

        def keep(report: Commissioned) -> None:
            store.journal.append(report, actor())

        async def run() -> None:
            with dialogue.ending_this_task():
                if recipe:
                    step = bench.as_in_a_recipe(store, recipe, indicator)
                else:
                    asked = say("load", "At which load, in N? Take the usual F_ch of this bench.")
                    force = parse_number(load) if load else await dialogue.required_number(asked)
                    step = bench.as_in_test_a(force, indicator)
                rules, devices = station.settings.rules, store.documents.devices_in_use()
                await bench.commission(wiring, rules, step, dialogue, keep, devices=devices)

        with suppress(asyncio.CancelledError, bench.GaveUpError):
            asyncio.run(run())
        stored = store.journal.every(Commissioned)[earlier:]
        if not stored:
            raise typer.Exit(FOUND_WRONG)
    entry, report = stored[-1]
    write_whole(out, [render_pdf(commissioning_report(entry, report, spoken))])
    dialogue.tell(
        say("stored", "The report is stored under Diagnostics, and is in {file}.", file=str(out))
    )
    dialogue.sum_up(report)
    if not report.accepted:
        raise typer.Exit(FOUND_WRONG)

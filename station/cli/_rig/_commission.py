"""The guided acceptance test of a rig."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._options import CONFIG, FOUND_WRONG, Config, Spoken, read_station
from station.cli._outputs import require_replaceable
from station.cli._terminal import actor, write_whole

if TYPE_CHECKING:
    from station.cli._rig._dialogue import Dialogue
    from station.model import UnderLoad
    from station.store import Store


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
    from station.model import Commissioned, say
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
                    step = _of_a_recipe(store, recipe, indicator)
                else:
                    step = await _of_test_a(load, indicator, dialogue)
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


async def _of_test_a(load: str | None, indicator: str, dialogue: "Dialogue") -> "UnderLoad":
    from station.model import InputError, Load, Read, UnderLoad, parse_number, say
    from station.standards import MICROMETRE, iso12307

    question = say("load", "At which load, in N? Take the usual F_ch of this bench.")
    force = parse_number(load) if load else await dialogue.required_number(question)
    if not 100 <= force <= 1_000_000:
        raise InputError(say("load", "Give a load of 100 to 1000000 N."))
    speeds = iso12307.SPEED, iso12307.SLOWEST, iso12307.FASTEST
    read = Read("gap", MICROMETRE, iso12307.INDICATOR_RANGE, indicator, dial_step_mm=2 * MICROMETRE)
    return UnderLoad(Load(force, iso12307.load_tolerance_percent(force), *speeds), (read,))


def _of_a_recipe(store: "Store", recipe: str, indicator: str) -> "UnderLoad":
    from dataclasses import replace

    from station.methods import parse_recipe, set_up
    from station.model import DocumentKind, InputError, UnderLoad, say

    setup = set_up(parse_recipe(store.documents.newest(DocumentKind.RECIPE, recipe).content), None)
    for step in setup.plan.part.steps:
        if isinstance(step, UnderLoad):
            return UnderLoad(step.load, (replace(step.reads[0], indicator=indicator),))
    raise InputError(
        say("no_load.recipe", "This recipe applies no load. Choose another.").at(recipe)
    )

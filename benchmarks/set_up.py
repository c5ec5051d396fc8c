"""Set-up's pages and the station's memory, at 20,000 recipes against 2,000."""

import tempfile
from decimal import Decimal
from pathlib import Path

from benchmarks.figures import Figure, megabytes, milliseconds
from simulators import Simulator
from station.store import Store
from tests.support import examples
from tests.support.service import furnish, running

FEW, MANY, BLOCKS, REPEATS = 2000, 20_000, 500, 11
PAGES = (
    "/setup/recipes",
    "/setup/recipes?q=D-01234",
    "/setup/recipes/view?id=R-01234",
    "/setup/parts",
    "/setup/tooling",
    "/api/v1/bench/choices?q=D-01234",
)


def measure(run):
    few, many = (_figures(run, count) for count in (FEW, MANY))
    for (what, unit, times), value in many.items():
        yield Figure(what, value, unit, few[what, unit, times], times)


def _recipe(number, **more):
    return examples.usual_recipe(id=f"R-{number:05}", drawing_number=f"D-{number:05}", **more)


def _block(number):
    """Each is of another size, and the first fits every recipe."""
    sizes = ("marked_diameter_mm", "block_diameter_mm", "mandrel_diameter_mm")
    usual, more = examples.tooling(), Decimal(number) / 10
    return examples.tooling(id=f"B-{number}", **{x: getattr(usual, x) + more for x in sizes})


def _figures(run, count):
    with tempfile.TemporaryDirectory(dir=run.folder) as name, Simulator() as simulator:
        blocks = [_block(n) for n in range(BLOCKS)]
        config = furnish(Path(name), simulator, documents=[*map(_recipe, range(count)), *blocks])
        with running(config, simulator) as api:

            def opening_ms(page, repeats=1):
                return milliseconds(lambda: api.get(api.url + page).raise_for_status(), repeats)

            found = {("The list of recipes, just after a start", "ms", None): opening_ms(PAGES[0])}
            found |= {(page, "ms", 2): opening_ms(page, REPEATS) for page in PAGES}
            with Store("sqlite:///station.db", "bench-1", Path(name)) as store:
                store.documents.add([_recipe(0, revision="B")], "qa")
            found["The list, just after a change", "ms", None] = opening_ms(PAGES[0])
            return found | {("Memory of both processes", "MB", 2): megabytes(api.process.pid)}

"""The service's memory over many cycles through the API and the real drivers."""

import tempfile
from pathlib import Path

from benchmarks.figures import Figure, megabytes
from simulators import Simulator
from tests.support import examples
from tests.support.service import furnish, running

WARM_UP, LOT_PARTS = 1000, 1000


def measure(run):
    rules = examples.QUICK_RULES | {"check_after_parts": LOT_PARTS + 1}
    with (
        tempfile.TemporaryDirectory(dir=run.folder) as folder,
        Simulator(speedup=10 * examples.SPEEDUP) as simulator,
        running(furnish(Path(folder), simulator, rules=rules), simulator) as api,
    ):
        for number in range(run.cycles):
            if number % LOT_PARTS == 0:
                api.reach("no_job", "ready")
                api.make_ready(f"L{number}")
                simulator.put(examples.bush(examples.GOOD))
            if number == WARM_UP:
                warm = megabytes(api.process.pid)
            while not api.post("/bench/measure", json={"serial": str(number)}).is_success:
                api.reach("ready")
        yield Figure(
            f"Memory after {run.cycles:,} cycles",
            megabytes(api.process.pid),
            "MB",
            warm,
            times=1.1,
            most=200,
        )

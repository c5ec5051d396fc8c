"""Where a bench gets its evidence: over the simulator's wires, or straight from its physics."""

from contextlib import contextmanager
from decimal import Decimal
from unittest.mock import patch

from simulators import Simulator
from simulators.people import BareBench
from station.bench import Wiring
from station.bench._cycle._sequencer import Sequencer
from station.bench._devices._rig import Rig
from station.model import Evidence
from tests.support import examples
from tests.support.evidence import take
from tests.support.wirings import wired_to


@contextmanager
def wired(seed):
    with Simulator(seed=seed, speedup=examples.SPEEDUP) as simulator:
        yield simulator, wired_to(simulator, frame={"timeout_ms": 5000})


@contextmanager
def bare(seed):
    """Only the gathering of evidence is replaced. One such bench at a time in a process."""
    physics = BareBench(seed)

    async def run(sequencer):
        readings = sequencer.setup.rules.settle_readings
        takes = tuple(_named(bare_take(physics, s.load, readings), s) for s in sequencer.steps)
        # One who is asked has put a part in, and says so.
        asked = sequencer.asks_if_like_master and sequencer.cycle.first_after_zero
        return Evidence(takes=takes, is_a_part=asked or None)

    with patch.object(Sequencer, "run", run), patch.object(Rig, "lacks", lambda *_: ()):
        yield physics, Wiring()


def _named(taken, step):
    series = taken.series[0].model_copy(update={"name": step.reads[0].name})
    return taken.model_copy(update={"series": (series,)})


def bare_take(physics, load, readings):
    stroke = physics.stroke(float(load.force_n), float(load.speed_mm_s), readings)
    at_rest = [f"{stroke.open_mm:.3f}"]
    return take(
        [f"{mm:.3f}" for mm in stroke.held_mm],
        before=at_rest,
        after=at_rest,
        forces=[f"{stroke.held.force_n:.1f}"] * (readings + 1),
        speed=Decimal(round(stroke.held.top_speed_mm_s)),
        peak=f"{stroke.held.peak_n:.1f}",
        ram=f"{stroke.held.position_mm:.3f}",
        building=[(f"{each.force_n:.1f}", f"{each.position_mm:.3f}") for each in stroke.closing],
    )

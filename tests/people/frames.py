"""Where a bench gets its evidence: over the simulator's wires, or straight from its physics."""

from contextlib import contextmanager
from decimal import Decimal
from unittest.mock import patch

from simulators import Simulator
from simulators.people import BareBench
from station.bench import Wiring
from station.bench._cycle._sequencer import Sequencer
from station.bench._devices._rig import Rig
from station.judgement import assess, inspected_step
from station.model import Evidence, FrameKind, Observation, Sample, Series, StepResult, Stroke
from tests.support import examples
from tests.support.wirings import wired_to

RIGS = ("controller", "valve", "manual")
HOLD_MS = 500


@contextmanager
def wired(seed):
    with Simulator(seed=seed, speedup=examples.SPEEDUP) as simulator:
        yield simulator, wired_to(simulator, frame={"timeout_ms": 5000})


@contextmanager
def bare(seed, rig="controller"):
    """Only the gathering of evidence is replaced. One such bench at a time in a process."""
    physics, has_a_ram = BareBench(seed, rig), rig == "controller"

    def stroke(sequencer, step):
        readings = sequencer.setup.rules.settle_readings
        return bare_take(physics, step.load, readings, step.reads[0].name, has_a_ram)

    async def run(sequencer):
        setup, cycle, step = sequencer.setup, sequencer.cycle, sequencer.steps[0]
        takes = [stroke(sequencer, step)]
        if cycle.brief and assess(setup, cycle, Evidence(takes=takes)).verdict.outcome == "pass":
            return Evidence(takes=takes)
        takes += [stroke(sequencer, later) for later in sequencer.steps[1:]]
        if cycle.kind == "part" and inspected_step(setup, cycle, step, takes[0]).wants_confirming:
            takes[0] = takes[0].model_copy(update={"again": stroke(sequencer, step)})
        # One who is asked has put a part in, and says so.
        asked = sequencer.part.ask_if_like_master and cycle.first_after_zero
        return Evidence(takes=takes, is_a_part=asked or None)

    with (
        patch.object(Sequencer, "run", run),
        patch.object(Rig, "lacks", lambda *_: ()),
        patch.object(Rig, "frame_for", lambda *_: (FrameKind(rig), 0 if has_a_ram else HOLD_MS)),
    ):
        yield physics, Wiring()


def bare_take(physics, load, readings, name="gap", has_a_ram=True):
    """Under a controller, the station does not read the indicator while the load builds."""
    stroke = physics.stroke(float(load.force_n), float(load.speed_mm_s), readings)
    last = stroke.held[-1]._replace(seconds=stroke.held[-1].seconds + 0.02)
    trace = [_sample(each, holding=False) for each in stroke.closing]
    trace += [_sample(each, holding=True) for each in (*stroke.held, last)]
    series = Series(
        name=name,
        step_mm="0.001",
        before=map(_observation, stroke.closing[: 1 if has_a_ram else None]),
        held=map(_observation, stroke.held),
        after=[_observation(stroke.closing[0]._replace(seconds=last.seconds + 0.2))],
    )
    peaks = {
        "peak_speed_mm_s": round(stroke.top_speed_mm_s),
        "peak_force_n": f"{stroke.peak_n:.1f}",
    }
    return StepResult(stroke=Stroke(trace=trace, **peaks), series=(series,))


def _sample(glance, holding):
    force, position = Decimal(f"{glance.force_n:.1f}"), Decimal(f"{glance.position_mm:.3f}")
    return Sample(round(1000 * glance.seconds), force, position, holding)


def _observation(glance):
    ms = round(1000 * glance.seconds)
    return Observation(ms, ms + 5, Decimal(f"{glance.reading_mm:.3f}"), "")

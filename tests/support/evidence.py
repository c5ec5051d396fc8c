"""Cycles and evidence written out by hand, for the pure judgement and the store."""

from decimal import Decimal

from station.judgement import assess, inspected_step, steps_of
from station.methods import set_up
from station.model import (
    JUDGEMENT,
    Cycle,
    Evidence,
    Job,
    Kind,
    Observation,
    Precedent,
    Rules,
    Sample,
    Series,
    StepResult,
    Stroke,
    Temperatures,
    Version,
    Zero,
    new_id,
    now,
)
from tests.support import examples

ZERO = Zero(record="zero", readings={"main": Decimal(1)}, ram_mm={"main": Decimal(5)})


def job(lot="L1"):
    recipe, tooling = (
        Version(id=name, version=1) for name in (examples.RECIPE_ID, examples.TOOLING_ID)
    )
    return Job(recipe=recipe, tooling=tooling, lot=lot)


def cycle(**changes):
    usual = {
        "id": new_id(),
        "kind": Kind.PART,
        "station": "bench-1",
        "job": job(),
        "rules": Version(id="bench", version=1),
        "operator": "olga",
        "started_at": now(),
        "software": "test",
        "judgement": JUDGEMENT,
        "temperatures": Temperatures(block_c=21, part_c=21),
        "zero": ZERO,
    }
    return Cycle(**usual | changes)


def _seen(start, readings):
    return tuple(
        Observation(start + 10 * i, start + 10 * i + 5, mm and Decimal(mm), "")
        for i, mm in enumerate(readings)
    )


def take(
    held="0.970",
    *,
    before=("4",),
    after=("4",),
    forces=None,
    speed="10",
    peak="9600",
    step="0.001",
    ram="5",
    building=(),
):
    """A stroke whose samples, 10 ms apart, begin just before the readings and end after them."""
    held = [held] * 5 if isinstance(held, str) else held
    forces = forces or ["9500"] * (len(held) + 1)
    trace = tuple(Sample(99 + 10 * i, Decimal(f), Decimal(ram), True) for i, f in enumerate(forces))
    rising = (Sample(50 + i, Decimal(f), Decimal(mm), False) for i, (f, mm) in enumerate(building))
    trace = (*rising, *trace)
    series = Series(
        name="gap",
        step_mm=step,
        before=_seen(0, before),
        held=_seen(100, held),
        after=_seen(500, after),
    )
    return StepResult(
        stroke=Stroke(trace=trace, peak_speed_mm_s=speed, peak_force_n=peak), series=(series,)
    )


def as_the_bench_would(setup, begun, takes, **more):
    """The evidence of these steps. Where a second stroke is wanted, it is just like the first."""
    steps = zip(steps_of(setup, begun.kind), takes, strict=False)
    whole = [
        each.model_copy(update={"again": each})
        if inspected_step(setup, begun, step, each).wants_confirming
        else each
        for step, each in steps
    ]
    return Evidence(takes=(*whole, *takes[len(whole) :]), **more)


class Recorder:
    """Fills a store as a bench would, without the wires."""

    def __init__(self, store, recipe=None):
        self.store = store
        documents = [recipe or examples.recipe(), examples.tooling(), Rules()]
        store.documents.add(documents, "test")
        self.setup, self.last_zero, self._in_use = set_up(*documents), None, None

    def zero(self, reading="1.000", lot="L1", **changes):
        changes = self._of_a_zero() | changes
        return self._adopt(self._run([reading] * 3, job=job(lot), **changes))

    def _of_a_zero(self):
        precedent = Precedent(in_use=self.last_zero and self._in_use, parts_wait=True)
        return {"kind": Kind.ZERO, "unbroken": True, "precedent": precedent}

    def _adopt(self, record):
        self.last_zero = record.verdict.zero
        self._in_use = self._in_use if "drifted" in record.flags else self.last_zero
        return record

    def part(self, reading="0.970", lot="L1", **changes):
        return self._run([reading], job=job(lot), **changes)

    def _run(self, readings, **changes):
        begun = cycle(**{"station": self.store.station, "zero": self.last_zero} | changes)
        self.store.cycles.start(begun)
        return self.finish(begun, *readings)

    def finish(self, begun, *readings):
        evidence = as_the_bench_would(self.setup, begun, list(map(take, readings)))
        verdict = assess(self.setup, begun, evidence).verdict
        return self.store.cycles.finish(begun, evidence, verdict)

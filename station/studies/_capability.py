"""The capability of a measuring system and of its process, after ISO 22514-7."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from station.judgement import Inputs, deviation, greatest, of_the_rig
from station.methods import Setup
from station.model import Budget, Contribution, InputError, Message, Uncertainty, say
from station.statistics import COARSEST_STEP

MOST_Q_MS, MOST_Q_MP = 15, 30
_TYPE_1 = say("source", "The last type 1 study")


@dataclass(frozen=True)
class Learnt:
    """What the bench's studies and zeros have shown: standard deviations, and a bias."""

    steps_mm: dict[str, Decimal]
    on_zeros: Decimal | None = None
    on_a_standard: Decimal | None = None
    bias: Decimal | None = None
    on_parts: Decimal | None = None
    appraisers: Decimal | None = None
    rig: Uncertainty | None = None


@dataclass(frozen=True)
class SystemCapability:
    system: Budget
    process: Budget
    tolerance_mm: Decimal
    step_mm: Decimal

    @property
    def too_coarse(self) -> bool:
        return self.step_mm > Decimal(str(COARSEST_STEP)) * self.tolerance_mm

    @property
    def q_ms(self) -> Decimal:
        return self.system.share_percent(self.tolerance_mm)

    @property
    def q_mp(self) -> Decimal:
        return self.process.share_percent(self.tolerance_mm)

    @property
    def capable(self) -> bool | None:
        """Whether both ratios are within limits; None if an unknown input could change that."""
        if self.q_ms > MOST_Q_MS or self.q_mp > MOST_Q_MP or self.too_coarse:
            return False
        return None if self.process.unknown else True


def capability_of(setup: Setup, learnt: Learnt) -> SystemCapability:
    limit = setup.plan.limits[0]
    if setup.influences is None or limit.lower is None or limit.upper is None:
        problem = say("no_budget", "This method reads no gauge, so it has no uncertainty budget.")
        raise InputError(problem)
    inputs = Inputs(setup, setup.influences)
    fixed = (*inputs.of_the_system(), *_bias(learnt))
    resolution = inputs.resolution(learnt.steps_mm)
    on_standards = _on_standards(learnt, inputs)
    by_whom = _of_r_and_r("appraisers", say("input", "Appraisers"), learnt.appraisers)
    process = (
        *fixed,
        *greatest(resolution, on_standards, *_on_parts(learnt)),
        by_whom,
        *inputs.of_the_process(None, None),
        inputs.form(),
    )
    system = Budget((*fixed, *greatest(resolution, on_standards)))
    steps = (learnt.steps_mm.get(read.name, read.step_mm) for read in setup.plan.bare.part.reads)
    step = max(steps, default=Decimal(0)) * abs(setup.checked.gain if setup.checked else Decimal(1))
    return SystemCapability(system, Budget(process), limit.upper - limit.lower, step)


def _bias(learnt: Learnt) -> Iterator[Contribution]:
    """The bias from a type 1 study. Without one, the devices' limits of error cover it."""
    if learnt.bias is not None:
        yield Contribution("bias", say("input", "Bias"), _TYPE_1, abs(learnt.bias))


def _on_standards(learnt: Learnt, inputs: Inputs) -> Contribution:
    key, label = "on_standards", say("input", "Repeatability on a standard")
    if learnt.on_a_standard is not None:
        return deviation(key, label, _TYPE_1, learnt.on_a_standard)
    if learnt.on_zeros is None:
        return deviation(key, label, say("source", "Set a zero, or run a type 1 study."), None)
    source = say("source", "The strokes of the last zeros")
    return deviation(key, label, source, learnt.on_zeros * inputs.all_indicators)


def _on_parts(learnt: Learnt) -> Iterator[Contribution]:
    key, label = "on_parts", say("input", "Repeatability on parts")
    if learnt.rig:
        yield of_the_rig(key, label, learnt.rig)
    if learnt.on_parts is not None or not learnt.rig:
        yield _of_r_and_r(key, label, learnt.on_parts)


def _of_r_and_r(key: str, label: Message, sigma: Decimal | None) -> Contribution:
    if sigma is None:
        return deviation(key, label, say("source", "Run a gauge R&R study."), None)
    return deviation(key, label, say("source", "The last gauge R&R study"), sigma)

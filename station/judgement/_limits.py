"""The limits of a bench's checks. They follow its own scatter, within a floor and a ceiling."""

from decimal import Decimal
from typing import NamedTuple

from station.methods import Setup
from station.model import Rules, Scatter, trimmed
from station.standards import MICROMETRE

# A control chart's usual warning and action limits, in sigmas.
_WARNING_SIGMAS, _ACTION_SIGMAS = 2, 3
# Their floors, in steps of the gauge. Rounding alone can part two readings by one step.
_WARNING_STEPS, _ACTION_STEPS = Decimal("1.5"), 3


class BenchLimits(NamedTuple):
    """All are in mm of the gauge.

    A check standard that reads beyond `control_mm` from its value is out. A zero that differs by
    more than `drift_mm` has moved, and from `warning_mm` on it is verified again. Strokes on one
    piece must agree within `agreement_mm`. `noise_mm` is how little one reading can tell.
    """

    noise_mm: Decimal
    warning_mm: Decimal
    drift_mm: Decimal
    agreement_mm: Decimal
    control_mm: Decimal
    sigma_mm: Decimal
    step_mm: Decimal

    def is_an_error(self, difference_mm: Decimal, sigmas: int = _WARNING_SIGMAS) -> bool:
        """Whether it is beyond the scatter. One step counts: rounding can also hide an error."""
        return abs(difference_mm) > max(self.step_mm / 2, sigmas * self.sigma_mm)

    @classmethod
    def fixed(cls, rules: Rules) -> "BenchLimits":
        """The limits for records from before release 0.3."""
        drift = rules.drift_limit_mm
        return cls(drift, drift, drift, rules.zero_agreement_mm, drift, Decimal(0), MICROMETRE)


def bench_limits(setup: Setup, scatter: Scatter, step_mm: Decimal) -> BenchLimits:
    """While the scatter is unknown, every difference counts as an error, but few stop the work."""
    rules, checked = setup.rules, setup.checked
    # Below a micrometre, warmth and dust move a reading by more than the gauge's step does.
    step = max(step_mm, MICROMETRE)
    floor = _ACTION_STEPS * step
    ceiling = max(floor, checked.allowed_uncertainty_mm / abs(checked.gain) if checked else floor)
    sigma = min(scatter.sigma_mm, ceiling / _ACTION_SIGMAS)
    action = trimmed(_ACTION_SIGMAS * sigma)
    widest = ceiling if scatter.widest_mm is None else scatter.widest_mm
    return BenchLimits(
        noise_mm=max(step, sigma),
        warning_mm=max(_WARNING_STEPS * step, _WARNING_SIGMAS * sigma),
        drift_mm=max(rules.drift_limit_mm, step_mm, action),
        agreement_mm=max(rules.zero_agreement_mm, action),
        control_mm=min(max(floor, widest), ceiling),
        sigma_mm=sigma,
        step_mm=step,
    )

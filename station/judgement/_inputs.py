"""The inputs of an uncertainty budget. An unknown input has the value None, never zero."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from station.methods import Setup
from station.model import (
    AS_A_DEVIATION,
    AS_A_STEP,
    FORCE_SENSOR,
    THERMOMETER,
    Contribution,
    Influences,
    Message,
    Post,
    Temperatures,
    say,
)

_TWICE = Decimal(2).sqrt()
_REFERENCE_C = 20
_MEASURED, _ALLOWED = say("source", "As measured"), say("source", "The most that is allowed")
_STATED = say("source", "The recipe")


class Inputs:
    """With no `temperatures` or load given, the worst that the method allows is taken."""

    def __init__(self, setup: Setup, influences: Influences) -> None:
        self._setup, self._influences, self._stated = setup, influences, setup.recipe.uncertainty
        # The indicators' errors are independent, so they add in quadrature.
        self.all_indicators = influences.gain * Decimal(len(influences.indicators)).sqrt()

    def of_the_system(self) -> Iterator[Contribution]:
        yield from self._influences.tooling
        for name in self._influences.indicators:  # It is read on the master and on the part.
            yield self._device(Post("indicator", name), _TWICE * self._influences.gain)
        if self._setup.plan.part.loads:
            yield self._device(FORCE_SENSOR, self._per_percent)

    def of_the_process(
        self,
        temperatures: Temperatures | None,
        off_load_percent: Decimal | None,
        drift_mm: Decimal | None = None,
    ) -> Iterator[Contribution]:
        loads = self._setup.plan.part.loads
        if loads:
            yield self._held_load(off_load_percent, loads[0].tolerance_percent)
        yield from self._warmth(temperatures)
        label = say("input", "Drift of the zero")
        source, limit = say("source", "Its limit in the settings"), self._setup.rules.drift_limit_mm
        if drift_mm and drift_mm > limit:
            source, limit = say("source", "Its limit, from the bench's scatter"), drift_mm
        yield Contribution("drift", label, source, limit, gain=self.all_indicators)

    def resolution(self, steps_mm: Mapping[str, Decimal]) -> Contribution:
        """`steps_mm` is keyed by read. A missing step is taken as the coarsest allowed."""
        reads = self._setup.plan.bare.part.reads
        step = max(steps_mm.get(read.name, read.step_mm) for read in reads)
        label, source = say("input", "Resolution"), say("source", "The indicator's step")
        gain = _TWICE * self.all_indicators
        return Contribution("resolution", label, source, step, AS_A_STEP, gain)

    def form(self) -> Contribution:
        label, stated = say("input", "Form of the part"), self._stated.form_mm
        return Contribution("form", label, _in_the_recipe(stated, "form_mm"), stated)

    @property
    def _per_percent(self) -> Decimal | None:
        """How far the part deflects for one percent of the load."""
        deflection = part_deflection_mm(self._setup)
        return None if deflection is None else deflection / 100

    def _device(self, post: Post, gain: Decimal | None) -> Contribution:
        key = (f"{post.kind}_{post.name}" if post.name else post.kind).replace("-", "_")
        device = self._setup.device_at(post)
        if device is None:
            source = say("source", "Register it, with its limit of error.")
            return Contribution(key, post.title, source, None, gain=gain)
        source = say("source", "Limit of error of {device}", device=device.id)
        source = _in_the_recipe(None, "yield_mm") if gain is None else source
        limit, _, unit = device.errors
        return Contribution(key, post.title, source, limit, gain=gain, unit=unit)

    def _held_load(self, off_percent: Decimal | None, allowed: Decimal) -> Contribution:
        value, source = (allowed, _ALLOWED) if off_percent is None else (off_percent, _MEASURED)
        source = _in_the_recipe(None, "yield_mm") if self._per_percent is None else source
        label = say("input", "Load held, off the one asked for")
        return Contribution("load", label, source, value, gain=self._per_percent, unit="%")

    def _warmth(self, taken: Temperatures | None) -> Iterator[Contribution]:
        influences, climate = self._influences, self._setup.plan.climate
        apart, source = self._difference(taken if climate else None)
        label, gain = say("input", "Part warmer or colder than tooling"), influences.per_kelvin_mm
        yield Contribution("temperature", label, source, apart, gain=gain, unit="°C")
        if climate is None:
            return
        yield self._device(THERMOMETER, _TWICE * gain)
        mismatch = influences.mismatch_per_kelvin_mm
        if mismatch:
            ends = [taken.part_c] if taken else [climate.coldest_c, climate.warmest_c]
            off = max(abs(celsius - _REFERENCE_C) for celsius in ends)
            label = say("input", "Expansion unlike steel's, off 20 °C")
            source = _MEASURED if taken else _ALLOWED
            yield Contribution("expansion", label, source, off, gain=mismatch, unit="°C")

    def _difference(self, taken: Temperatures | None) -> tuple[Decimal | None, Message]:
        if taken:
            return abs(taken.part_c - taken.block_c), _MEASURED
        climate = self._setup.plan.climate
        if climate and climate.difference_c is not None:
            return climate.difference_c, _ALLOWED
        stated = self._stated.temperature_difference_c
        return stated, _in_the_recipe(stated, "temperature_difference_c")


def deviation(key: str, label: Message, source: Message, sigma: Decimal | None) -> Contribution:
    return Contribution(key, label, source, sigma, AS_A_DEVIATION)


def greatest(resolution: Contribution, *scatters: Contribution) -> list[Contribution]:
    """Gives the largest, since a scatter includes the resolution, and all that are unknown."""
    every = (resolution, *scatters)
    unknown = [each for each in every if each.standard_mm is None]
    return [max(every, key=lambda each: each.standard_mm or 0), *unknown]


def part_deflection_mm(setup: Setup) -> Decimal | None:
    """How far a part deflects under the whole load: as the recipe states, or else by its method."""
    stated = setup.recipe.uncertainty.yield_mm
    if stated is None and setup.influences:
        return setup.influences.deflection_mm
    return stated


def _in_the_recipe(stated: Decimal | None, key: str) -> Message:
    if stated is None:
        return say("source", "State {key} under [uncertainty] in the recipe.", key=key)
    return _STATED

"""Learns an indicator's number format, to detect a lost digit or a change of unit. No I/O."""

from dataclasses import dataclass

from drivers._codecs import Shown, Unit
from drivers._errors import DeviceError, Failure
from drivers._settings import IndicatorSettings

_READINGS_TO_LATCH = 3
_READINGS_TO_RELEARN = 10
# Fewer decimals than this mean mm, and more mean inch. Exactly this many occur in both.
_AMBIGUOUS_DECIMALS = 4


@dataclass(frozen=True)
class Format:
    unit: Unit | None
    decimals: int
    width: int | None


class Latch:
    """A new format is accepted only if it is steady and certainly in the unit of the settings."""

    def __init__(self, settings: IndicatorSettings) -> None:
        self._settings = settings
        self.format: Format | None = None
        self.relearnt = 0
        self._last: Format | None = None
        self._streak = 0

    def admits(self, shown: Shown) -> bool:
        """False while it needs more readings to learn from."""
        seen = Format(shown.unit, shown.decimals, shown.width)
        unsteady = self._last not in (None, seen)
        self._streak = self._streak + 1 if seen == self._last else 1
        self._last = seen
        if self.format is None:
            return self._learn(seen, unsteady=unsteady)
        if seen != self.format:
            self._relearn(seen, self.format)
        return True

    def _learn(self, seen: Format, *, unsteady: bool) -> bool:
        given = self._settings.decimals is not None and self._settings.width is not None
        needed = 1 if given or self._settings.listen else _READINGS_TO_LATCH
        if not unsteady and self._streak < needed:
            return False
        self._last = None
        if unsteady:
            raise DeviceError(Failure.GARBLED, "the indicator's number of digits is unsteady")
        objection = self._against_settings(seen) or self._other_unit(seen)
        if objection:
            raise objection
        self.format = seen
        return True

    def _relearn(self, seen: Format, latched: Format) -> None:
        steady = self._streak >= _READINGS_TO_RELEARN
        if not (steady and self._surely_right(seen, latched)) or self._against_settings(seen):
            raise _difference(seen, latched)
        self.format = seen
        self.relearnt += 1

    def _surely_right(self, seen: Format, latched: Format) -> bool:
        if seen.unit is not None:
            return seen.unit in (self._settings.unit, latched.unit)
        if seen.decimals == latched.decimals:
            return True
        unambiguous = seen.decimals != _AMBIGUOUS_DECIMALS and self._settings.scale is None
        return unambiguous and self._other_unit(seen) is None

    def _against_settings(self, seen: Format) -> DeviceError | None:
        settings = self._settings
        decimals = seen.decimals if settings.decimals is None else settings.decimals
        wanted = Format(seen.unit, decimals, settings.width or seen.width)
        return None if seen == wanted else _difference(seen, wanted)

    def _other_unit(self, seen: Format) -> DeviceError | None:
        settings = self._settings
        if seen.unit or settings.decimals is not None or settings.scale is not None:
            return None
        looks_like = "inch" if seen.decimals > _AMBIGUOUS_DECIMALS else "mm"
        if seen.decimals == _AMBIGUOUS_DECIMALS or looks_like == settings.unit:
            return None
        return _unit_changed(f"{seen.decimals} decimals, as it does in {looks_like} mode")


def _difference(seen: Format, wanted: Format) -> DeviceError:
    if seen.unit != wanted.unit:
        return _unit_changed(f"{seen.unit} in place of {wanted.unit}")
    lost = (wanted.width or 0) - (seen.width or 0)
    lost_last_digit = lost == 1 and seen.decimals == wanted.decimals - 1
    if seen.decimals == wanted.decimals or lost_last_digit:
        detail = f"the indicator sent {seen.width} characters in place of {wanted.width}"
        return DeviceError(Failure.GARBLED, detail)
    return _unit_changed(f"{seen.decimals} decimals in place of {wanted.decimals}")


def _unit_changed(what: str) -> DeviceError:
    return DeviceError(Failure.UNIT_CHANGED, f"the indicator shows {what}")

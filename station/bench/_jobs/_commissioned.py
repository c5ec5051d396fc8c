"""What `commission` measured of this rig, for as long as its devices and settings are the same."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from station.bench._devices._wiring import Wiring
from station.methods import Setup, parse_device
from station.model import Commissioned, Device, Message, UnderLoad, say, trimmed
from station.store import Entry, Store

# The slowest indicator or gateway that a bench can work with.
SLOWEST_REFRESH_MS = 1500


class Commissioning(NamedTuple):
    """A reading is at most `lag_ms` old. If that `is_assumed`, it has not been measured."""

    lag_ms: int = 0
    is_assumed: bool = False
    accepted: bool = False

    @property
    def cost(self) -> Message | None:
        if not self.is_assumed:
            return None
        return say(
            "not_commissioned",
            "The rig has had no acceptance test as it is now. Its force is unproved, and each "
            "stroke holds the load for {seconds} s. Tell QA.",
            seconds=trimmed(Decimal(self.lag_ms) / 1000),
        )


def commissioning_of(store: Store, wiring: Wiring, setup: Setup) -> Commissioning:
    loaded = (step for step in setup.plan.part.steps if isinstance(step, UnderLoad))
    gauges = {read.indicator for step in loaded for read in step.reads}
    if not gauges:
        return Commissioning()
    tests = store.journal.every(Commissioned)
    lags_ms, accepted = [], True
    for gauge in gauges:
        valid = [test for entry, test in tests if _holds(store, wiring, gauge, entry, test)]
        measured = [test.refresh_ms for test in valid if test.refresh_ms is not None]
        # A person who reads a dial sees it as it is now.
        unmeasured = None if wiring.is_wired(gauge) else 0
        lags_ms.append(measured[-1] if measured else unmeasured)
        accepted = accepted and bool(valid) and valid[-1].accepted
    if setup.rules.refresh_ms is not None:
        return Commissioning(setup.rules.refresh_ms, accepted=accepted)
    slowest = max(SLOWEST_REFRESH_MS if lag is None else lag for lag in lags_ms)
    return Commissioning(slowest, None in lags_ms, accepted)


def still_holds(store: Store, wiring: Wiring, entry: Entry, test: Commissioned) -> bool:
    """Whether the rig's devices and their settings are those that were tested."""
    return _holds(store, wiring, test.indicator, entry, test)


def serial_numbers(devices: Iterable[Device], gauge: str) -> dict[str, str]:
    """Of the registered devices that an acceptance test of this indicator covers, by kind."""
    covered = {("force-sensor", ""), ("indicator", gauge)}
    return {each.kind: each.serial_number for each in devices if each.post in covered}


def _holds(store: Store, wiring: Wiring, gauge: str, entry: Entry, test: Commissioned) -> bool:
    """A device that is first registered after the test is taken for the one that was tested."""
    if (test.indicator, test.settings) != (gauge, wiring.digest(gauge)):
        return False
    known = dict(test.devices)
    for stored in store.documents.devices_entered_after(entry.number):
        device = parse_device(stored.content)
        if not device.serves(stored):
            continue
        for kind, serial in serial_numbers([device], gauge).items():
            if known.setdefault(kind, serial) != serial:
                return False
    return True

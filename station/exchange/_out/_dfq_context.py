"""What a Q-DAS file says of each piece beside its values: who, on what, and why."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

from station.model import Purpose, Record

# A trace field of one of these names is the machine.
_MACHINES = ("press", "machine", "presse", "maschine", "пресс", "станок")
# K0015 knows a regular measurement and a special one. The catalogue of K0061 has our five.
_REGULAR, _SPECIAL = 0, 10
_LAST_NUMBER = 32_767


@dataclass
class _Catalogue:
    """`keys` take an entry's name, each up to its length."""

    keys: dict[str, int]
    numbers: dict[str, int] = field(default_factory=dict)

    def number_of(self, name: str | None) -> int:
        """Made from the name, so that it is the same in every lot's file and on every bench."""
        if not name:
            return 0
        if name not in self.numbers:
            taken = set(self.numbers.values())
            candidates = (n % _LAST_NUMBER + 1 for n in count(zlib.crc32(name.encode())))
            self.numbers[name] = next(each for each in candidates if each not in taken)
        return self.numbers[name]


class Context:
    def __init__(self, trace_fields: Sequence[str]) -> None:
        self.trace_fields = trace_fields
        self._operators = _Catalogue({"K4092": 50, "K4093": 50})
        self._machines = _Catalogue({"K4062": 40, "K4063": 100})
        self._gauges = _Catalogue({"K4072": 40, "K4073": 80})
        self._purposes = _Catalogue({"K4272": 20, "K4273": 100})
        # By bench and lot: the last subgroup, and how many pieces it has had.
        self._last: dict[tuple[str, str], tuple[str, int]] = {}

    def fields_of(self, record: Record) -> list[str]:
        """Those of a value's row after its batch: cavity, operator, machine, parameter, gauge."""
        cycle, job = record.cycle, record.cycle.job
        machine = next((value for name, value in job.trace if name.casefold() in _MACHINES), None)
        gauge = f"{cycle.station} {job.tooling.id}" if job.tooling else cycle.station
        operator = self._operators.number_of(cycle.operator)
        numbers = 0, operator, self._machines.number_of(machine), "", self._gauges.number_of(gauge)
        return list(map(str, numbers))

    def keys_of(self, record: Record) -> Iterator[tuple[str, object]]:
        job, subgroup = record.cycle.job, record.cycle.subgroup
        is_special = job.purpose in (Purpose.SETUP, Purpose.FIRST_OFF, Purpose.LAST_OFF)
        yield "K0015", _SPECIAL if is_special else _REGULAR
        yield "K0053", job.order
        yield "K0061", self._purposes.number_of(job.purpose.value)
        if subgroup:
            lot = record.cycle.station, record.lot
            last, pieces = self._last.get(lot, ("", 0))
            self._last[lot] = subgroup, pieces + 1 if last == subgroup else 1
            yield "K0080", subgroup
            yield "K0081", self._last[lot][1]

    def catalogues(self) -> Iterator[tuple[str, str, int]]:
        """Each key, with its text and its index."""
        for catalogue in (self._machines, self._gauges, self._operators, self._purposes):
            for name, number in sorted(catalogue.numbers.items(), key=lambda pair: pair[1]):
                yield from (
                    (key, name[:longest], number) for key, longest in catalogue.keys.items()
                )

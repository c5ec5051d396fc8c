"""The dated backups in a folder, and which of them to keep."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from station.store._backup._later import LATER

_NAME = re.compile(r"(.+)-(\d{8}T\d{6}Z)\.db")
# Of the older backups, the first of each week, month and year stays for so long.
_PERIODS: dict[Callable[[datetime], object], timedelta] = {
    lambda moment: moment.isocalendar()[:2]: timedelta(weeks=5),
    lambda moment: (moment.year, moment.month): timedelta(days=366),
    lambda moment: moment.year: timedelta.max,
}


class DatedBackup(NamedTuple):
    moment: datetime
    station: str
    path: Path

    @classmethod
    def named(cls, folder: Path, station: str, moment: datetime) -> "DatedBackup":
        moment = moment.astimezone(UTC).replace(microsecond=0)
        return cls(moment, station, folder / f"{station}-{moment:%Y%m%dT%H%M%SZ}.db")

    @property
    def later(self) -> Path:
        return self.path.with_suffix(LATER)

    def delete(self) -> None:
        self.path.unlink()
        self.later.unlink(missing_ok=True)


def backups_in(folder: Path) -> list[DatedBackup]:
    """Oldest first, by their names alone."""
    found = []
    for path in folder.glob("*.db"):
        match = _NAME.fullmatch(path.name)
        with suppress(ValueError):
            if match:
                moment = datetime.strptime(match[2], "%Y%m%dT%H%M%S%z")
                found.append(DatedBackup(moment, match[1], path))
    return sorted(found)


def surplus(backups: Sequence[DatedBackup], keep: int) -> Iterator[DatedBackup]:
    """Those that thinning removes. `backups` are oldest first, and the last `keep` all stay."""
    staying = set(backups[-keep:])
    for period, lasting in _PERIODS.items():
        firsts = {period(each.moment): each for each in reversed(backups)}
        staying |= {each for each in firsts.values() if backups[-1].moment - each.moment < lasting}
    return (each for each in backups if each not in staying)

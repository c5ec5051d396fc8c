"""How long ago something was, whatever happened to the PC meanwhile."""

import sys
import time
from dataclasses import dataclass, field
from datetime import datetime

from station.model import now


def _uptime_s() -> float:
    if sys.platform == "linux":  # There, the monotonic clock stands still while the PC sleeps.
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    return time.monotonic()


@dataclass(frozen=True)
class Moment:
    """Of two clocks the one that has run further counts, so nothing is made younger than it is."""

    uptime_s: float = field(default_factory=_uptime_s)
    time: datetime = field(default_factory=now)

    @property
    def age_s(self) -> float:
        return max(_uptime_s() - self.uptime_s, (now() - self.time).total_seconds())

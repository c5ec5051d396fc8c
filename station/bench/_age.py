"""How long ago something was, even if the PC slept or its clock was set meanwhile."""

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
    """A point in time on two clocks. The greater age counts, so an age is never too small."""

    uptime_s: float = field(default_factory=_uptime_s)
    time: datetime = field(default_factory=now)

    @property
    def age_s(self) -> float:
        return max(_uptime_s() - self.uptime_s, (now() - self.time).total_seconds())

"""The sums behind QA's overview, kept so that it need read no record. No I/O."""

from station.totals._time_buckets import QUARTER_MS, TimeBucket, time_buckets_of

__all__ = ["QUARTER_MS", "TimeBucket", "time_buckets_of"]

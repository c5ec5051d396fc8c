"""The sums behind QA's overview, kept so that it need read no record. No I/O."""

from station.totals._time_buckets import QUARTER_MS, Spell, spells_of

__all__ = ["QUARTER_MS", "Spell", "spells_of"]

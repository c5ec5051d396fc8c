"""A zero against its tool's past.

The indicator loses its origin when it is switched off, and the ram when the block is mounted anew
or the frame warms up. Only a different piece, or dirt, moves both alike.
"""

from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from station.judgement._stiffness import is_softer
from station.methods import Setup
from station.model import Cycle, Message, Place, Precedent, Rules, Term, Zero, say, trimmed

# No part of the lot, and no dirt, is this far from the master.
_BEYOND_ANY_PART_MM = Decimal("0.25")
_RAM_WANDERS_MM = Decimal("0.010")
# Between a cold frame and a warm one.
_RAM_WARMS_MM = Decimal("0.020")
_NOUGHT_MM = Decimal("0.002")


class Move(NamedTuple):
    """How much larger the piece seems than before, by each gauge."""

    by_indicator: Decimal
    by_ram: Decimal

    @classmethod
    def between(cls, before: Place, now: Place) -> "Move":
        return cls(now.reading_mm - before.reading_mm, before.ram_mm - now.ram_mm)

    @property
    def is_seen_by_both(self) -> bool:
        apart = abs(self.by_indicator - self.by_ram)
        return apart <= min(abs(self.by_indicator) / 2, _RAM_WANDERS_MM)

    @property
    def may_be_dirt(self) -> bool:
        """A frame that warms up hides part of a small rise from the ram."""
        return 0 < self.by_indicator <= _RAM_WARMS_MM and self.by_ram > _NOUGHT_MM


def stands_lower(now: Place, before: Place, rules: Rules) -> bool:
    """By both gauges, and by more than a master may move."""
    move = Move.between(before, now)
    return move.is_seen_by_both and move.by_indicator < -_limit_between_jobs(rules)


def _limit_between_jobs(rules: Rules) -> Decimal:
    """Twice that within one, since benches cool down."""
    return 2 * rules.total_drift_limit_mm


class Comparison:
    def __init__(self, setup: Setup, cycle: Cycle, zero: Zero) -> None:
        self._cycle, self._zero, self._master = cycle, zero, Term(setup.plan.master)
        self._known: Precedent = cycle.precedent
        self._limit = _limit_between_jobs(setup.rules)
        self._soft = is_softer(zero.yield_mm, self._known.yield_mm, setup.plan)
        here = zero.place
        self._moves = [Move.between(each, here) for each in self._known.places] if here else []

    def doubt(self) -> Message | None:
        """Why this is probably no true zero."""
        if self._soft:
            return say(
                "zero_soft",
                "This deflects under the load like a part. Make sure that it is the {master}.",
                master=self._master,
            )
        if move := self._move_of_the_piece() or self._move_still_in_doubt():
            return self._moved(move)
        if self._soft is None and not self._indicator_vouches:
            return self._elsewhere(max(self._limit, _RAM_WARMS_MM))
        return None

    def query(self) -> Message | None:
        """It stands elsewhere by the ram alone: worth a look, unless two things speak for it."""
        return (
            None if self._soft is False and self._is_where_it_was else self._elsewhere(self._limit)
        )

    def has_a_new_origin(self) -> bool:
        """Whether it differs from the last zero because the indicator does, and not the piece."""
        last, zero = self._cycle.zero, self._zero
        if not (last and self._known.after_a_break) or self._soft:
            return False
        move = Move.between(last.place, zero.place) if last.place and zero.place else None
        if move and (move.is_seen_by_both or move.may_be_dirt):
            return False
        if move and self._known.ram_follows:
            return self._soft is False or not self._is_astray(
                [move, *self._moves], max(self._limit, _RAM_WARMS_MM)
            )
        jumps = (abs(mm - last.readings[name]) for name, mm in zero.readings.items())
        return max(jumps) > _BEYOND_ANY_PART_MM

    def _move_of_the_piece(self) -> Decimal | None:
        if not self._moves:
            return None
        start, newest = self._last_jump(), self._moves[-1]
        known = [max(map(abs, each)) <= self._limit for each in self._moves]
        # Dirt may gather too slowly for any one step to show it.
        oldest = self._moves[start]
        if oldest.is_seen_by_both and oldest.by_indicator > self._limit and not any(known[:start]):
            return oldest.by_indicator
        moved = newest.by_indicator if newest.is_seen_by_both else Decimal(0)
        is_cleaner = moved < 0 and self._known.young
        return None if any(known) or is_cleaner or abs(moved) <= self._limit else moved

    def _move_still_in_doubt(self) -> Decimal | None:
        """A new origin hides a move from the indicator, but the ram still shows it."""
        doubted_mm, here = self._known.doubted_ram_mm, self._zero.place
        if doubted_mm is None or not (here and self._moves):
            return None
        by_ram = self._moves[-1].by_ram
        has_stayed = abs(here.ram_mm - doubted_mm) < _RAM_WANDERS_MM
        return by_ram if has_stayed and abs(by_ram) > self._limit else None

    def _last_jump(self) -> int:
        """The first place since either gauge jumped. Across that, they agree only by chance."""
        jumps = (
            place
            for place, pair in enumerate(pairwise(self._moves), 1)
            if any(abs(one - other) > self._limit for one, other in zip(*pair, strict=True))
        )
        return max(jumps, default=0)

    @property
    def _is_where_it_was(self) -> bool:
        return bool(self._moves) and abs(self._moves[-1].by_indicator) <= self._limit

    @property
    def _indicator_vouches(self) -> bool:
        """One that shows nought may just have been set to that, on whatever was in the block."""
        was_set = self._known.after_a_break and all(
            abs(mm) <= _NOUGHT_MM for mm in self._zero.readings.values()
        )
        return self._is_where_it_was and not was_set

    def _elsewhere(self, limit: Decimal) -> Message | None:
        if not (self._moves and self._known.ram_follows and self._is_astray(self._moves, limit)):
            return None
        if (newest := self._moves[-1]).is_seen_by_both:
            return None
        return say(
            "zero_elsewhere",
            "The ram stands {distance} mm from where it stood on the {master}. Look at it, and "
            "clean it and the tooling. If that was mounted anew, choose the job again and say so.",
            distance=abs(newest.by_ram),
            master=self._master,
        )

    def _is_astray(self, moves: list[Move], limit: Decimal) -> bool:
        """By the ram, in a way that a part or dirt could explain."""
        return limit < min(abs(each.by_ram) for each in moves) <= _BEYOND_ANY_PART_MM

    def _moved(self, move: Decimal) -> Message:
        distance, master = trimmed(abs(move)), self._master
        if move > 0:
            return say(
                "zero_higher",
                "The {master} stands {distance} mm higher than it used to. Look at it, and clean "
                "it and the tooling. If that was mounted anew, choose the job again and say so.",
                distance=distance,
                master=master,
            )
        return say(
            "zero_lower",
            "The {master} stands {distance} mm lower than it used to. Is it the right one? "
            "If the tooling was mounted anew, choose the job again and say so.",
            distance=distance,
            master=master,
        )

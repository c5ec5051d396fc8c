"""A run of a press under its control plan.

What the press made between two good checks is sound, if they were close enough in time and it was
not set up anew between them. Any other portion is held for QA.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import cached_property

from station.lots._checks import Check, CheckResult, Piece, checks_of, pieces_by_check
from station.lots._history import History, Setting
from station.lots._parts import Part, Rulings
from station.lots._running_time import RunningTime
from station.methods import Setup
from station.model import ControlPlan, Job, LotChanged, LotState, PressNoted, Purpose


class PressState(StrEnum):
    NEEDS_FIRST_OFF = "needs_first_off"
    NEEDS_APPROVAL = "needs_approval"
    RUNNING = "running"
    STOPPED = "stopped"
    HELD = "held"
    FINISHED = "finished"


class Doubt(StrEnum):
    """Why a portion is held."""

    FAILED = "failed"
    MISSED = "missed"
    UNCHECKED = "unchecked"


@dataclass(frozen=True)
class Portion:
    """What was made between two good checks; with none, from the run's start or to its end.

    `checks` are those within it. `parts` is the least that it has by the press's counts.
    """

    doubt: Doubt
    opening: Check | None
    closing: Check | None
    checks: Sequence[Check]
    parts: int | None
    # The press may yet have the check that closes it.
    is_the_tail: bool = False
    # The lot was closed with no good check after it.
    ends_the_run: bool = False

    @property
    def is_counted(self) -> bool:
        """Whether `parts` is all of it. A press may go on for a while after a bad check."""
        return self.parts is not None and (self.closing is None or self.closing.count is not None)

    @property
    def pieces(self) -> list[Piece]:
        return [piece for check in self.checks for piece in check.pieces]


def portion_name(recipe: str, opening: Check | None) -> str:
    """A portion is known by the good check before it, since its end may be yet to come."""
    return f"{recipe}:{opening.id if opening else 'start'}"


@dataclass(frozen=True)
class _Stretch:
    """From one good check to the next. `between` has the other checks and the settings."""

    opening: Check | None
    between: Sequence[Check | Setting]
    closing: Check | None

    @property
    def checks(self) -> list[Check]:
        """Those on what the press made. A first-off with no approval is part of the setting."""
        checks = (each for each in self.between if isinstance(each, Check))
        return [each for each in checks if not each.is_unapproved_first_off]

    @property
    def every_check(self) -> list[Check]:
        return [each for each in (*self.between, self.closing) if isinstance(each, Check)]

    @property
    def counts(self) -> list[int]:
        return [each.count for each in self.every_check if each.count is not None]

    @property
    def has_failed(self) -> bool:
        return any(each.result.is_bad for each in self.checks)

    @property
    def was_set_anew(self) -> bool:
        return any(map(_sets_the_press, (*self.between, self.closing)))

    @property
    def went_on(self) -> bool:
        """Whether the opening check was followed by one that only a running press has."""
        following = (*self.between, self.closing)[0]
        return following is not None and not _sets_the_press(following)

    @property
    def was_running(self) -> bool:
        opening = self.opening
        if opening is None or opening.purpose is Purpose.LAST_OFF:
            return False
        return opening.purpose is Purpose.PATROL or bool(opening.approval) or self.went_on


def _sets_the_press(step: Check | Setting | None) -> bool:
    return step is not None and (isinstance(step, Setting) or step.purpose is Purpose.FIRST_OFF)


@dataclass(frozen=True)
class Run:
    """One recipe's checks in a lot, oldest first. `others` are its pieces of final inspection."""

    history: History
    recipe: str
    plan: ControlPlan
    checks: Sequence[Check]
    others: Sequence[Piece]
    quantity: int | None

    @property
    def last_job(self) -> Job:
        return list(self.history.jobs_of(self.recipe).values())[-1]

    @property
    def setup(self) -> Setup:
        return self.history.setup(self.last_job.recipe)

    @cached_property
    def state(self) -> PressState:
        stretch = self._stretches[-1]
        opening = stretch.opening
        if stretch.has_failed:
            return PressState.HELD
        if opening is None or stretch.was_set_anew:
            return PressState.NEEDS_FIRST_OFF
        if opening.purpose is Purpose.LAST_OFF:
            return PressState.FINISHED
        if not stretch.was_running:
            return PressState.NEEDS_APPROVAL
        return PressState.STOPPED if self._time(stretch).is_stopped else PressState.RUNNING

    @property
    def last_good(self) -> Check | None:
        return self._stretches[-1].opening

    @property
    def due(self) -> datetime | None:
        is_running = self.state is PressState.RUNNING
        return self._time(self._stretches[-1]).due() if is_running else None

    @cached_property
    def unapproved(self) -> list[Check]:
        """The good first-offs that have no approval, but for those that a new setting replaced."""
        found = []
        for stretch in self._stretches:
            check = stretch.opening
            was_replaced = stretch.was_set_anew and not stretch.went_on
            if check and check.is_unapproved_first_off and not was_replaced:
                found.append(check)
        return found

    @cached_property
    def portions(self) -> list[Portion]:
        found = []
        for stretch in self._stretches:
            doubt = self._doubt(stretch)
            if doubt:
                is_the_tail = stretch.closing is None and not stretch.was_set_anew
                ends = stretch.opening, stretch.closing
                is_last = stretch.closing is None and self._closed_at is not None
                parts = self._parts_in(stretch, self.quantity if is_last else None)
                found.append(Portion(doubt, *ends, stretch.checks, parts, is_the_tail, is_last))
        return found

    @cached_property
    def _stretches(self) -> list[_Stretch]:
        jobs = self.history.jobs_of(self.recipe)
        settings = [each for each in self.history.settings if each.job in jobs]
        steps: list[Check | Setting] = [*self.checks, *settings]
        stretches, opening = [], None
        between: list[Check | Setting] = []
        for step in sorted(steps, key=lambda each: each.number):
            if isinstance(step, Check) and step.result is CheckResult.GOOD:
                stretches.append(_Stretch(opening, between, step))
                opening, between = step, []
            else:
                between.append(step)
        return [*stretches, _Stretch(opening, between, None)]

    def _doubt(self, stretch: _Stretch) -> Doubt | None:
        opening, closing = stretch.opening, stretch.closing
        if stretch.has_failed:
            return Doubt.FAILED
        if not stretch.was_running:
            ran_anyway = stretch.checks or (closing and not _sets_the_press(closing))
            has_no_good_check = self.checks and not (opening or closing)
            may_have_run = self._counted_on(stretch) or self._waited_too_long(stretch)
            is_unchecked = ran_anyway or has_no_good_check or may_have_run
            return Doubt.UNCHECKED if is_unchecked else None
        wants_a_last_off = any(check.plan.last_off for check in self.checks)
        if stretch.was_set_anew or (closing is None and wants_a_last_off):
            return Doubt.UNCHECKED
        end = closing.started if closing else self._closed_at
        is_late = end and self._time(stretch).has_missed_a_check(end, by_a_check=bool(closing))
        return Doubt.MISSED if is_late else None

    def _waited_too_long(self, stretch: _Stretch) -> bool:
        """Whether a good first-off was left with no approval and no stop, and then replaced."""
        opening, later = stretch.opening, stretch.every_check
        if not (opening and opening.purpose is Purpose.FIRST_OFF and later):
            return False
        return self._time(stretch).has_missed_a_check(later[0].started, by_a_check=False)

    def _counted_on(self, stretch: _Stretch) -> bool:
        """Whether the counts show more parts than the pieces that were taken for first-offs."""
        start = stretch.opening.count if stretch.opening else 0
        taken = sum(max(each.size, len(each.pieces)) for each in stretch.every_check)
        return start is not None and max(stretch.counts, default=0) - start > taken

    def _time(self, stretch: _Stretch) -> RunningTime:
        assert stretch.opening
        until = stretch.closing.number if stretch.closing else float("inf")
        return RunningTime(stretch.opening, self.history.of(PressNoted), until)

    def _parts_in(self, stretch: _Stretch, last_count: int | None) -> int | None:
        """By the press's counts, which begin at 0. None if one is missing, or if they fell."""
        opening = stretch.opening
        start = opening.count if opening else 0
        first = self._stretches[0]
        if start is None and opening is first.closing and not self._doubt(first):
            start = 0
        end = max([*stretch.counts, last_count] if last_count else stretch.counts, default=None)
        return None if start is None or end is None or end < start else end - start

    @cached_property
    def _closed_at(self) -> datetime | None:
        """When the lot first stopped taking parts after its last check, unless it is open again."""
        last = self.checks[-1].number if self.checks else 0
        changes = [each for each in self.history.of(LotChanged) if each.number > last]
        if not changes or changes[-1].event.state is LotState.OPEN:
            return None
        return next(each.time for each in changes if each.event.state is not LotState.OPEN)


def runs_of(
    history: History, parts: Sequence[Part], rulings: Rulings, quantity: int | None
) -> Iterator[Run]:
    """One for each recipe with a control plan that has had a setting or a check in the lot."""
    plans = {}
    for job in history.jobs.values():
        if job.purpose is not Purpose.FINAL:
            plans[job.recipe.id] = history.setup(job.recipe).recipe.control_plan
    by_recipe = defaultdict(list)
    for part in parts if plans else ():
        by_recipe[part.recipe].append(part)
    for recipe, plan in plans.items():
        pieces = pieces_by_check(history, by_recipe[recipe], rulings)
        checks = sorted(checks_of(history, pieces), key=lambda check: check.number)
        plan = plan or (checks[-1].plan if checks else None)
        if plan:
            yield Run(history, recipe, plan, checks, pieces.get(None, ()), quantity)

"""Every mistake and habit, with the lots to which it applies."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from random import Random
from typing import NamedTuple

from simulators.people import _at_the_bench as bench
from simulators.people import _habits as habits
from simulators.people import _in_the_office as office
from simulators.people._lots import TrueLot, make_lot
from simulators.people._script import Script

_MOST_CLAIMED = 2


class Scope(Enum):
    """One lot may have any number of PART changes and one SET_UP change; or a single ALONE."""

    PART = auto()
    SET_UP = auto()
    ALONE = auto()


class Change(NamedTuple):
    edit: Callable[[Script], None]
    scope: Scope = Scope.PART
    fits: Callable[[TrueLot], bool] = lambda _: True


def _numbered(lot: TrueLot) -> bool:
    return lot.numbered


def _counted(lot: TrueLot) -> bool:
    return lot.counted


def _long(lot: TrueLot) -> bool:
    return not lot.sample and len(lot.bushes) >= bench.SHORTEST_RUN


def _by_name(*changes: Change) -> dict[str, Change]:
    return {change.edit.__name__.rstrip("_"): change for change in changes}


MISTAKES = _by_name(
    Change(bench.dirt_on_the_mandrel, Scope.SET_UP),
    Change(bench.dirt_from_the_start, Scope.SET_UP),
    # Whatever came between the two lots would leave the dirty zero uncontradicted.
    Change(bench.dirt_until_the_next_lot, Scope.ALONE),
    Change(bench.dirt_that_stays, Scope.SET_UP),
    Change(bench.dirt_that_gathers, Scope.SET_UP),
    Change(bench.dirt_all_day, Scope.SET_UP),
    Change(bench.bush_in_the_mandrels_box, Scope.ALONE),
    Change(bench.dirt_at_the_closing_check, Scope.SET_UP),
    Change(bench.zero_on_a_bush, Scope.SET_UP),
    Change(bench.zero_on_two_bushes, Scope.SET_UP),
    Change(bench.indicator_knocked, Scope.SET_UP),
    Change(bench.asleep_overnight, Scope.SET_UP),
    Change(bench.ended_unchecked, Scope.SET_UP),
    Change(bench.closed_with_the_job_running, Scope.SET_UP),
    Change(bench.mandrel_left_in),
    # Another stroke would cut the run into two that are too short to be seen.
    Change(bench.bush_left_in, Scope.ALONE, _long),
    Change(bench.passed_with_another_bush, fits=_numbered),
    Change(bench.passed_under_a_like_serial, fits=_numbered),
    Change(bench.passed_with_no_serial, fits=_numbered),
    Change(bench.passed_by_a_looser_recipe, Scope.SET_UP, _numbered),
    Change(bench.serial_not_changed, Scope.SET_UP, _numbered),
    Change(bench.measured_twice),
    Change(bench.bush_skipped),
    Change(bench.stopped_short, Scope.ALONE, _counted),
    Change(bench.far_too_large),
    Change(bench.far_too_small),
    Change(bench.empty_stroke),
    Change(bench.spoilt_stroke_repeated),
    Change(bench.spoilt_stroke_not_repeated),
    Change(bench.crushed_and_measured_again),
    Change(bench.old_request_key),
    Change(bench.alarm_ignored),
    Change(bench.sent_back_and_forgotten),
    Change(bench.name_mistyped, Scope.SET_UP),
    Change(bench.name_mistyped_after_a_break, Scope.SET_UP),
    Change(bench.quantity_mistyped, Scope.SET_UP, _counted),
    Change(office.block_worn, Scope.SET_UP),
    Change(office.block_worn_and_recalled, Scope.SET_UP),
    Change(office.worn_under_a_wrong_clock, Scope.SET_UP),
    Change(office.force_sensor_reads_low, Scope.SET_UP),
    Change(office.drawing_misread, Scope.ALONE),
    Change(office.study_limit_loosened, Scope.ALONE),
    Change(office.tooling_has_other_sizes, Scope.SET_UP),
    Change(office.rig_out_of_order, Scope.SET_UP),
    Change(office.limit_mistyped, Scope.SET_UP),
    Change(office.fails_voided),
    Change(office.fails_conceded),
    Change(office.sent_back_in_mid_lot),
    Change(office.sent_back_on_old_news),
    Change(office.decision_reversed),
    Change(office.colleague_overruled),
    Change(office.released_too_soon, Scope.SET_UP),
)
HABITS = _by_name(
    Change(habits.extra_check),
    Change(habits.restart),
    Change(habits.request_sent_twice),
    Change(habits.bad_bushes),
    Change(habits.night),
    Change(habits.tooling_remounted, Scope.SET_UP),
    Change(habits.break_, Scope.SET_UP),
    Change(habits.good_calibration, Scope.SET_UP),
    Change(habits.recipe_renamed, Scope.SET_UP),
)


def write_script(chance: Random, name: str, only: Sequence[str] | None = None) -> Script:
    """Up to three mistakes and two habits; or `only` these mistakes, on a lot that suits them."""
    count = chance.choices(range(4), [7, 7, 4, 2])[0]
    wanted = chance.sample(list(MISTAKES), count) if only is None else only
    lot = make_lot(chance, name)
    while wanted and not MISTAKES[wanted[0]].fits(lot):
        lot = make_lot(chance, name)
    script = Script(lot, chance)
    scopes: set[Scope] = set()
    habit_names = chance.sample(list(HABITS), chance.choice([0, 0, 1, 2]))
    for key in (*wanted, *habit_names):
        change = MISTAKES.get(key) or HABITS[key]
        if change.fits(lot) and len(script.unclaimed) >= _MOST_CLAIMED and _joins(change, scopes):
            change.edit(script)
            scopes.add(change.scope)
            if key in MISTAKES:
                script.mistakes.append(key)
    return script


def _joins(change: Change, scopes: set[Scope]) -> bool:
    if Scope.ALONE in (change.scope, *scopes):
        return not scopes
    return change.scope is Scope.PART or Scope.SET_UP not in scopes

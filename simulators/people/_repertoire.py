"""Every mistake and habit, with the lots to which it applies."""

from collections.abc import Callable, Collection, Sequence
from enum import Enum, auto
from random import Random
from typing import NamedTuple

from simulators.people import _at_the_bench as bench
from simulators.people import _habits as habits
from simulators.people import _in_the_office as office
from simulators.people._lots import TrueLot, make_lot
from simulators.people._script import Script

_MOST_CLAIMED = 2


class Reach(Enum):
    """One lot may have any number of PART changes and one SET_UP change; or a single ALONE."""

    PART = auto()
    SET_UP = auto()
    ALONE = auto()


class Turn(NamedTuple):
    edit: Callable[[Script], None]
    reach: Reach = Reach.PART
    fits: Callable[[TrueLot], bool] = lambda _: True


def _numbered(lot: TrueLot) -> bool:
    return lot.numbered


def _counted(lot: TrueLot) -> bool:
    return lot.counted


def _long(lot: TrueLot) -> bool:
    return not lot.sample and len(lot.bushes) >= bench.SHORTEST_RUN


def _by_name(*turns: Turn) -> dict[str, Turn]:
    return {turn.edit.__name__.rstrip("_"): turn for turn in turns}


MISTAKES = _by_name(
    Turn(bench.dirt_on_the_mandrel, Reach.SET_UP),
    Turn(bench.dirt_from_the_start, Reach.SET_UP),
    # Whatever came between the two lots would leave the dirty zero uncontradicted.
    Turn(bench.dirt_until_the_next_lot, Reach.ALONE),
    Turn(bench.dirt_that_stays, Reach.SET_UP),
    Turn(bench.dirt_that_gathers, Reach.SET_UP),
    Turn(bench.dirt_all_day, Reach.SET_UP),
    Turn(bench.bush_in_the_mandrels_box, Reach.ALONE),
    Turn(bench.dirt_at_the_closing_check, Reach.SET_UP),
    Turn(bench.zero_on_a_bush, Reach.SET_UP),
    Turn(bench.zero_on_two_bushes, Reach.SET_UP),
    Turn(bench.indicator_knocked, Reach.SET_UP),
    Turn(bench.asleep_overnight, Reach.SET_UP),
    Turn(bench.ended_unchecked, Reach.SET_UP),
    Turn(bench.closed_with_the_job_running, Reach.SET_UP),
    Turn(bench.mandrel_left_in),
    # Another stroke would cut the run into two that are too short to be seen.
    Turn(bench.bush_left_in, Reach.ALONE, _long),
    Turn(bench.passed_with_another_bush, fits=_numbered),
    Turn(bench.passed_under_a_like_serial, fits=_numbered),
    Turn(bench.passed_with_no_serial, fits=_numbered),
    Turn(bench.passed_by_a_looser_recipe, Reach.SET_UP, _numbered),
    Turn(bench.serial_not_changed, Reach.SET_UP, _numbered),
    Turn(bench.measured_twice),
    Turn(bench.bush_skipped),
    Turn(bench.stopped_short, Reach.ALONE, _counted),
    Turn(bench.far_too_large),
    Turn(bench.far_too_small),
    Turn(bench.empty_stroke),
    Turn(bench.spoilt_stroke_repeated),
    Turn(bench.spoilt_stroke_not_repeated),
    Turn(bench.crushed_and_measured_again),
    Turn(bench.old_request_key),
    Turn(bench.alarm_ignored),
    Turn(bench.sent_back_and_forgotten),
    Turn(bench.name_mistyped, Reach.SET_UP),
    Turn(bench.name_mistyped_after_a_break, Reach.SET_UP),
    Turn(bench.quantity_mistyped, Reach.SET_UP, _counted),
    Turn(office.block_worn, Reach.SET_UP),
    Turn(office.block_worn_and_recalled, Reach.SET_UP),
    Turn(office.worn_under_a_wrong_clock, Reach.SET_UP),
    Turn(office.force_sensor_reads_low, Reach.SET_UP),
    Turn(office.drawing_misread, Reach.ALONE),
    Turn(office.study_limit_loosened, Reach.ALONE),
    Turn(office.tooling_has_other_sizes, Reach.SET_UP),
    Turn(office.rig_out_of_order, Reach.SET_UP),
    Turn(office.limit_mistyped, Reach.SET_UP),
    Turn(office.fails_voided),
    Turn(office.fails_conceded),
    Turn(office.sent_back_in_mid_lot),
    Turn(office.sent_back_on_old_news),
    Turn(office.decision_reversed),
    Turn(office.colleague_overruled),
    Turn(office.released_too_soon, Reach.SET_UP),
)
HABITS = _by_name(
    Turn(habits.extra_check),
    Turn(habits.restart),
    Turn(habits.request_sent_twice),
    Turn(habits.bad_bushes),
    Turn(habits.night),
    Turn(habits.tooling_remounted, Reach.SET_UP),
    Turn(habits.break_, Reach.SET_UP),
    Turn(habits.good_calibration, Reach.SET_UP),
    Turn(habits.recipe_renamed, Reach.SET_UP),
)


def write_script(
    chance: Random, name: str, only: Sequence[str] | None = None, never: Collection[str] = ()
) -> Script:
    """Up to three mistakes and two habits; or `only` these mistakes, on a lot that suits them."""
    count = chance.choices(range(4), [7, 7, 4, 2])[0]
    wanted = chance.sample([m for m in MISTAKES if m not in never], count) if only is None else only
    lot = make_lot(chance, name)
    while wanted and not MISTAKES[wanted[0]].fits(lot):
        lot = make_lot(chance, name)
    script = Script(lot, chance)
    reaches: set[Reach] = set()
    habit_names = chance.sample(list(HABITS), chance.choice([0, 0, 1, 2]))
    for key in (*wanted, *habit_names):
        turn = MISTAKES.get(key) or HABITS[key]
        if turn.fits(lot) and len(script.unclaimed) >= _MOST_CLAIMED and _joins(turn, reaches):
            turn.edit(script)
            reaches.add(turn.reach)
            if key in MISTAKES:
                script.mistakes.append(key)
    return script


def _joins(turn: Turn, reaches: set[Reach]) -> bool:
    if Reach.ALONE in (turn.reach, *reaches):
        return not reaches
    return turn.reach is Reach.PART or Reach.SET_UP not in reaches

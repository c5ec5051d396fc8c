"""The true parts and masters that the demo makes up for each method."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from simulators import Block, Bush, Flanged, Mandrel, Piece, Shell
from station.methods import Setup
from station.model import Limit


@dataclass(frozen=True)
class Workpiece:
    """The piece for the frame, the size that each hand gauge finds, and the true answers."""

    block: Block | None = None
    piece: Piece | None = None
    felt: dict[str, float] = field(default_factory=dict)
    answers: dict[str, float | bool] = field(default_factory=dict)
    gauge_set_to: float = 0.0
    tape: bool = False


def workpiece(setup: Setup, place: float | None) -> Workpiece:
    """Make a part at `place` in its tolerance, from 0 to 1, or with None the master."""
    maker = _MAKERS.get(setup.method.name)
    made = maker(setup, setup.recipe, setup.tooling, place) if maker else Workpiece()
    return _with_own_characteristics(made, setup, place)


def true_value(setup: Setup, place: float) -> float:
    """What a perfect bench would find, of what a check standard proves, for a part at `place`."""
    assert setup.checked
    piece = workpiece(setup, place).piece
    if not isinstance(piece, Bush):
        return within(setup.checked.limit, place)
    block, load = float(setup.plan["block_diameter_mm"]), float(setup.plan["checking_load_n"])
    return piece.lift_mm(block, 20) - piece.yield_mm(load, math.inf)


def place_of(setup: Setup, value: float) -> float:
    """The inverse of `true_value`."""
    at_lower, at_upper = true_value(setup, 0), true_value(setup, 1)
    return (value - at_lower) / (at_upper - at_lower)


def _with_own_characteristics(made: Workpiece, setup: Setup, place: float | None) -> Workpiece:
    """Add the recipe's own characteristics. All are good, but a plan's first is at `place`."""
    limits = {limit.name: limit for limit in setup.plan.limits}
    felt = {"": 0.0}
    answers = {}
    for own in setup.recipe.characteristics:
        leads = own.name == setup.plan.limits[0].name
        size = within(limits[own.name], place if leads and place is not None else 0.5)
        size = 1.0 if own.take == "range" else size
        if own.gauge:
            felt[own.name] = float(own.master_mm or 0) if place is None else size
            felt[f"master.{own.gauge}"] = float(own.master_mm or 0)
        elif own.type == "value":
            answers[own.name] = size
        elif leads:
            answers[own.name] = 0 <= (place or 0) <= 1
    masters = (float(own.master_mm or 0) for own in setup.recipe.characteristics if own.gauge)
    set_to = made.gauge_set_to or next(masters, 0.0)
    return replace(made, felt=felt | made.felt, answers=answers | made.answers, gauge_set_to=set_to)


def within(limit: Limit, place: float) -> float:
    lower = limit.lower if limit.lower is not None else min(0, (limit.upper or 1) * 2)
    upper = limit.upper if limit.upper is not None else lower + 1
    return _between(lower, upper, place)


def _between(lower: Any, upper: Any, place: float) -> float:
    return float(lower) + place * float(upper - lower)


def _test_a(setup: Setup, recipe: Any, tooling: Any, place: float | None) -> Workpiece:
    block, part = Block(float(tooling.block_diameter_mm)), recipe.part
    if place is None:
        return Workpiece(block, Mandrel(float(tooling.mandrel_diameter_mm)))
    size = _between(part.smallest, part.largest, place)
    return Workpiece(
        block,
        Bush(size, float(part.width_mm), float(part.steel), float(part.lining), part.material),
    )


def _go_and_no_go(small: str, large: str) -> "_Maker":
    """`small` and `large` name the questions that a part too small or too large fails."""
    return lambda setup, recipe, tooling, place: Workpiece(
        answers={small: (place or 0) >= 0, large: (place or 0) <= 1}
    )


def _by_hand(master_key: str, *, tape: bool = False) -> "_Maker":
    def make(setup: Setup, recipe: Any, tooling: Any, place: float | None) -> Workpiece:
        master, limits = float(getattr(tooling, master_key)), setup.plan.limits
        size = master if place is None else within(limits[0], place)
        felt = {"": size}
        for side in (limit for limit in limits if limit.name.startswith("reduction_")):
            felt[side.name.removeprefix("reduction_")] = size - within(side, 0.5)
        return Workpiece(felt=felt, gauge_set_to=master, tape=tape)

    return make


def _crush(setup: Setup, recipe: Any, tooling: Any, place: float | None) -> Workpiece:
    bore, faces = float(tooling.block_diameter_mm), len(setup.plan.bare.part.reads)
    crush = float(tooling.master_crush_mm) if place is None else within(setup.plan.limits[0], place)
    tilt = 0.02 * math.sin(40 * place) if place and faces == 2 else 0.0
    shell = Shell(
        crush, float(setup.plan["checking_load_n"]), bore, float(recipe.part.area), faces, tilt
    )
    return Workpiece(Block(bore), shell)


def _spread(setup: Setup, recipe: Any, tooling: Any, place: float | None) -> Workpiece:
    free = float(recipe.part.outside_diameter_mm) + within(setup.plan.limits[0], place or 0)
    return Workpiece(answers={"free_diameter": free})


def _flange(setup: Setup, recipe: Any, tooling: Any, place: float | None) -> Workpiece:
    master = float(tooling.master_width_mm)
    return Workpiece(
        Block(master), Flanged(master if place is None else within(setup.plan.limits[0], place))
    )


_Maker = Callable[[Setup, Any, Any, float | None], Workpiece]
_MAKERS: dict[str, _Maker] = {
    "iso3547-a": _test_a,
    "iso3547-b": _go_and_no_go(small="stays_out_of_no_go", large="enters_go"),
    "iso3547-c-gauge": _by_hand("setting_ring_mm"),
    "iso3547-c-plugs": _go_and_no_go(small="go_enters", large="no_go_stays_out"),
    "iso3547-d": _by_hand("mandrel_diameter_mm", tape=True),
    "iso3547-wall": _by_hand("thickness_mm"),
    "iso3548-crush-a": _crush,
    "iso3548-crush-b": _crush,
    "iso3548-wall": _by_hand("thickness_mm"),
    "iso3548-spread": _spread,
    "iso3548-flange-plates": _go_and_no_go(small="", large="passes"),
    "iso3548-flange-load": _flange,
    "rd31-crush": _crush,
    "rd31-complete": _crush,
    "iso13778-grade": _by_hand("thickness_mm"),
}

"""Shared by the methods that load a half bearing."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Literal, Protocol, Self

from pydantic import model_validator

from station.methods._drawing import Section, load_tolerance, off_size, stated, too_narrow
from station.methods._master import STEEL_EXPANSION, Master, calibration
from station.methods._method import Scenes
from station.model import (
    Climate,
    Figure,
    Frozen,
    Influences,
    InputError,
    Limit,
    Load,
    Message,
    NotNegative,
    Number,
    Plan,
    Positive,
    require_order,
    say,
    term,
)
from station.standards import HALF_PI, iso3548, iso12307, rd31

CRUSH, MASTER_SHELL = term("Crush height"), term("master shell")
PUT_SHELL = say("put_part", "Put a shell in the block.")
PUT_MASTER = say("put_master", "Put the master shell in the block.")
BLOCK = term("Block")
# How near d_ch a block must be, by its size: the wear that ISO 12307-1 allows its own blocks.
_BLOCK_OFF_SIZE = {80: Decimal("0.005"), 150: Decimal("0.007"), 500: Decimal("0.010")}
_OR_STATE = term("If the drawing has another d_ch, state block_diameter_mm under [drawing].")


class Conditions(Frozen):
    """Speeds and temperatures: those of ISO 12307-1, unless the recipe states others."""

    speed_mm_s: Positive = iso12307.SPEED
    slowest_mm_s: NotNegative = iso12307.SLOWEST
    fastest_mm_s: Positive = iso12307.FASTEST
    coldest_c: Number = iso12307.COLDEST
    warmest_c: Number = iso12307.WARMEST
    difference_c: Positive = iso12307.TEMPERATURE_DIFFERENCE

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        require_order("coldest_c", self.coldest_c, "warmest_c", self.warmest_c)
        if not self.slowest_mm_s <= self.speed_mm_s <= self.fastest_mm_s:
            raise InputError(
                say("speed_outside", "speed_mm_s must lie between slowest_mm_s and fastest_mm_s.")
            )
        return self

    @property
    def climate(self) -> Climate:
        return Climate(self.coldest_c, self.warmest_c, self.difference_c)

    def load(self, force: Decimal, tolerance: Decimal) -> Load:
        return Load(force, tolerance, self.speed_mm_s, self.slowest_mm_s, self.fastest_mm_s)


SHELL_SCENES = Scenes("shell-part", "shell-master", "shell-load")


class LoadDrawing(Frozen):
    checking_load_n: Positive | None = None
    load_tolerance_percent: Positive | None = None


class CrushDrawing(LoadDrawing):
    block_diameter_mm: Positive | None = None
    frame_load_n: Positive | None = None
    crush_min_mm: Number | None = None
    crush_max_mm: Number | None = None

    def block(self, nominal: Decimal) -> Figure:
        size, label = iso3548.largest_housing(nominal), term("Block diameter d_ch")
        working = f"{nominal} + {size - nominal} (H6)"
        figure = Figure("block_diameter_mm", label, size, "mm", working, "ISO 3548, 6.1")
        return stated(figure, self)

    def loads(self, computed: Figure, faces: int = 1) -> tuple[Figure, Figure, Figure]:
        """The load on one joint face, the frame's whole load, and their tolerance."""
        drawing = self
        if self.frame_load_n and not self.checking_load_n:
            drawing = self.model_copy(update={"checking_load_n": self.frame_load_n / faces})
        force = stated(computed, drawing)
        total = faces * force.value
        if self.frame_load_n not in (None, total):
            raise InputError(
                say(
                    "loads_disagree",
                    "frame_load_n must be {total} with this checking_load_n.",
                    total=total,
                )
            )
        working = f"{faces} × {force.value}"
        label = term("Load of the frame")
        frame = Figure("frame_load_n", label, total, "N", working, computed.clause)
        return force, frame, load_tolerance("F", force.value, self)


def crush_limit(least: Figure, most: Figure) -> Limit:
    require_order(least.key, least.value, most.key, most.value)
    return Limit(name="crush_height", label=CRUSH, lower=least.value, upper=most.value)


class BlockAndMaster(Master):
    called = term("Checking block and master shell")
    is_loaded = True

    kind: Literal["block-and-master"] = "block-and-master"
    block_diameter_mm: Positive
    block_width_mm: Positive
    master_crush_mm: Number
    master_load_n: Positive

    @property
    def figure(self) -> Figure:
        return Figure("master_mm", term("Crush height of the master"), self.master_crush_mm)

    def off_bore(self, nominal: Decimal, block: Figure) -> Iterator[Message]:
        """Object to a block that is off d_ch: the master's height holds for only one d_ch."""
        allowed = next(mm for top, mm in _BLOCK_OFF_SIZE.items() if nominal <= top)
        for problem in off_size(BLOCK, self.block_diameter_mm, block.value, allowed):
            yield problem.model_copy(update={"then": _OR_STATE})

    def unfit_for(self, width: Decimal, force: Decimal) -> Iterator[Message]:
        yield from too_narrow(self.block_width_mm, width)
        # The master deflects too, so its height is known only under the load of its calibration.
        if abs(self.master_load_n - force) > force * iso12307.load_tolerance_percent(force) / 100:
            yield say(
                "master_load",
                "The master was calibrated at {master} N and this part is checked at {force} N. "
                "Choose another master.",
                master=self.master_load_n,
                force=force,
            )


class _OfAShell(Protocol):
    @property
    def part(self) -> Section: ...


def crush_influences(recipe: _OfAShell, tooling: BlockAndMaster | None, plan: Plan) -> Influences:
    """The budget's inputs. The block cancels out, but the master may deflect less than a shell."""
    shell = recipe.part
    half_circle = HALF_PI * shell.outside_diameter_mm
    area = getattr(getattr(recipe, "drawing", None), "reduced_area_mm2", None) or shell.area
    return Influences(
        tooling=(calibration("master", MASTER_SHELL, tooling),),
        indicators=tuple(read.indicator for read in plan.part.reads),
        per_kelvin_mm=half_circle * STEEL_EXPANSION,
        deflection_mm=half_circle * plan["checking_load_n"] / (rd31.STEEL_MODULUS * area),
    )

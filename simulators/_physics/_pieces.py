"""The checking block, what goes into it, and the gap that results. Sizes are true at 20 °C."""

import math
from dataclasses import dataclass

NOMINAL_GAP_MM = 1.0  # between the halves, around a piece exactly as large as the bore
STEEL_MODULUS_MPA = 235_000  # effective: friction in the block takes a share of the load
EXPANSION_PER_K = 11.5e-6
CREEP_MM = 0.002
CREEP_TIME_S = 0.06

LINING_MODULUS = {  # relative to steel
    "steel": 0.0,
    "steel-lead": 0.0,
    "steel-tin": 0.0,
    "steel-plastic": 0.0,
    "steel-aluminium": 1 / 3,
    "steel-copper": 1 / 2,
    "copper": 1 / 2,
}


def _warmed(size_mm: float, celsius: float) -> float:
    return size_mm * (1 + EXPANSION_PER_K * (celsius - 20))


@dataclass(frozen=True)
class Block:
    bore_mm: float


@dataclass(frozen=True)
class Mandrel:
    diameter_mm: float

    def lift_mm(self, bore_mm: float, celsius: float) -> float:
        """Being rigid, it touches only at top and bottom."""
        return _warmed(self.diameter_mm, celsius) - bore_mm

    def yield_mm(self, force_n: float, held_s: float) -> float:
        return 0.0


@dataclass(frozen=True)
class Bush:
    outside_diameter_mm: float
    width_mm: float
    steel_mm: float
    lining_mm: float
    material: str

    def __post_init__(self) -> None:
        if self.material not in LINING_MODULUS:
            known = ", ".join(LINING_MODULUS)
            raise ValueError(f"Unknown material {self.material!r}; choose from {known}.")
        if not self._section_mm2 > 0:
            raise ValueError("This bush can carry no load; give it a width and a wall.")

    @property
    def _section_mm2(self) -> float:
        return self.width_mm * (self.steel_mm + self.lining_mm * LINING_MODULUS[self.material])

    def lift_mm(self, bore_mm: float, celsius: float) -> float:
        """It follows the bore, so its excess circumference is shared by the two gaps."""
        return math.pi * (_warmed(self.outside_diameter_mm, celsius) - bore_mm) / 2

    def yield_mm(self, force_n: float, held_s: float) -> float:
        """How far hoop compression closes the gap; the last of it comes as creep."""
        strain = force_n / (2 * STEEL_MODULUS_MPA * self._section_mm2)
        settled = math.pi * self.outside_diameter_mm * strain / 2
        return settled - min(CREEP_MM, settled) * math.exp(-held_s / CREEP_TIME_S)


@dataclass(frozen=True)
class Shell:
    """A half bearing whose joint faces stand `crush_mm` proud of the block under `at_load_n`.

    With two loaded faces, each takes half of the frame's force and shows half of the height,
    one more and one less by `tilt_mm`.
    """

    crush_mm: float
    at_load_n: float
    diameter_mm: float
    section_mm2: float
    faces: int = 1
    tilt_mm: float = 0.0

    def _shortening_mm(self, face_load_n: float) -> float:
        return (
            face_load_n * (math.pi * self.diameter_mm / 2) / (STEEL_MODULUS_MPA * self.section_mm2)
        )

    def lift_mm(self, bore_mm: float, celsius: float) -> float:
        grown = _warmed(self.diameter_mm, celsius) - bore_mm
        excess = self.crush_mm + self._shortening_mm(self.at_load_n) + math.pi * grown / 2
        return excess / self.faces

    def yield_mm(self, force_n: float, held_s: float) -> float:
        return self._shortening_mm(force_n / self.faces) / self.faces


@dataclass(frozen=True)
class Flanged:
    """A flanged shell or its master, on end. The "bore" is the height at which the plate rests."""

    width_mm: float

    def lift_mm(self, bore_mm: float, celsius: float) -> float:
        return _warmed(self.width_mm, celsius) - bore_mm

    def yield_mm(self, force_n: float, held_s: float) -> float:
        return 0.0


Piece = Mandrel | Bush | Shell | Flanged


@dataclass
class HandGauge:
    """A comparator set to about `set_to_mm`. With `around` it is a tape: it sees π × the size."""

    set_to_mm: float = 0.0
    around: bool = False
    size_mm: float | None = None

    @property
    def lift_mm(self) -> float:
        """With nothing in it, the plunger rests on its stop."""
        if self.size_mm is None:
            return 0.0
        return max(0.0, 2.0 + (self.size_mm - self.set_to_mm) * (math.pi if self.around else 1))


@dataclass
class Fixture:
    """What lies under the ram."""

    block: Block | None = None
    piece: Piece | None = None
    block_c: float = 20.0
    part_c: float = 20.0
    dirt_mm: float = 0.0
    # How much higher than it should the piece sits, until it is taken out.
    seat_mm: float = 0.0

    def gap_mm(self, force_n: float = 0.0, held_s: float = 0.0) -> float:
        """The gap with the upper half down. It closes fully on nothing or on too small a piece."""
        if self.block is None or self.piece is None:
            return 0.0
        lift = self.piece.lift_mm(_warmed(self.block.bore_mm, self.block_c), self.part_c)
        lift += self.seat_mm + (self.dirt_mm if isinstance(self.piece, Mandrel) else 0.0)
        return max(0.0, NOMINAL_GAP_MM + lift - self.piece.yield_mm(force_n, held_s))

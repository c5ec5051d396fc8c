"""The reduced cross-section A_cal, common to ISO 3547-2 (7.2.3) and ISO 3548 (6.1)."""

from decimal import Decimal
from enum import StrEnum


class Material(StrEnum):
    STEEL = "steel"
    STEEL_LEAD = "steel-lead"
    STEEL_TIN = "steel-tin"
    STEEL_PLASTIC = "steel-plastic"
    STEEL_ALUMINIUM = "steel-aluminium"
    STEEL_COPPER = "steel-copper"
    COPPER = "copper"

    @property
    def solid(self) -> bool:
        return self in (Material.STEEL, Material.COPPER)

    @property
    def lining_divisor(self) -> int | None:
        """By how much the lining counts less than steel; None if it carries nothing."""
        divisors = {Material.STEEL_COPPER: 2, Material.COPPER: 2, Material.STEEL_ALUMINIUM: 3}
        return divisors.get(self)


NEGLIGIBLE_GROOVES_PERCENT = 10


def reduced_area(
    material: Material,
    width: Decimal,
    steel: Decimal,
    lining: Decimal,
    grooves_percent: Decimal = Decimal(0),
) -> Decimal:
    """A_cal in mm². Solid copper is all lining; solid steel has none."""
    area = width * steel
    if material.lining_divisor:
        area += width * lining / material.lining_divisor
    if grooves_percent > NEGLIGIBLE_GROOVES_PERCENT:
        area *= 1 - grooves_percent / 100
    return area

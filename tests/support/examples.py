"""The worked example of ISO 3547-2, as documents and as simulated pieces."""

import math
from decimal import Decimal

from simulators import Block, Bush, Mandrel
from station.methods import parse_recipe, parse_tooling

RECIPE_ID, TOOLING_ID = "30A34x30-S3", "block-34.072"
BLOCK, MANDREL = Block(34.074), Mandrel(34.070)
GOOD, LARGE, SMALL = 34.065, 34.095, 34.030
STANDARD = 34.055

# The same limits with no waiting, for a simulator that runs faster than life.
QUICK_RULES = {"settle_ms": 0, "settle_timeout_ms": 300, "refresh_ms": 0}
SPEEDUP = 1000

PART = {
    "outside_diameter_mm": 34,
    "upper_deviation_mm": "0.085",
    "lower_deviation_mm": "0.045",
    "width_mm": 30,
    "wall_thickness_mm": 2,
    "steel_thickness_mm": "1.55",
    "material": "steel-copper",
}
TOOLING = {
    "id": TOOLING_ID,
    "kind": "block-and-mandrel",
    "marked_diameter_mm": "34.072",
    "block_diameter_mm": "34.074",
    "mandrel_diameter_mm": "34.070",
    "block_width_mm": 35,
    "calibration_due": "2099-06-30",
}


def recipe(part=None, **more):
    """It does without a check standard, which few tests are about."""
    content = {"id": RECIPE_ID, "method": "iso3547-a", "part": PART | (part or {})}
    return parse_recipe(content | {"no_check_standard_reason": "A trial"} | more)


def usual_recipe(part=None, **more):
    return recipe(part, no_check_standard_reason=None, **more)


def delta_z(diameter):
    """What a perfect bench finds for a bush of this size."""
    piece = bush(diameter)
    return piece.lift_mm(34.072, 20) - piece.yield_mm(9500, math.inf)


def standard(**changes):
    """The bush of the size STANDARD, with its true value."""
    usual = {"id": "C1", "kind": "check-standard", "recipe": RECIPE_ID, "tooling": TOOLING_ID}
    stated = {"value_mm": f"{delta_z(STANDARD):.4f}", "calibration_due": "2099-06-30"}
    return parse_tooling(usual | stated | changes)


def tooling(**changes):
    return parse_tooling(TOOLING | changes)


def device(kind, **changes):
    limits = {
        "force-sensor": {"error_limit_percent": "0.5"},
        "indicator": {"error_limit_mm": "0.0015"},
        "thermometer": {"error_limit_c": "0.3"},
    }
    usual = {"id": f"{kind}-1", "serial_number": f"SN-{kind}", "calibration_due": "2099-06-30"}
    return parse_tooling({"kind": kind} | usual | limits[kind] | changes)


def bush(diameter):
    return Bush(diameter, 30, 1.55, 0.45, "steel-copper")


def values(record):
    return {found.name: found.value for found in record.verdict.characteristics}


def codes(messages):
    return [message.code for message in messages]


def near(value, truth, tolerance="0.002"):
    return abs(Decimal(str(value)) - Decimal(str(truth))) <= Decimal(tolerance)

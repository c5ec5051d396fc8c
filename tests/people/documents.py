"""The recipes and the tooling, as QA enters them."""

from datetime import date, timedelta
from decimal import Decimal

from simulators.people import Sample
from tests.support import examples

LOOSE = "loose"
RECIPES = {None: "whole", Sample.AQL: "sampled", Sample.ZERO_DEFECT: "zero-defect"}
_PLANS = {Sample.AQL: {"aql": "6.5"}, Sample.ZERO_DEFECT: {"limiting_percent": 25}}


def recipe(sample, too_low_mm=0.0, *, waived=False, **more):
    lower = Decimal(examples.PART["lower_deviation_mm"]) - Decimal(str(too_low_mm))
    named = {"id": RECIPES[sample], "sampling": _PLANS.get(sample)} | more
    return (examples.recipe if waived else examples.usual_recipe)(
        {"lower_deviation_mm": str(lower)}, **named
    )


def papers(number):
    """Of the calibration with that number."""
    due = date(2099, 6, 30) + timedelta(days=number)
    return {"certificate": f"C{number}", "calibration_due": due.isoformat()}


def tooling(condition, number):
    return examples.tooling(
        block_diameter_mm=f"{condition.bore_mm:.3f}",
        mandrel_diameter_mm=f"{condition.mandrel_mm:.3f}",
        **papers(number),
    )


def first_recipes(waived):
    loose = recipe(None, 0.02, waived=waived, id=LOOSE)
    return [*(recipe(sample, waived=waived) for sample in RECIPES), loose]

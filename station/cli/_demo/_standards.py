"""The demo's check standards: for each example, a simulated part whose true value is stated."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal

from station.cli._demo._workpieces import true_value
from station.methods import serving, set_up
from station.model import CheckStandard, Recipe, Tooling, now

# The visitor can make one for this.
_LEFT_WITHOUT = "shell-64-crush-a"
_NEAR_THE_LIMITS = 0.2, 0.8


def standards_for(documents: Sequence[Recipe | Tooling]) -> Iterator[CheckStandard]:
    stock = [each for each in documents if isinstance(each, Tooling)]
    recipes = [each for each in documents if isinstance(each, Recipe) and each.id != _LEFT_WITHOUT]
    setups = (
        set_up(each, next((x.tooling for x in serving(each, stock)), None)) for each in recipes
    )
    for number, setup in enumerate((each for each in setups if each.checked), 1):
        assert setup.checked
        values = (Decimal(f"{true_value(setup, place):.4f}") for place in _NEAR_THE_LIMITS)
        distances = {value: abs(setup.checked.offset_of(value)) for value in values}
        yield CheckStandard(
            id=f"CS-{number}",
            recipe=setup.recipe.id,
            tooling=setup.tooling.id if setup.tooling else None,
            value_mm=max(distances, key=distances.__getitem__),
            calibration_due=now().date() + timedelta(days=365),
        )

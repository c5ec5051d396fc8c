"""The demo's three presses, as its visitor finds them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from station.methods import parse_recipe
from station.model import Purpose, Recipe, Tooling

_PLAN = {"first_off": 3, "patrol": 5, "every_minutes": 60, "last_off": 1}
# The recipes with a control plan, each with the example that it is made from.
_MADE_FROM = {"30A34x30-press": "30A34x30-S3", "shell-64-press": "shell-64-crush-b"}


class DemoRun(NamedTuple):
    press: str
    recipe: str
    tooling: str
    quantity: int


class DemoCheck(NamedTuple):
    """`place` is where its pieces lie in their tolerance, from 0 to 1. `made` is the count."""

    minutes_ago: int
    lot: str
    purpose: Purpose
    place: float
    made: int | None = None
    approved: bool = False


RUNS = {
    "P-201": DemoRun("Press 1", "30A34x30-press", "block-34.072", 20_000),
    "P-202": DemoRun("Press 2", "30A34x30-press", "block-34.072", 12_000),
    "P-203": DemoRun("Press 3", "shell-64-press", "block-64", 8_000),
}
# The first press is overdue, the second is due soon, and the third waits for an approval.
CHECKS = (
    DemoCheck(195, "P-201", Purpose.FIRST_OFF, 0.4, approved=True),
    DemoCheck(130, "P-201", Purpose.PATROL, 0.45, 2400),
    DemoCheck(100, "P-202", Purpose.FIRST_OFF, 0.55, approved=True),
    DemoCheck(66, "P-201", Purpose.PATROL, 0.5, 4750),
    DemoCheck(40, "P-202", Purpose.PATROL, 0.55),
    DemoCheck(8, "P-203", Purpose.FIRST_OFF, 0.5),
)


def recipes_with_plans(examples: Sequence[Recipe | Tooling]) -> Iterator[Recipe]:
    by_id = {each.id: each for each in examples if isinstance(each, Recipe)}
    for name, example in _MADE_FROM.items():
        content = by_id[example].model_dump(mode="json", exclude_defaults=True)
        content |= {"id": name, "method": by_id[example].method, "requires": []}
        yield parse_recipe(content | {"trace": ["Press"], "control_plan": _PLAN})

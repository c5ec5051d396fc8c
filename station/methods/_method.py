"""What an inspection method is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from station.model import Figure, Grade, Influences, Message, Plan, Recipe, Tooling

R = TypeVar("R", bound=Recipe)
T = TypeVar("T", bound=Tooling)

# By the name of each step: a reading less the master's, or what the operator answered.
Taken = Mapping[str, Decimal]


class Standard(NamedTuple):
    designation: str
    edition: str


class Scenes(NamedTuple):
    """The drawings that show the operator what to do, from `web/static/pictures`."""

    part: str = "look"
    master: str = "look"
    loading: str | None = None


@dataclass(frozen=True)
class Findings:
    """The figures worked out for a part. A figure whose key is a limit's name is judged.

    An answer with a limit's name is judged too, and needs no figure.
    """

    figures: tuple[Figure, ...]
    notes: tuple[Message, ...] = ()
    grade: Grade | None = None


@dataclass(frozen=True)
class Method(Generic[R, T]):
    """`plan` and `judge` are pure. `plan` also runs without tooling, for a drawing's test data."""

    name: str
    title: str
    standard: Standard
    recipe: type[R]
    plan: Callable[[R, T | None], Plan]
    judge: Callable[[R, Plan, Taken], Findings] = lambda *_: Findings(())
    tooling: type[T] | None = None
    # A quick test against the plan without tooling, so that hundreds of blocks need no plan each.
    cannot_fit: Callable[[Plan, T], bool] = lambda *_: False
    # For the uncertainty budget of a method that reads a gauge.
    influences: Callable[[R, T | None, Plan], Influences] | None = None
    # For the records of release 0.1.0, if that worked out other values or limits than `plan`.
    first_plan: Callable[[R, T | None], Plan] | None = None
    # The method to use instead. This one is then kept only to read its recipes and records.
    replaced_by: str | None = None
    # Set if the rig and its tooling follow another standard.
    rig_standard: Standard | None = None
    scenes: Scenes = field(default_factory=Scenes)
    # Labels for the keys that only this method's recipe or tooling has.
    labels: Mapping[str, str] = field(default_factory=dict)

    @property
    def tooling_kind(self) -> str | None:
        return self.tooling.model_fields["kind"].default if self.tooling else None

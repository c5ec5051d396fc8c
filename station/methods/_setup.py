"""A recipe with its tooling, its devices and the bench's rules."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any, TypeVar

from station.methods._formulas import own_figures, without_ends
from station.methods._method import Findings, Method, Taken
from station.methods._plausibility import implausibilities, lone_deviations
from station.methods._response import Checked, Gain, Response
from station.methods._soundness import objections
from station.model import (
    ConflictError,
    Device,
    Influences,
    InputError,
    Limit,
    Message,
    Plan,
    Post,
    Recipe,
    Rules,
    Tooling,
    not_a_choice,
    printable,
    say,
    suggest,
    term,
)

_REMEDY = term("Have the recipe corrected, or give drawing_reason if that is meant.")
_Entry = TypeVar("_Entry")


@dataclass(frozen=True)
class Setup:
    """Everything but the evidence that a verdict depends on."""

    method: Method[Any, Any]
    recipe: Recipe
    tooling: Tooling | None
    rules: Rules
    plan: Plan
    devices: tuple[Device, ...] = ()

    @property
    def editions(self) -> tuple[str, ...]:
        standards = (self.method.standard, self.method.rig_standard)
        return tuple(each.edition for each in standards if each)

    @property
    def limits_on_the_drawing(self) -> list[Limit]:
        return without_ends([limit for limit in self.plan.limits if limit.decisive])

    def limit_named(self, name: str | None) -> Limit:
        """The limit of that name, or the first limit if no name is given."""
        limits = {limit.name: limit for limit in self.plan.limits}
        name = name or self.plan.limits[0].name
        return chosen({"characteristic": name}, "characteristic", limits)

    def judge(self, taken: Taken) -> Findings:
        """The method's figures, then those of the recipe's own characteristics."""
        found = self.method.judge(self.recipe, self.plan.bare, taken)
        known = {**taken, **{figure.key: figure.value for figure in found.figures}}
        return replace(found, figures=(*found.figures, *own_figures(self.recipe, self.plan, known)))

    @cached_property
    def response(self) -> Response:
        return Response(self.plan, self.judge)

    @cached_property
    def gains(self) -> dict[str, Gain]:
        return self.response.gains()

    @cached_property
    def checked(self) -> Checked | None:
        """What a check standard proves. None if the method has no master, or lacks its tooling."""
        fitted = self.tooling.kind if self.tooling else None
        return self.response.checked() if fitted == self.method.tooling_kind else None

    @property
    def wants_a_standard(self) -> bool:
        return self.checked is not None and not self.recipe.no_check_standard_reason

    def device_at(self, post: Post) -> Device | None:
        return next((each for each in self.devices if each.post == post), None)

    @cached_property
    def influences(self) -> Influences | None:
        if not self.method.influences:
            return None
        fits = self.tooling and self.tooling.kind == self.method.tooling_kind
        return self.method.influences(self.recipe, self.tooling if fits else None, self.plan.bare)

    @cached_property
    def objections(self) -> tuple[Message, ...]:
        return tuple(objections(self.recipe, self.plan))

    @property
    def unsound(self) -> Message | None:
        """Why the recipe may not be used, unless it gives a reason."""
        if self.recipe.drawing_reason or not self.objections:
            return None
        return self.objections[0].model_copy(update={"then": _REMEDY})

    @property
    def implausible(self) -> Message | None:
        """Why a new version is refused, unless it gives a reason."""
        first = None if self.recipe.drawing_reason else next(implausibilities(self.recipe), None)
        return first.model_copy(update={"then": _REMEDY}) if first else None

    @property
    def unsettled(self) -> Message | None:
        """What QA must say of a recipe of an earlier release, before it starts a job."""
        return self.replaced or next(lone_deviations(self.recipe), None)

    @property
    def replaced(self) -> Message | None:
        if not self.method.replaced_by:
            return None
        return say(
            "method_replaced",
            "The method {old} takes no new jobs. Save the recipe with the method {new}.",
            old=self.method.name,
            new=self.method.replaced_by,
        )

    @property
    def advice(self) -> tuple[Message, ...]:
        """Remarks for whoever reads the plan. None of them refuses the recipe."""
        unusual = [self.implausible] if self.implausible else []
        return *self.departures, *unusual, *self.plan.advice, *self.plan.ignored

    @property
    def departures(self) -> tuple[Message, ...]:
        """How the recipe differs on purpose, and why."""
        reason = self.recipe.drawing_reason
        found = (*self.objections, *implausibilities(self.recipe)) if reason else ()
        if not found:
            return ()
        return *found, say("departure", "On purpose: {reason}", reason=reason)

    def require_fit(self) -> None:
        """Refuse what may not start a job: the method, the recipe, the tooling or the devices."""
        if self.unsettled:
            raise ConflictError(self.unsettled)
        if self.unsound:
            raise ConflictError(self.unsound)
        kind = self.method.tooling_kind
        if kind and not self.tooling:
            raise InputError(say("tooling_needed", "Choose tooling of the kind {kind}.", kind=kind))
        if self.plan.unfit:
            document = self.tooling or self.recipe
            raise ConflictError(self.plan.unfit[0].at(document.id))
        for one, other in combinations(self.devices, 2):
            if one.post == other.post:
                raise ConflictError(two_devices(one.id, other.id))


def two_devices(one: str, other: str) -> Message:
    return say(
        "two_devices",
        "{one} and {other} are both registered for the same place. Ask QA to take one out of use.",
        one=one,
        other=other,
    )


def chosen(content: Mapping[str, Any], key: str, table: Mapping[str, _Entry]) -> _Entry:
    """Look `content[key]` up in the table. If it is unknown, suggest the nearest name."""
    name = printable(str(content.get(key, "")))[:64]
    if name in table:
        return table[name]
    nearest = suggest(name, list(table))
    if nearest:
        problem = say(
            "unknown_name", "“{name}” is unknown. Did you mean {near}?", name=name, near=nearest
        )
    else:
        problem = not_a_choice(table)
    raise InputError(problem.at(key))

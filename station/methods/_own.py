"""Characteristics that a recipe adds to any method. They are taken after the method's steps."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from station.methods._drawing import measure, yes
from station.methods._formulas import ENDS, has_ends, points_of
from station.model import (
    INCH_MM,
    AskValue,
    AskYesNo,
    ByHand,
    Figure,
    InputError,
    Limit,
    Message,
    OwnCharacteristic,
    Plan,
    Procedure,
    Read,
    Recipe,
    Step,
    say,
    term,
)
from station.standards import MICROMETRE

# A gauge must have this many steps in the tolerance, unless the recipe says what will do.
_STEPS_IN_A_TOLERANCE = 5
_USUAL_STEP_MM = Decimal("0.01")
# The range of a gauge reaches at least this far outside the limits.
_REACH_MM = Decimal(1)
_ANY_SIZE_MM = Decimal(2000)
_TAKE_OFF = say("take_off", "Take the gauge off.")


def with_own_characteristics(plan: Plan, recipe: Recipe) -> Plan:
    added = recipe.characteristics
    if not added:
        return plan
    _require_sound(plan, recipe)
    # The first characteristic of each gauge, by the order in which the gauges are last used.
    gauges = list({own.gauge: own for own in reversed(added) if own.gauge}.values())[::-1]
    steps, limits = list(plan.part.steps), list(plan.limits)
    for own in added:
        steps += _steps(own)
        limits += _limits(own)
    first_instruction = None if plan.part.steps else getattr(steps[0], "where", None)
    return replace(
        plan,
        figures=(*plan.figures, *_masters(gauges)),
        limits=tuple(limits),
        part=Procedure(first_instruction or plan.part.instruction, tuple(steps)),
        zero=_zero(plan.zero, [_on_its_master(own, recipe) for own in gauges]),
        master=plan.master if plan.zero else term("master"),
        before_additions=plan,
    )


def _limits(own: OwnCharacteristic) -> Iterator[Limit]:
    if own.type == "yes-no":
        yield yes(own.name, own.title)
        return
    lower, upper = own.limits
    limit = Limit(
        name=own.name,
        label=own.title,
        unit=own.unit,
        lower=lower,
        upper=upper,
        decisive=own.is_judged,
        inches=_is_in_inches(own),
    )
    yield limit
    if has_ends(own):
        for end in ENDS.values():
            named = {"name": f"{own.name}_{end}", "label": f"{own.title}, {end}"}
            yield limit.model_copy(update=named)


def _steps(own: OwnCharacteristic) -> Iterator[Step]:
    if own.type == "yes-no":
        yield AskYesNo(own.name, say("own", "Is this so: {label}?", label=own.title))
        return
    if own.formula:
        return
    for point, name in enumerate(points_of(own), 1):
        label = own.title if own.points == 1 else f"{own.title}, {point}/{own.points}"
        if own.gauge:
            where = say("own", "Apply the gauge “{gauge}”: {label}.", gauge=own.gauge, label=label)
            yield ByHand(_read(own, name, _resolution(own)), _TAKE_OFF, where=where)
        else:
            point_of = None if own.take == "range" else own.name
            unit = term("inch") if _is_in_inches(own) else own.unit
            scale = INCH_MM if _is_in_inches(own) else Decimal(1)
            yield AskValue(name, measure(label), unit, _possible(own), of=point_of, scale=scale)


def _is_in_inches(own: OwnCharacteristic) -> bool:
    return own.drawn is not None and own.drawn.unit == "in"


def _possible(own: OwnCharacteristic) -> tuple[Decimal, Decimal] | None:
    """A value with only a greatest size, such as a roughness, is a magnitude."""
    lower, upper = own.limits
    is_a_magnitude = lower is None and upper is not None and upper > 0 and own.take != "range"
    return (Decimal(0), Decimal("Infinity")) if is_a_magnitude else None


def _resolution(own: OwnCharacteristic) -> Decimal:
    lower, upper = own.limits
    if own.resolution_mm or upper is None or (lower is None and own.take != "range"):
        return own.resolution_mm or _USUAL_STEP_MM
    return max((upper - (lower or 0)) / _STEPS_IN_A_TOLERANCE, MICROMETRE)


def _read(own: OwnCharacteristic, name: str, step: Decimal) -> Read:
    lower, upper = own.limits
    if lower is None or upper is None or own.take == "range":
        return Read(name, step, _ANY_SIZE_MM, own.gauge or "")
    reach = max(abs(limit - (own.master_mm or 0)) for limit in (lower, upper))
    return Read(name, step, reach + max(_REACH_MM, 5 * (upper - lower)), own.gauge or "")


def _on_its_master(own: OwnCharacteristic, recipe: Recipe) -> ByHand:
    finest = min(_resolution(each) for each in recipe.characteristics if each.gauge == own.gauge)
    read = Read(f"master.{own.gauge}", finest, _ANY_SIZE_MM, own.gauge or "")
    if own.master_mm:
        where = say(
            "put_master",
            "Put the gauge “{gauge}” on its master of {size} mm.",
            gauge=own.gauge,
            size=own.master_mm,
        )
        return ByHand(read, _TAKE_OFF, where=where)
    where = say("put_master", "Wipe the gauge “{gauge}”, and close it.", gauge=own.gauge)
    return ByHand(read, say("take_off", "Open the gauge."), where=where)


def _zero(of_the_method: Procedure | None, steps: list[ByHand]) -> Procedure | None:
    if of_the_method:
        return replace(of_the_method, steps=(*of_the_method.steps, *steps))
    return Procedure(steps[0].where, tuple(steps)) if steps and steps[0].where else None


def _masters(gauges: list[OwnCharacteristic]) -> Iterator[Figure]:
    for own in gauges:
        if own.master_mm:
            gauge = own.gauge or ""
            yield Figure(f"master.{gauge}", term("Master"), own.master_mm, working=gauge)


def _require_sound(plan: Plan, recipe: Recipe) -> None:
    names = {each.name for each in (*plan.limits, *plan.part.reads, *plan.part.questions)}
    units = {limit.name: (limit.unit, 1) for limit in plan.limits if not limit.attribute}
    masters: dict[str, Decimal | None] = {read.indicator: None for read in plan.part.reads}
    for place, own in enumerate(recipe.characteristics):
        its_names = [limit.name for limit in _limits(own)]
        problems = (
            *_clashes(its_names, names),
            *_gauge_faults(own, masters),
            *_formula_faults(own, units),
        )
        if problems:
            raise InputError(problems[0].at(str(place)).at("characteristics"))
        names.update(its_names)
        if own.type == "value":
            units[own.name] = own.unit, own.points


def _clashes(its_names: list[str], taken: set[str]) -> Iterator[Message]:
    for name in taken.intersection(its_names):
        yield say("name_taken", "The name {name} is in use. Choose another.", name=name).at("name")


def _gauge_faults(own: OwnCharacteristic, masters: dict[str, Decimal | None]) -> Iterator[Message]:
    """Refuse a second master for a gauge: it has one zero in a job. None is the method's master."""
    master = own.master_mm or Decimal(0)
    if own.gauge and masters.setdefault(own.gauge, master) != master:
        yield say(
            "one_master",
            "The gauge “{gauge}” is set on another master in this recipe. Use the same master, or "
            "another gauge.",
            gauge=own.gauge,
        ).at("gauge")


def _formula_faults(
    own: OwnCharacteristic, earlier: Mapping[str, tuple[str, int]]
) -> Iterator[Message]:
    """Check the names in its formula. `earlier` has each value's unit and number of points."""
    formula = own.worked_out
    if not formula:
        return
    for name in formula.names:
        if name not in earlier:
            known = ", ".join(earlier) or "–"
            text = say(
                "bad_formula",
                "{name} is no earlier value. There are: {known}.",
                name=name,
                known=known,
            )
        elif earlier[name][0] != own.unit:
            unit = earlier[name][0]
            text = say("bad_formula", "{name} is in {unit}, and this is not.", name=name, unit=unit)
        elif formula.names.count(name) > 1:
            text = say("bad_formula", "{name} is given twice.", name=name)
        elif formula.operation == "range" and len(formula.names) == earlier[name][1] == 1:
            text = say("too_few", "A range needs two values or more.")
        else:
            continue
        yield text.at("formula")

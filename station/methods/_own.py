"""Characteristics that a recipe adds to any method. They are asked after the method's steps."""

from dataclasses import replace

from station.methods._drawing import yes
from station.model import (
    AskValue,
    AskYesNo,
    InputError,
    Limit,
    OwnCharacteristic,
    Plan,
    Recipe,
    say,
)


def with_own_characteristics(plan: Plan, recipe: Recipe) -> Plan:
    steps = plan.part.steps
    taken = {limit.name for limit in plan.limits} | {read.name for read in plan.part.reads}
    taken |= {step.name for step in steps if isinstance(step, AskValue | AskYesNo)}
    for own in recipe.characteristics:
        if own.name in taken:
            clash = say("name_taken", "The name {name} is in use. Choose another.", name=own.name)
            raise InputError(clash.at("characteristics"))
        taken.add(own.name)
    return replace(
        plan,
        limits=plan.limits + tuple(map(_limit, recipe.characteristics)),
        part=replace(plan.part, steps=steps + tuple(map(_question, recipe.characteristics))),
    )


def _limit(own: OwnCharacteristic) -> Limit:
    if own.type == "yes-no":
        return yes(own.name, own.label)
    return Limit(name=own.name, label=own.label, unit=own.unit, lower=own.lower, upper=own.upper)


def _question(own: OwnCharacteristic) -> AskValue | AskYesNo:
    if own.type == "yes-no":
        return AskYesNo(own.name, say("own", "Is this so: {label}?", label=own.label))
    return AskValue(own.name, say("own", "Measure and enter: {label}.", label=own.label), own.unit)

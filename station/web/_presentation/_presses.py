"""What people are told of a press: when it is due, what to do about it, and how to adjust it."""

from datetime import datetime
from decimal import Decimal

from station.language import PRESS_STATES
from station.lots import CheckResult, PressState, RunSummary
from station.model import Characteristic, Message, Plan, Purpose, Record, Term, say, trimmed
from station.quality import Press


def standing_of(press: Press) -> Message:
    due, minutes = press.run.due, press.minutes_left
    if due is None or minutes is None:
        return say("press_state", "{state}", state=PRESS_STATES[press.run.state])
    if press.is_overdue:
        return say("press_overdue", "Overdue by {minutes} min", minutes=max(1, -minutes))
    return say("press_due", "Due at {time}, in {minutes} min", time=_hour(due), minutes=minutes)


def reaction_to(run: RunSummary) -> list[Message]:
    """What the operator must do now, if the run's last check was bad."""
    last, good = run.last, run.last_good
    if last and last.purpose is Purpose.FIRST_OFF and last.result.is_bad:
        text = say("reaction.first_off", "The first-off failed. Adjust the press; make another.")
        return [text]
    if run.state is not PressState.HELD:
        return []
    if last and last.result is CheckResult.OUT_OF_CONTROL:
        cause = say("reaction.out_of_control", "Stop the press: it is out of control.")
    else:
        cause = say("reaction.failed", "Stop the press: a piece has failed.")
    if good is None:
        hold = say("reaction.hold_all", "Set apart all that it has made, and call QA.")
    elif good.count is None:
        hold = say(
            "reaction.hold_by_time",
            "Set apart what it has made since {time}, and call QA.",
            time=_hour(good.started),
        )
    else:
        hold = say(
            "reaction.hold_by_count",
            "Set apart what it has made since the count {count} ({time}), and call QA.",
            count=good.count,
            time=_hour(good.started),
        )
    own = [say("reaction.own", "{text}", text=run.plan.reaction)] if run.plan.reaction else []
    return [cause, hold, *own]


def adjustment(record: Record, plan: Plan) -> Message:
    """How far the setter is from the middle of the tolerance, in the drawing's own size."""
    found = _to_adjust(record, plan)
    if found is None or found.lower is None or found.upper is None:
        return say("setup", "A set-up piece is not shipped.")
    middle = (found.lower + found.upper) / 2
    by = round(middle - found.value, 3) if found.unit == "mm" else trimmed(middle - found.value)
    values = {"what": Term(found.label), "middle": trimmed(middle), "unit": Term(found.unit)}
    if by > 0:
        return say("setup.larger", "{what}: go up {by} {unit}, to {middle}.", by=by, **values)
    if by < 0:
        return say("setup.smaller", "{what}: go down {by} {unit}, to {middle}.", by=-by, **values)
    return say("setup.centred", "{what} is at the middle of its tolerance.", what=values["what"])


def _to_adjust(record: Record, plan: Plan) -> Characteristic | None:
    """Of the values with two limits, the one that is farthest from the middle for its tolerance."""
    first, *others = record.verdict.characteristics
    leading = (record.found(plan.size.limit.name) if plan.size else None) or first
    offsets = {}
    for each in (leading, *(x for x in others if x.decisive)):
        if not each.attribute and each.lower is not None and each.upper is not None:
            width = each.upper - each.lower or Decimal(1)
            offsets[each] = abs(2 * each.value - each.lower - each.upper) / width
    return max(offsets, key=offsets.__getitem__, default=None)


def _hour(moment: datetime) -> str:
    return f"{moment:%H:%M}"

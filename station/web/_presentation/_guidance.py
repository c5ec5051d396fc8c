"""What the operator is told to do next."""

from decimal import Decimal

from station.bench import Activity, Briefing, Cue, Phase, State, View
from station.language import CUES, Language
from station.model import (
    NELSON_RULES,
    ByHand,
    Flag,
    FrameKind,
    Kind,
    Message,
    Outcome,
    Plan,
    QualitySettings,
    Record,
    Term,
    say,
)
from station.store import Alarm
from station.web._presentation._presses import adjustment

_DOING = {
    Phase.STORING: say("storing", "Storing the record…"),
    Phase.ASKING: say("asking", "One moment…"),
    Phase.APPROACHING: say("approaching", "Applying the load…"),
    Phase.READING: say("reading", "Reading…"),
    Phase.RELEASING: say("releasing", "Releasing…"),
}
_BY_HAND = {
    Cue.MORE: say("more", "More load: close the frame slowly, and bring the bar into the band."),
    Cue.HOLD: say("hold", "Hold the load there."),
    Cue.LESS: say("less", "Less load: ease off, into the band."),
    Cue.LET_GO: say("let_go", "Let go, and open the frame."),
}
_BAR_NOT_MOVING = say("dead_bar", "If the bar does not follow your hand, let go and press Stop.")
_OUTDATED = say("outdated", "The recipe or tooling has a newer version. End the job to take it up.")
_NO_STANDARD = say(
    "no_standard",
    "There is no check standard yet. You will be asked to keep the first part that suits.",
)
_COULD_KEEP = say("no_standard.could_keep", "There is no check standard yet. This part would do.")
_CONFIRMING = say("confirming", "It is near a limit, so it gets a second stroke. Leave it in.")
# By whether the part needs a serial number.
_PRESS_START = {
    False: say("press_start", "Then press Start."),
    True: say("press_start", "Enter its serial number, then press Start."),
}


def guidance(view: View) -> list[Message]:
    """Gives what to do next, and then what else is worth knowing."""
    if view.activity:
        return _doing(view.activity, view)
    plan = view.setup.plan if view.setup else None
    if plan and view.state is State.READY:
        asked = _asked_by_qa(view.briefing, plan)
        if asked:
            return [asked, plan.part.instruction]
        if view.cut_short:
            return [_again(view.cut_short), plan.part.instruction]
        if view.briefing.outdated:
            return [plan.part.instruction, _OUTDATED]
        return _next_in_study(view) or [plan.part.instruction, _PRESS_START[plan.traceable]]
    if plan and plan.zero and view.state is State.NEEDS_ZERO:
        return [plan.zero.instruction, view.blockers[0]]
    if view.job and view.job.standard and view.state is State.NEEDS_VERIFICATION:
        name = view.job.standard.id
        put = say("put_standard", "Measure the check standard {standard}.", standard=name)
        return [put, view.blockers[0]]
    return list(view.blockers[:2] if view.state is State.NO_JOB else view.blockers[:1])


def notices(view: View) -> list[Message]:
    """What the job lacks, and what that costs. The check standard comes first."""
    standard, found = view.briefing.standard, []
    if view.lacks_a_standard:
        found.append(_COULD_KEEP if view.could_keep else _NO_STANDARD)
    elif standard and standard.unsigned:
        found.append(
            say(
                "standard_unsigned",
                "Keep {standard} with the tooling, and ask QA to sign it.",
                standard=standard.ref.id,
            )
        )
    return [*found, view.commissioning.cost] if view.commissioning.cost else found


def _again(record: Record) -> Message:
    serial = record.cycle.serial
    if serial:
        return say(
            "cut_short.numbered", "Measure {serial} again: it has no verdict.", serial=serial
        )
    return say("cut_short", "Measure the last part again: it has no verdict.")


def _asked_by_qa(briefing: Briefing, plan: Plan) -> Message | None:
    coverage = briefing.coverage
    if not coverage:
        return None
    if briefing.awaited and not briefing.awaited[0].serial:
        part, first = briefing.awaited[0], plan.limits[0]
        has_a_value = part.value is not None and not first.attribute
        return say(
            "awaited.unnumbered",
            "QA wants the part of {time} measured again ({what}: {value}). {count} to go.",
            time=f"{part.started:%Y-%m-%d %H:%M:%S}".replace("-", "\u2011"),
            what=Term(first.label),
            value=Decimal(str(part.value)) if has_a_value else "–",
            count=coverage.awaited,
        )
    if briefing.awaited:
        serials = ", ".join(part.serial or "" for part in briefing.awaited)
        if coverage.awaited > len(briefing.awaited):
            serials += "…"
        return say("awaited", "QA wants these measured again: {serials}", serials=serials)
    if coverage.has_too_many_bad:
        return say("sample_failed", "The sample has failed. End the job and tell QA.")
    return None


def _doing(activity: Activity, view: View) -> list[Message]:
    cue = view.guidance.cue if view.guidance else None
    if activity.question:
        doing = [activity.question.text, CUES[cue]] if cue else [activity.question.text]
    elif activity.phase is Phase.TAKING_OFF and isinstance(activity.step, ByHand):
        doing = [activity.step.take_off]
    elif cue:
        doing = [_BY_HAND[cue], _BAR_NOT_MOVING] if cue is Cue.MORE else [_BY_HAND[cue]]
    elif activity.phase is Phase.RELEASING and view.frame is FrameKind.MANUAL:
        doing = [_BY_HAND[Cue.LET_GO]]
    else:
        doing = [_DOING[activity.phase]]
    if activity.confirming:
        doing = [doing[0], _CONFIRMING]
    elif activity.phase is Phase.READING and len(doing) == 1 and view.commissioning.cost:
        doing.append(view.commissioning.cost)
    where = activity.step.where if isinstance(activity.step, ByHand) else None
    if where and activity.phase is not Phase.TAKING_OFF and where not in doing:
        doing = [where, *doing]
    step = say("step", "Step {step} of {steps}.", step=activity.number, steps=len(activity.steps))
    return [doing[0], step, *doing[1:]] if len(activity.steps) > 1 else doing


def _next_in_study(view: View) -> list[Message]:
    study, number = view.briefing.study, view.briefing.slot
    if study is None or number is None or view.setup is None:
        return []
    part, series, appraiser = study.slots[number]
    which = say("study_part", "Part no. {part}, series {series}.", part=part, series=series)
    return [
        which.at(appraiser) if appraiser else which,
        view.setup.plan.part.instruction,
        say("step", "Step {step} of {steps}.", step=number + 1, steps=len(study.slots)),
    ]


def destination(
    record: Record, plan: Plan | None, quality: QualitySettings, *, is_held: bool
) -> Message | None:
    """Says where the part goes. Gives None if it needs no special handling.

    `is_held` says that its check is bad, so that even a good piece may not go on.
    """
    if record.cycle.kind is Kind.SETUP and plan and record.verdict.outcome.judged:
        return adjustment(record, plan)
    if record.cycle.kind is not Kind.PART:
        return None
    if record.verdict.outcome is Outcome.FAIL and quality.reject_place:
        return say("reject", "It goes to: {place}.", place=quality.reject_place)
    if record.verdict.outcome is Outcome.FAIL:
        return say("reject", "It goes in the reject bin.")
    if record.cycle.same_part is False and record.verdict.outcome is Outcome.PASS:
        serial = record.cycle.serial
        return say("apart.other_part", "Mark it {serial}. Keep it apart for QA.", serial=serial)
    if record.after_a_fail:
        return say("apart", "This part failed before. Keep it apart for QA.")
    if record.verdict.outcome is Outcome.PASS and (is_held or Flag.LIKE_MANDREL in record.flags):
        return say("apart", "Keep it apart for QA.")
    return None


def alarm_text(alarm: Alarm, language: Language) -> str:
    _ = language.text
    raised = alarm.raised
    what = f"{_(raised.charted.label)}: " if raised.charted else ""
    value = language.number(alarm.value) or "–"
    if raised.point is not None:
        value = _("{value} for the subgroup", value=value)
    return what + _(
        "{time}, lot {lot}, value {value}: {pattern} (rule {rule}).",
        time=language.minute(alarm.at),
        lot=raised.lot,
        value=value,
        pattern=_(NELSON_RULES[raised.rule]),
        rule=raised.rule,
    )

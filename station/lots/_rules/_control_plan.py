"""What a run lacks to be released on its control plan."""

from collections.abc import Iterator
from functools import partial

from station.lots._checks import Check, CheckResult
from station.lots._rule import Found, LotFacts, Rule, clock
from station.lots._runs import Doubt, Portion, portion_name
from station.model import Answer, Message, Purpose, say, term

_ON_A_PORTION = (Answer.SORT, Answer.REJECT, Answer.ACCEPT)


def held(doubt: Doubt, lot: LotFacts, *, tail: bool | None = None) -> Iterator[Found]:
    for run in lot.runs:
        for portion in run.portions:
            if portion.doubt is doubt and tail in (None, portion.is_the_tail):
                bad = [piece.first for piece in portion.pieces if piece.is_bad]
                yield Found(
                    _cause_of(portion),
                    source=portion_name(run.recipe, portion.opening),
                    arose=max((piece.first.number for piece in portion.pieces), default=0),
                    record=bad[0].id if bad else None,
                    recipe=run.recipe,
                    portion=portion,
                )


def _cause_of(portion: Portion) -> Message:
    ends = {
        "start": _told(portion.opening) or term("the start of the run"),
        "end": _told(portion.closing) or term("the end of the run"),
    }
    if portion.doubt is Doubt.MISSED:
        return say("finding.check_missed", "A check was missed between {start} and {end}.", **ends)
    if portion.doubt is Doubt.UNCHECKED:
        return say(
            "finding.unchecked",
            "What was made between {start} and {end} lacks a good check at one end, on the same "
            "set-up.",
            **ends,
        )
    first = next(check for check in portion.checks if check.result.is_bad)
    if first.result is CheckResult.FAILED:
        return say(
            "finding.check_failed",
            "The check of {time} had {count} bad {count:piece|pieces}. That holds what was made "
            "between {start} and {end}.",
            time=clock(first.started),
            count=first.bad,
            **ends,
        )
    return say(
        "finding.check_out_of_control",
        "The check of {time} broke a rule of the control chart. That holds what was made between "
        "{start} and {end}.",
        time=clock(first.started),
        **ends,
    )


def _told(check: Check | None) -> str | None:
    if check is None:
        return None
    return clock(check.started) + ("" if check.count is None else f" (#{check.count})")


def unapproved(lot: LotFacts) -> Iterator[Found]:
    for run in lot.runs:
        for check in run.unapproved:
            message = say(
                "finding.first_off_unapproved",
                "The first-off of {time} has no approval.",
                time=clock(check.started),
            )
            yield Found(message, source=check.id, recipe=run.recipe)


def bad_outside_checks(lot: LotFacts) -> Iterator[Found]:
    """Finds bad parts of a final inspection. They may be from a portion that passed its checks."""
    for run in (each for each in lot.runs if each.recipe in lot.by_plan):
        bad = [piece for piece in run.others if piece.is_bad]
        if bad:
            message = say(
                "finding.bad_outside_checks",
                "{count} bad {count:part was|parts were} found outside the checks of the run.",
                count=len(bad),
            )
            source, last = f"{run.recipe}:{len(bad)}", bad[-1].first
            yield Found(message, source=source, arose=last.number, record=last.id)


def quantity_in_question(lot: LotFacts) -> Iterator[Found]:
    quantity, checks = lot.details.quantity, lot.checks
    counts = [check.count for check in checks if check.count is not None]
    if checks and not quantity:
        text = say(
            "finding.no_quantity",
            "The run has no quantity. Without one, only the measured pieces are released.",
        )
        yield Found(text)
    elif quantity and counts:
        # A first-off that was never approved began nothing.
        made = [x for x in checks if not x.is_unapproved_first_off]
        is_final = made and made[-1].purpose is Purpose.LAST_OFF and made[-1].count is not None
        if counts[-1] > quantity or (is_final and counts[-1] < quantity):
            message = say(
                "finding.count_differs",
                "The press counted {count} {count:part|parts}, and the lot's quantity is "
                "{quantity}.",
                count=counts[-1],
                quantity=quantity,
            )
            yield Found(message, source=f"{counts[-1]}:{quantity}")


def _of_a_portion(cause: str, title: str, doubt: Doubt, *, tail: bool | None = None) -> Rule:
    find = partial(held, doubt, tail=tail)
    concedes = doubt is Doubt.FAILED
    return Rule(cause, title, find, _ON_A_PORTION, False, concedes=concedes, at_end=bool(tail))


RULES = [
    _of_a_portion("check_failed", term("A check failed"), Doubt.FAILED),
    _of_a_portion("check_missed", term("A check was missed"), Doubt.MISSED),
    _of_a_portion("portion_unchecked", term("A portion has no check"), Doubt.UNCHECKED, tail=False),
    _of_a_portion("no_last_off", term("No last-off"), Doubt.UNCHECKED, tail=True),
    Rule(
        "first_off_unapproved",
        term("First-off not approved"),
        unapproved,
        answers=(),
        doubts=False,
        at_end=True,
        advice=term("Approve it under Checks, or reject the lot."),
    ),
    Rule(
        "bad_outside_checks",
        term("Bad parts outside the checks"),
        bad_outside_checks,
        (Answer.ACCEPT,),
        doubts=False,
        advice=term(
            "Accept this only if they are from a portion that is held. They stay rejected."
        ),
    ),
    Rule(
        "quantity_in_question",
        term("The run's quantity"),
        quantity_in_question,
        (Answer.ACCEPT,),
        doubts=False,
        at_end=True,
        advice=term("Correct the lot's quantity to what the press has made."),
    ),
]

"""The journal's entry for QA's answer to a finding."""

from collections.abc import Iterable

from station.lots import Finding, LotEvaluation, least_scrap, scrap_within
from station.model import Answer, FindingAnswered, InputError, LotState, say
from station.store import Lot


def answered(
    lot: Lot, finding: Finding, answer: Answer, reason: str, records: Iterable[str]
) -> FindingAnswered:
    # While a certificate is valid, accepting says that it is right. A concession needs a new one.
    concedes = finding.rule.concedes and lot.state is not LotState.RELEASED
    return FindingAnswered(
        station=lot.station,
        lot=lot.name,
        finding=finding.id,
        message=finding.blocker,
        answer=answer,
        reason=reason,
        records=tuple(records),
        recipe=finding.found.recipe,
        concedes=answer is Answer.ACCEPT and concedes,
    )


def answer_on_portion(
    lot: Lot,
    evaluation: LotEvaluation,
    finding: Finding,
    answer: Answer,
    reason: str,
    scrapped: int | None,
) -> FindingAnswered:
    """A held portion is sorted, scrapped or conceded. This replaces any earlier answer on it."""
    portion = finding.found.portion
    assert portion
    assert finding.found.recipe
    within = scrap_within(evaluation.lot, finding.found.recipe, portion)
    earlier = within.pop(finding.id, 0)
    included = {} if answer is Answer.ACCEPT else within
    least = max(least_scrap(portion, answer), sum(included.values()))
    if answer is Answer.ACCEPT:
        scrapped = 0
    elif scrapped is None and answer is Answer.REJECT and portion.is_counted:
        scrapped = least
    elif scrapped is None:
        problem = say(
            "scrapped_needed", "Say how many parts were scrapped, with the measured pieces."
        )
        raise InputError(problem.at("scrapped"))
    earlier += sum(included.values())
    quantity = evaluation.lot.details.quantity
    most = quantity - evaluation.scrapped + earlier if quantity else scrapped
    if scrapped < least:
        problem = say("scrapped_too_few", "That must be at least {count}.", count=least)
        raise InputError(problem.at("scrapped"))
    if scrapped > most:
        problem = say("scrapped_too_many", "The lot has only {count} left.", count=most)
        raise InputError(problem.at("scrapped"))
    entry = answered(lot, finding, answer, reason, (piece.first.id for piece in portion.pieces))
    return entry.model_copy(
        update={
            "scrapped": scrapped,
            "portion_parts": portion.parts,
            "to_the_end": portion.ends_the_run,
            "includes": tuple(included),
        }
    )

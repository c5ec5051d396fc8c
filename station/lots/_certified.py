"""Which results a certificate shows for the parts that its release covers."""

from station.lots._evaluation import LotEvaluation
from station.lots._history import Measurement
from station.lots._parts import Part, Rulings, unvoided_verdicts
from station.model import Answer, Disposition


def results_to_certify(evaluation: LotEvaluation) -> dict[str, Disposition]:
    """Their records, each with the disposition of its part.

    Where each part was measured, they are the final results of the released parts. A sample is
    shown whole, with its fails, even where the part passed later.
    """
    lot, found = evaluation.lot, {}
    sampled = {each.recipe for each in evaluation.coverage if each.by_sample_or_plan}
    of_no_released_part = _of_no_released_part(evaluation)
    for part in lot.parts:
        disposition = evaluation.dispositions[part.last.id]
        if part.recipe in sampled and part.last.id not in of_no_released_part:
            result = _worst(part, lot.rulings)
        else:
            goes = disposition.ships or disposition is Disposition.IN_DOUBT
            stays = part.last.id in lot.kept_back
            result = part.last if goes and part.last.judged and not stays else None
        if result:
            found[result.id] = disposition
    return found


def _worst(part: Part, rulings: Rulings) -> Measurement | None:
    verdicts = unvoided_verdicts(part.attempts, rulings)
    fails = [each for each in verdicts if each.outcome == "fail"]
    return (fails or verdicts)[-1] if verdicts else None


def _of_no_released_part(evaluation: LotEvaluation) -> set[str]:
    """The pieces of first-offs on which the press never ran, and of portions that were scrapped."""
    checks = [x for x in evaluation.lot.checks if x.is_unapproved_first_off and x.result.is_bad]
    for finding in evaluation.findings:
        if finding.found.portion and finding.answer and finding.answer.answer is Answer.REJECT:
            checks += finding.found.portion.checks
    return {piece.part.last.id for check in checks for piece in check.pieces}

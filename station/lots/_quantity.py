"""How many parts a release covers. Every page, label and document takes the figure from here."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from station.lots._coverage import Coverage
from station.lots._parts import Part
from station.lots._rule import LotFacts
from station.lots._runs import Portion, portion_name
from station.lots._serials import identity
from station.model import Disposition, DocumentKind, FindingAnswered, LotChanged, LotState


def releasable(
    lot: LotFacts, dispositions: Mapping[str, Disposition], scrapped_pieces: Sequence[Part]
) -> int:
    """The least of what each recipe would release.

    A recipe that measured each part releases the accepted ones. A sample or a control plan releases
    the lot's quantity, less what any recipe rejected and what QA had scrapped. `scrapped_pieces`
    are the measured parts that QA's counts of scrap already include. A part that was kept as a
    check standard does not go, and none goes twice.
    """
    quantity, most = lot.details.quantity, []
    kept = {part.last.id for part in kept_back(lot)}
    spot_checks = _spot_checks(lot)
    # A numbered part that a spot check rejects is rejected by the other recipes too.
    unnumbered = (x for recipe in spot_checks for x in lot.by_recipe[recipe] if not x.last.serial)
    picked_out = sum(dispositions[part.last.id] is Disposition.REJECTED for part in unnumbered)
    for seen in (each for each in lot.coverage if each.recipe not in spot_checks):
        if quantity and seen.by_sample_or_plan:
            lost = _lost(lot, dispositions, scrapped_pieces, kept)
            most.append(quantity - lost - scrapped_in(lot))
        else:
            results = {part.last.id for part in lot.by_recipe[seen.recipe]} - kept
            accepted = sum(dispositions[record].ships for record in results)
            most.append(accepted - picked_out - surplus_of(lot, seen))
    return max(0, min(most, default=0))


def kept_back(lot: LotFacts) -> list[Part]:
    """The parts that became check standards. Each was the last one measured before it did so."""
    history, records = lot.history, set()
    for standard, name in {(x.standard.id, x.lot) for x in history.jobs.values() if x.standard}:
        made = history.versions(DocumentKind.TOOLING, standard)[0]
        if made.event.content.get("from_lot") == name:
            earlier = [each.id for each in history.measurements if each.number < made.number]
            records.update(earlier[-1:])
    if not records:
        return []
    return [part for part in lot.parts if any(each.id in records for each in part.attempts)]


def surplus_of(lot: LotFacts, seen: Coverage) -> int:
    """How many more parts a recipe has counted than the lot can have.

    A lot with no quantity was whole when it was closed. Once it has been held, a further part with
    no serial number may be one of those again.
    """
    if seen.quantity:
        return max(0, seen.counted - seen.quantity)
    changes = pairwise(lot.history.of(LotChanged))
    was_whole = (LotState.CLOSED, LotState.RELEASED)
    holds = [
        change.number
        for before, change in changes
        if change.event.state is LotState.HELD and before.event.state in was_whole
    ]
    if not holds:
        return 0
    later = (part for part in lot.by_recipe[seen.recipe] if part.attempts[0].number > holds[0])
    return sum(not x.last.serial and x.disposition is not Disposition.VOIDED for x in later)


def _spot_checks(lot: LotFacts) -> set[str]:
    """In a lot with no quantity, the recipes that it does not require, and that saw only some."""
    if lot.details.quantity:
        return set()
    seen_by_any = max((each.counted for each in lot.coverage), default=0)
    return {each.recipe for each in lot.coverage if each.counted < seen_by_any} - set(lot.required)


def scrapped_in(lot: LotFacts) -> int:
    return sum(_scrap_by_finding(lot).values())


def scrap_within(lot: LotFacts, recipe: str, portion: Portion) -> dict[str, int]:
    """The scrap already entered for this portion, by finding.

    There can be several: its cause may have changed, or it may have grown over the next portion.
    """
    names = {portion_name(recipe, each) for each in (portion.opening, *portion.checks)}
    return {key: n for key, n in _scrap_by_finding(lot).items() if key.partition(":")[2] in names}


def _scrap_by_finding(lot: LotFacts) -> dict[str, int]:
    """By the last answer on each portion. What is scrapped stays so, even if its finding goes."""
    scrap: dict[str, int] = {}
    for answer in (entry.event for entry in lot.history.of(FindingAnswered)):
        scrap |= dict.fromkeys(answer.includes, 0) | {answer.finding: answer.scrapped or 0}
    return scrap


def _lost(
    lot: LotFacts,
    dispositions: Mapping[str, Disposition],
    scrapped_pieces: Sequence[Part],
    kept: set[str],
) -> int:
    """A numbered part is lost once, however many recipes reject it."""
    gone = (Disposition.REJECTED, Disposition.AWAITED, Disposition.IN_DOUBT)
    lost = {
        _name(part)
        for part in lot.parts
        if dispositions[part.last.id] in gone or part.last.id in kept
    }
    return len(lost - set(map(_name, scrapped_pieces)))


def _name(part: Part) -> str:
    return identity(part.last.serial) if part.last.serial else part.last.id

"""How many parts a release covers. Every page, label and document takes the figure from here."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import dropwhile

from station.lots._coverage import Coverage
from station.lots._parts import Part
from station.lots._rule import LotFacts
from station.lots._runs import Portion, portion_name
from station.model import (
    Disposition,
    FindingAnswered,
    LotChanged,
    LotCorrected,
    LotState,
)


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
    spot_checks = _spot_checks(lot)
    # A numbered part that a spot check rejects is rejected by the other recipes too.
    unnumbered = (x for recipe in spot_checks for x in lot.by_recipe[recipe] if not x.last.serial)
    picked_out = sum(dispositions[part.last.id] is Disposition.REJECTED for part in unnumbered)
    for seen in (each for each in lot.coverage if each.recipe not in spot_checks):
        if quantity and seen.by_sample_or_plan:
            lost = _lost(lot, dispositions, scrapped_pieces)
            most.append(quantity - lost - scrapped_in(lot))
        else:
            results = {part.last.id for part in lot.by_recipe[seen.recipe]} - lot.kept_back.keys()
            accepted = sum(dispositions[record].ships for record in results)
            surplus = 0 if _stands_on_an_older_release(lot) else surplus_of(lot, seen)
            most.append(accepted - picked_out - surplus)
    return max(0, min(most, default=0))


def surplus_of(lot: LotFacts, seen: Coverage) -> int:
    """How many more parts a recipe has counted than the lot can have."""
    over_the_quantity = seen.counted - seen.quantity if seen.quantity else 0
    return max(over_the_quantity, _perhaps_again(lot, seen))


def _perhaps_again(lot: LotFacts, seen: Coverage) -> int:
    """A lot that was closed was whole. After a hold, a part with no number may be an earlier one.

    That is so unless QA has stated the quantity since.
    """
    changes = dropwhile(lambda x: x.event.state is not LotState.CLOSED, lot.history.of(LotChanged))
    held = next((each.number for each in changes if each.event.state is LotState.HELD), None)
    if held is None or seen.sampling or seen.by_plan:
        return 0
    if any(x.number > held and x.event.particulars.quantity for x in lot.history.of(LotCorrected)):
        return 0
    parts = [part for part in lot.parts if part.disposition is not Disposition.VOIDED]
    before = Counter(part.recipe for part in parts if part.attempts[0].number < held)
    since = (x for x in parts if x.recipe == seen.recipe and x.attempts[0].number > held)
    unnumbered = sum(not part.last.serial for part in since)
    return max(0, min(unnumbered, seen.counted - max(before.values(), default=0)))


def _stands_on_an_older_release(lot: LotFacts) -> bool:
    """Releases before 0.3 stored no quantity, and let a surplus go. What they signed stands."""
    changes = [entry.event for entry in lot.history.of(LotChanged)]
    if not changes or changes[-1].state is not LotState.RELEASED or changes[-1].origin:
        return False
    return changes[-1].release is None or changes[-1].release.quantity is None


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
    lot: LotFacts, dispositions: Mapping[str, Disposition], scrapped_pieces: Sequence[Part]
) -> int:
    """A numbered part is lost once, however many recipes reject it."""
    gone = (Disposition.REJECTED, Disposition.AWAITED, Disposition.IN_DOUBT)
    lost = {part.name for part in lot.parts if dispositions[part.last.id] in gone}
    lost.update(lot.kept_back.values())
    return len(lost - {part.name for part in scrapped_pieces})

"""How many parts a release covers. Every page, label and document takes the figure from here."""

from collections.abc import Mapping, Sequence

from station.lots._parts import Part
from station.lots._rule import LotFacts
from station.lots._runs import Portion, portion_name
from station.lots._serials import identity
from station.model import Disposition, FindingAnswered


def releasable(
    lot: LotFacts, dispositions: Mapping[str, Disposition], scrapped_pieces: Sequence[Part]
) -> int:
    """The least of what each recipe would release.

    A recipe that measured each part releases the accepted ones. A sample or a control plan releases
    the lot's quantity, less what any recipe rejected and what QA had scrapped. `scrapped_pieces`
    are the measured parts that QA's counts of scrap already include.
    """
    quantity, most = lot.details.quantity, []
    spot_checks = _spot_checks(lot)
    # A numbered part that a spot check rejects is rejected by the other recipes too.
    unnumbered = (x for recipe in spot_checks for x in lot.by_recipe[recipe] if not x.last.serial)
    picked_out = sum(dispositions[part.last.id] is Disposition.REJECTED for part in unnumbered)
    for seen in (each for each in lot.coverage if each.recipe not in spot_checks):
        if quantity and seen.by_sample_or_plan:
            most.append(quantity - _lost(lot, dispositions, scrapped_pieces) - scrapped_in(lot))
        else:
            accepted = sum(dispositions[x.last.id].ships for x in lot.by_recipe[seen.recipe])
            most.append(accepted - picked_out)
    return max(0, min(most, default=0))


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
    lost = {_name(part) for part in lot.parts if dispositions[part.last.id] in gone}
    return len(lost - set(map(_name, scrapped_pieces)))


def _name(part: Part) -> str:
    return identity(part.last.serial) if part.last.serial else part.last.id

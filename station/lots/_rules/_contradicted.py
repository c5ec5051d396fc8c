"""Parts on which two recipes disagree."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.lots._serials import identity
from station.model import Answer, Disposition, say, term


def contradicted(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts that one recipe accepts and another rejects."""
    if len(lot.by_recipe) < 2:
        return
    serials = (part.last.serial for part in lot.unusual if part.disposition is Disposition.REJECTED)
    rejected = {identity(serial) for serial in serials if serial}
    if not rejected:
        return
    accepted = (part for part in lot.parts if part.disposition.ships)
    parts = [p for p in accepted if p.last.serial and identity(p.last.serial) in rejected]
    if parts:
        yield Found(say("finding.contradicted", "Passed one recipe and not another."), parts)


RULE = Rule(
    "contradicted",
    term("Recipes disagree"),
    contradicted,
    answers=(Answer.REJECT,),
    doubts=False,
    advice=term("Reject them here, or concede their fails."),
)

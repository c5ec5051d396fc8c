"""A pass under nearly a failed part's serial number."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.lots._serials import likeness, sketches
from station.model import Disposition, say, term


def similar_serials(lot: LotFacts) -> Iterator[Found]:
    """Finds pairs like “A01” and “AO1”, of which one passed and the other is rejected."""
    rejected = {
        (part.recipe, likeness(part.last.serial)): part
        for part in lot.unusual
        if part.last.serial and part.disposition is Disposition.REJECTED
    }
    if not rejected:
        return
    wanted = set(sketches(key for _, key in rejected))
    every = sketches([part.last.serial or "" for part in lot.parts])
    for part, sketch in zip(lot.parts, every, strict=False):
        serial = part.last.serial
        if not serial or sketch not in wanted:
            continue
        twin = rejected.get((part.recipe, likeness(serial)))
        if twin and part.last.outcome == "pass" and twin is not part:
            message = say(
                "finding.similar_serials",
                "“{serial}” passed and “{other}” is rejected. They may be one part.",
                serial=serial,
                other=twin.last.serial,
            )
            yield Found(message, [part], part.last.id, record=twin.last.id)


RULE = Rule("similar_serials", term("Serial numbers alike"), similar_serials)

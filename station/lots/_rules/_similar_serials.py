"""A pass under nearly a failed part's serial number."""

from collections.abc import Iterator

from station.lots._rule import Found, Lot, Rule
from station.lots._serials import likeness, sketch
from station.model import Fate, say, term


def similar_serials(lot: Lot) -> Iterator[Found]:
    """“A01” and “AO1” may be two parts. If one is rejected and the other not, QA should look."""
    rejected = {
        (part.recipe, likeness(part.last.serial)): part
        for part in lot.unusual
        if part.last.serial and part.fate is Fate.REJECTED
    }
    sketches = {sketch(key) for _, key in rejected}
    for part in lot.parts if rejected else ():
        if not (serial := part.last.serial) or sketch(serial) not in sketches:
            continue
        twin = rejected.get((part.recipe, likeness(serial)))
        if twin and part.last.outcome == "pass" and twin is not part:
            message = say(
                "finding",
                "“{serial}” passed and “{other}” failed. They may be one part.",
                serial=serial,
                other=twin.last.serial,
            )
            yield Found(message, [part], part.last.id, record=twin.last.id)


RULE = Rule("similar_serials", term("Serial numbers alike"), similar_serials)

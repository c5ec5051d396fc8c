"""A pass with no serial number, among numbered parts."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import say, term


def serial_missing(lot: LotFacts) -> Iterator[Found]:
    """Finds possible retests of a failed part. The serial field is cleared after each verdict."""
    for recipe, parts in lot.by_recipe.items():
        numbered = (part for part in lot.unusual if part.recipe == recipe and part.last.serial)
        fails = [part.last.number for part in numbered if part.last.outcome == "fail"]
        if not fails:
            continue
        since = min(fails)
        unnumbered = [part for part in parts if not part.last.serial]
        passed = [p for p in unnumbered if p.last.outcome == "pass" and p.last.number > since]
        if passed and 2 * len(unnumbered) <= len(parts):
            text = say(
                "finding.serial_missing",
                "Passed with no serial number, after a numbered part had failed.",
            )
            yield Found(text, passed, recipe)


RULE = Rule("serial_missing", term("Serial number left off"), serial_missing)

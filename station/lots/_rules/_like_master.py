"""A part that read like the master."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import Flag, say, term


def like_master(lot: LotFacts) -> Iterator[Found]:
    """If that was the master, the part that the operator meant was never measured."""
    passed = (part for part in lot.unusual if part.last.outcome == "pass")
    if parts := [part for part in passed if part.last.shows(Flag.LIKE_MANDREL)]:
        text = say(
            "finding.like_master", "Just after a zero, a part read like the master. Was it left in?"
        )
        yield Found(text, parts)


RULE = Rule("like_master", term("Like the master"), like_master)

"""A part that read like the master."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import Flag, say, term


def like_master(lot: LotFacts) -> Iterator[Found]:
    """Finds passes that may be of the master, so that the part itself was never measured."""
    parts = [p for p in lot.unusual if p.last.outcome == "pass" and p.last.shows(Flag.LIKE_MANDREL)]
    if parts:
        text = say("finding.like_master", "A part read like the master. Was it the master?")
        yield Found(text, parts)


RULE = Rule("like_master", term("Like the master"), like_master)

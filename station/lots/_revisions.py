"""Which versions of a recipe are of one revision of its drawing."""

from collections.abc import Sequence
from itertools import pairwise

from station.lots._setups import substance
from station.methods import Setup


def revisions_of(versions: Sequence[Setup]) -> list[str | None]:
    """Each one's revision, oldest first. Other limits within a revision correct a mistake.

    A version that states none goes on with the last. The first to state one names the revision of
    those before it too, unless it has other limits.
    """
    revisions = [versions[0].recipe.revision]
    for was, now in pairwise(versions):
        if revisions[-1] is None and substance(was) == substance(now):
            revisions = [now.recipe.revision] * len(revisions)
        revisions.append(now.recipe.revision or revisions[-1])
    return revisions

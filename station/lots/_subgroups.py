"""Which parts form a subgroup. A job begins one, since the process may have changed before it."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import groupby


def subgroups_of(
    numbers: Sequence[int], job_starts: Sequence[int], size: int, earlier: int = 0
) -> Iterator[list[int]]:
    """The places of the parts in each. `earlier` parts of the first job are not among these.

    Parts and the starts of jobs go by their numbers in the journal.
    """
    for _, run in groupby(range(len(numbers)), lambda place: bisect(job_starts, numbers[place])):
        for _, counted in groupby(enumerate(run, earlier), lambda pair: pair[0] // size):
            yield [place for _, place in counted]
        earlier = 0

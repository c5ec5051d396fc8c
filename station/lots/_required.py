"""The tests that a lot's drawing requires, and which of them it lacks."""

from collections.abc import Mapping, Sequence

from station.lots._history import History
from station.lots._parts import Part
from station.model import Disposition, JobChosen, LotCorrected


def required_of(history: History, parts: Sequence[Part]) -> tuple[str, ...]:
    """What its jobs and their recipes name, less what QA has struck off.

    A recipe that was chosen by mistake, and has no part that stands, requires nothing.
    """
    used = {
        part.last.job: part.last.number
        for part in reversed(parts)
        if part.disposition is not Disposition.VOIDED
    }
    told = [(d.number, d.event.job.requires) for d in history.of(JobChosen) if d.event.job]
    for key, number in used.items():
        recipe = history.setup(history.jobs[key].recipe).recipe
        told += [(number, (recipe.id, *recipe.requires))] if recipe.requires else []
    corrections = [d for d in history.of(LotCorrected) if d.event.requires is not None]
    since, stated = (
        (corrections[-1].number, corrections[-1].event.requires or ()) if corrections else (0, ())
    )
    struck = {name for number, names in told if number < since for name in names}
    added = (name for _, names in sorted(told) for name in names if name not in struck)
    return tuple(dict.fromkeys((*stated, *added)))


def lacking(
    required: Sequence[str], by_recipe: Mapping[str, Sequence[Part]], quantity: int | None
) -> dict[str, int]:
    """Each test that is not done, with how many parts it has.

    With a quantity, the rules on counts and samples see to a test once it has begun. With none, it
    must have as many parts as any other has passed.
    """
    live = {
        r: [p for p in by_recipe.get(r, ()) if p.disposition is not Disposition.VOIDED]
        for r in required
    }
    passed = (sum(part.disposition.ships for part in parts) for parts in live.values())
    least = 1 if quantity else max([1, *passed])
    return {recipe: len(parts) for recipe, parts in live.items() if len(parts) < least}

"""The tests that a lot's drawing requires, and which of them it lacks."""

from collections.abc import Mapping, Sequence

from station.lots._history import History
from station.lots._parts import Part
from station.model import Disposition, JobChosen, LotCorrected


def required_of(history: History, parts: Sequence[Part]) -> tuple[str, ...]:
    """The tests that the lot's jobs and their recipes name, less those that QA has struck off.

    A recipe that was chosen by mistake, so that all its parts are void, requires nothing.
    """
    live = (part for part in reversed(parts) if part.disposition is not Disposition.VOIDED)
    first_use = {part.last.job: part.last.number for part in live}
    named = [(d.number, d.event.job.requires) for d in history.of(JobChosen) if d.event.job]
    for key, number in first_use.items():
        recipe = history.setup(history.jobs[key].recipe).recipe
        if recipe.requires:
            named.append((number, (recipe.id, *recipe.requires)))
    corrected_at = 0
    stated: Sequence[str] = ()
    for entry in history.of(LotCorrected):
        if entry.event.requires is not None:
            corrected_at, stated = entry.number, entry.event.requires
    struck = {name for number, names in named if number < corrected_at for name in names}
    added = (name for _, names in sorted(named) for name in names if name not in struck)
    return tuple(dict.fromkeys((*stated, *added)))


def lacking(
    required: Sequence[str], by_recipe: Mapping[str, Sequence[Part]], quantity: int | None
) -> dict[str, int]:
    """Each test that is not done, with how many parts it has.

    With a quantity, the rules on counts and samples see to a test once it has begun. With none, it
    must have as many parts as any other has passed.
    """
    live = {
        recipe: [p for p in by_recipe.get(recipe, ()) if p.disposition is not Disposition.VOIDED]
        for recipe in required
    }
    passed = (sum(part.disposition.ships for part in parts) for parts in live.values())
    least = 1 if quantity else max([1, *passed])
    return {recipe: len(parts) for recipe, parts in live.items() if len(parts) < least}

"""A recipe that would be refused today."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule, gathered
from station.model import term


def unsound_recipe(lot: LotFacts) -> Iterator[Found]:
    """Release 0.1.0 judged by whatever a recipe stated."""
    for job, parts in lot.by_job:
        setup = lot.history.setup(job.recipe)
        if setup.unsound:
            source = f"{job.recipe.id}:{job.recipe.version}"
            yield Found(setup.objections[0], parts, source, recipe=job.recipe.id)


RULE = Rule(
    "unsound_recipe",
    term("The recipe does not hold the drawing"),
    lambda lot: gathered(unsound_recipe(lot)),
    concedes=True,
)

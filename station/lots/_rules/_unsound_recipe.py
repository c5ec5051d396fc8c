"""A recipe that would be refused today."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule, merged_by_source
from station.model import term


@merged_by_source
def unsound_recipe(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts judged by such a recipe, which release 0.1.0 accepted."""
    for job, parts in lot.by_job:
        setup = lot.history.setup(job.recipe)
        if setup.unsound:
            source = f"{job.recipe.id}:{job.recipe.version}"
            yield Found(setup.objections[0], parts, source, recipe=job.recipe.id)


RULE = Rule(
    "unsound_recipe", term("The recipe does not hold the drawing"), unsound_recipe, concedes=True
)

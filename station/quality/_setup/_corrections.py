"""The lots that a change of a recipe's limits would bring before QA."""

from collections import defaultdict

from station.lots import revisions_of, substance
from station.methods import Setup, set_up_stored
from station.store import Lot, Store

# So many of the recipe's newest lots are looked at.
MOST_CORRECTED = 100


def lots_corrected_by(store: Store, new: Setup) -> list[Lot]:
    """Those that were judged by other limits of the same revision, newest first."""
    name, versions = new.recipe.id, defaultdict(list)
    stored = store.documents.every_version([name])
    in_force = [each.content for each in stored if each.station == store.station]
    if not in_force or substance(set_up_stored(in_force[-1], None, {})) == substance(new):
        return []
    for document in stored:
        versions[document.station].append(set_up_stored(document.content, None, {}))
    corrected = set()
    for station, its in versions.items():
        *earlier, revision = revisions_of([*its, new])
        for number, (was, its_revision) in enumerate(zip(its, earlier, strict=True), 1):
            if its_revision == revision and substance(was) != substance(new):
                corrected.add((station, name, number))

    def is_corrected(lot: Lot) -> bool:
        used = {(lot.station, job.recipe.id, job.recipe.version) for job in store.lots.jobs(lot)}
        return not (lot.state.is_given_up or used.isdisjoint(corrected))

    return list(filter(is_corrected, store.lots.page(MOST_CORRECTED, recipe=name)))

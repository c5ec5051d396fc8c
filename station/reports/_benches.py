"""How the benches of a plant compare."""

from decimal import Decimal
from statistics import fmean, stdev

from station.language import Language
from station.model import InputError, StoredStudy, StudyKind, say
from station.quality import current_setup
from station.reports._layouts._report import Grid, Report
from station.reports._layouts._rig_form import rig_form
from station.store import Filter, Store
from station.studies import series_of

_PARTS = 125


def bench_comparison(store: Store, recipe: str, language: Language) -> Report:
    """Compares the benches' last parts. The parts differ, so this only shows where to look."""
    _, rows = language.text, []
    for bench in store.benches.all():
        wanted = Filter(station=bench.station, recipe=recipe, first=True)
        values = [float(record.value) for record in store.records.page(wanted, _PARTS).items]
        if len(values) > 1:
            figures = (language.number(figure(values), 4) for figure in (fmean, stdev))
            rows.append([bench.station, str(len(values)), *figures])
    header = (_("Station"), _("The last parts"), _("Mean"), _("Standard deviation"))
    return Report(recipe, "", [Grid(header, rows, (1, 2, 3))])


def comparability_between(
    store: Store, one: StoredStudy, other: StoredStudy, language: Language
) -> Report:
    """ISO 12307-1, 10.3, from two uncertainty studies that took the same bushes in one order."""
    _ = language.text
    limit = _comparability_limit(store, one)
    finished = all(x.result and x.study.kind is StudyKind.UNCERTAINTY for x in (one, other))
    alike = one.study.job.recipe.id == other.study.job.recipe.id
    if one.study.id == other.study.id or not (finished and alike):
        raise InputError(say("other_recipe", "Choose two finished studies of the same bushes."))
    first, second = (series_of(each.study, store.studies.values(each))[0] for each in (one, other))
    facts = {
        _("Recipe"): one.study.job.recipe.id,
        _("First series"): f"{one.station}, {one.study.job.lot}",
        _("Second series"): f"{other.station}, {other.study.job.lot}",
    }
    return rig_form("comparability", first, second, limit, facts, language)


def _comparability_limit(store: Store, stored: StoredStudy) -> Decimal:
    limits = current_setup(store, stored.study.job.recipe.id, stored.station).plan.rig_limits
    if limits is None or limits.comparability_mm is None:
        raise InputError(
            say(
                "limit_unagreed",
                "Above 150 mm the limit is by agreement. State {key} under [drawing].",
                key="comparability_limit_mm",
            )
        )
    return limits.comparability_mm

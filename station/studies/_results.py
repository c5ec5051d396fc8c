"""What a finished study shows. One of the rig follows ISO 12307-1, clause 10."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import ROUND_CEILING, Decimal
from statistics import mean, variance

from station.model import Study, StudyKind, StudyResult
from station.standards import TENTH_MICROMETRE, iso12307, round_to

Values = Sequence[Decimal | None]


def series_of(study: Study, values: Values) -> tuple[Values, Values]:
    """The first and second series by bush, from the values by slot."""
    both = [*study.first, *values]
    return both[: iso12307.STUDY_BUSHES], both[iso12307.STUDY_BUSHES :]


def conclude(study: Study, values: Sequence[Decimal]) -> StudyResult | None:
    """The result of a study of the rig. Other studies have no limit, and give None."""
    limit = study.limit_mm
    if limit is None:
        return None
    first, second = ([v for v in series if v is not None] for series in series_of(study, values))
    if study.kind is StudyKind.UNCERTAINTY:
        exact = iso12307.uncertainty(first, second)
        passed = iso12307.uncertainty_passes(exact, limit)
    else:
        exact = iso12307.comparability(first, second)
        passed = iso12307.comparability_passes(exact, limit)
    # Upward, since u may become a guard band.
    return StudyResult(value_mm=round_to(exact, TENTH_MICROMETRE, ROUND_CEILING), passed=passed)


def scatter_of(study: Study, values: Sequence[Decimal]) -> Decimal:
    """The deviation of one part's values in a gauge study, whoever measured it."""
    by_part = defaultdict(list)
    for slot, value in zip(study.slots, values, strict=True):
        by_part[slot.part].append(value)
    sigma = Decimal(mean(map(variance, by_part.values()))).sqrt()
    return round_to(sigma, TENTH_MICROMETRE / 10, ROUND_CEILING)

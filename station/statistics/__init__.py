"""Statistics without I/O. Begin at `location_chart`, `capability`, `gauge_rr` or `type1`."""

from station.statistics._anova import Design, Source
from station.statistics._box import Box, box
from station.statistics._capability import ENOUGH_VALUES, Capability, Caveat, Index, capability
from station.statistics._conformance import conformance, guard_band
from station.statistics._constants import Spread, factors
from station.statistics._control import Point, is_stable, location_chart, p_chart, spread_chart
from station.statistics._gauge_rr import (
    GOOD_PERCENT,
    LEAST_CATEGORIES,
    LEAST_PARTS,
    LEAST_REPEATS,
    WORST_PERCENT,
    Acceptance,
    GaugeRR,
    gauge_rr,
)
from station.statistics._normality import Normality
from station.statistics._percentiles import LEAST_TO_FIT, Family, Percentiles, percentiles
from station.statistics._problems import Problem, StatisticsError
from station.statistics._rules import LONGEST_PATTERN, beyond_limits, broken_rules
from station.statistics._sample import resolution
from station.statistics._sigma import (
    Baseline,
    Estimator,
    Groups,
    Share,
    estimate,
    moving_share,
    subgroups_share,
)
from station.statistics._student import student_t
from station.statistics._type1 import CAPABLE_GAUGE, ENOUGH_REPEATS, Type1, type1

__all__ = [
    "CAPABLE_GAUGE",
    "ENOUGH_REPEATS",
    "ENOUGH_VALUES",
    "GOOD_PERCENT",
    "LEAST_CATEGORIES",
    "LEAST_PARTS",
    "LEAST_REPEATS",
    "LEAST_TO_FIT",
    "LONGEST_PATTERN",
    "WORST_PERCENT",
    "Acceptance",
    "Baseline",
    "Box",
    "Capability",
    "Caveat",
    "Design",
    "Estimator",
    "Family",
    "GaugeRR",
    "Groups",
    "Index",
    "Normality",
    "Percentiles",
    "Point",
    "Problem",
    "Share",
    "Source",
    "Spread",
    "StatisticsError",
    "Type1",
    "beyond_limits",
    "box",
    "broken_rules",
    "capability",
    "conformance",
    "estimate",
    "factors",
    "gauge_rr",
    "guard_band",
    "is_stable",
    "location_chart",
    "moving_share",
    "p_chart",
    "percentiles",
    "resolution",
    "spread_chart",
    "student_t",
    "subgroups_share",
    "type1",
]

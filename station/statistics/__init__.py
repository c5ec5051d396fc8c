"""Statistics without I/O. Begin at `location_chart`, `capability`, `gauge_rr` or `type1`."""

from station.statistics._anova import Design, Source
from station.statistics._attribute import (
    ENOUGH_JUDGED_PARTS,
    LEAST_EFFECTIVENESS,
    LEAST_KAPPA,
    MOST_FALSE_ALARMS,
    MOST_MISSES,
    Agreement,
    agreement,
)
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
from station.statistics._linearity import ENOUGH_READINGS, ENOUGH_REFERENCES, Linearity, linearity
from station.statistics._percentiles import LEAST_TO_FIT, Family, Percentiles, percentiles
from station.statistics._problems import Problem, StatisticsError
from station.statistics._rules import LONGEST_PATTERN, beyond_limits, broken_rules
from station.statistics._sample import resolution
from station.statistics._sigma import (
    Baseline,
    Estimator,
    Groups,
    estimate,
    moving_share,
    subgroups_share,
)
from station.statistics._stability import ENOUGH_FOR_STABILITY, Stability, stability
from station.statistics._student import student_t
from station.statistics._type1 import CAPABLE_GAUGE, COARSEST_STEP, ENOUGH_REPEATS, Type1, type1

__all__ = [
    "CAPABLE_GAUGE",
    "COARSEST_STEP",
    "ENOUGH_FOR_STABILITY",
    "ENOUGH_JUDGED_PARTS",
    "ENOUGH_READINGS",
    "ENOUGH_REFERENCES",
    "ENOUGH_REPEATS",
    "ENOUGH_VALUES",
    "GOOD_PERCENT",
    "LEAST_CATEGORIES",
    "LEAST_EFFECTIVENESS",
    "LEAST_KAPPA",
    "LEAST_PARTS",
    "LEAST_REPEATS",
    "LEAST_TO_FIT",
    "LONGEST_PATTERN",
    "MOST_FALSE_ALARMS",
    "MOST_MISSES",
    "WORST_PERCENT",
    "Acceptance",
    "Agreement",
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
    "Linearity",
    "Percentiles",
    "Point",
    "Problem",
    "Source",
    "Spread",
    "Stability",
    "StatisticsError",
    "Type1",
    "agreement",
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
    "linearity",
    "location_chart",
    "moving_share",
    "p_chart",
    "percentiles",
    "resolution",
    "spread_chart",
    "stability",
    "student_t",
    "subgroups_share",
    "type1",
]

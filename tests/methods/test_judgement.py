"""The zero is 1.000 and C is -0.001, so a reading r stands for Δz = r - 1.001."""

from decimal import Decimal

import pytest

from station.judgement import assess
from station.methods import set_up
from station.model import Kind, Rules, Temperatures
from tests.support.evidence import as_the_bench_would, cycle, take
from tests.support.examples import codes, recipe, tooling


def verdict(*takes, rules=None, **changes):
    setup = set_up(recipe(), tooling(), Rules(**rules or {}))
    begun = cycle(**changes)
    return assess(setup, begun, as_the_bench_would(setup, begun, takes)).verdict


@pytest.mark.parametrize(
    ("reading", "delta_z", "diameter", "reasons"),
    [
        ("1.002", "0.001", "34.0856", ["above_upper_limit"]),
        ("1.001", "0.000", "34.0850", []),
        ("0.936", "-0.065", "34.0436", []),
        ("0.935", "-0.066", "34.0430", ["below_lower_limit"]),
    ],
)
def test_the_limits_are_included(reading, delta_z, diameter, reasons):
    found = verdict(take(reading))
    assert [str(each.value) for each in found.characteristics] == [delta_z, diameter]
    assert (found.outcome, codes(found.reasons)) == ("fail" if reasons else "pass", reasons)


def test_a_pass_below_the_drawings_diameter_says_why():
    [note] = verdict(take("0.936")).notes
    assert "34.0436" in str(note)
    assert verdict(take("0.970")).notes == ()


def steady_but(force):
    return ["9500"] * 3 + [force] + ["9500"] * 2


@pytest.mark.parametrize(
    ("stroke", "reason"),
    [
        ({"forces": steady_but("9571.25")}, None),
        ({"forces": steady_but("9571.3")}, "load_out_of_band"),
        ({"forces": steady_but("9428.75")}, None),
        ({"forces": steady_but("9428.7")}, "load_out_of_band"),
        ({"forces": ["9500"] * 5}, "load_out_of_band"),  # No sample after the last reading.
        ({"peak": "10450"}, None),
        ({"peak": "10450.1"}, "peak_load"),
        ({"speed": "12"}, None),
        ({"speed": "12.01"}, "speed_out_of_band"),
        ({"speed": "8"}, None),
        ({"speed": "7.99"}, "speed_out_of_band"),
        ({"held": ["0.980", "0.971", "0.970", "0.970", "0.970", "0.970"]}, None),
        ({"held": ["0.972", "0.971", "0.970", "0.970", "0.970"]}, "not_settled"),
        ({"held": ["0.970"] * 4}, "not_settled"),
        ({"held": [None] * 5}, "indicator_range"),
        ({"held": "1.501"}, "indicator_range"),
        ({"held": "0.499"}, "empty_block"),
        ({"before": [None], "after": [None]}, None),
        ({"before": ["0.970"]}, "indicator_frozen"),
        ({"after": ["0.971"]}, "indicator_frozen"),
        ({"after": []}, "indicator_frozen"),
        ({"before": ["-2"], "after": ["-2"]}, "indicator_reversed"),
        ({"before": [None, "0.5"], "after": [None]}, "indicator_reversed"),
        ({"step": "0.01"}, "indicator_resolution"),
    ],
)
def test_conditions_of_the_stroke(stroke, reason):
    found = verdict(take(**stroke))
    assert (found.outcome, codes(found.reasons)) == (
        ("invalid", [reason]) if reason else ("pass", [])
    )
    assert bool(found.characteristics) == (reason is None)


def test_settings_may_lower_the_bottom_speed_but_not_raise_it():
    assert verdict(take(speed="3"), rules={"slowest_mm_s": 2}).outcome == "pass"
    assert verdict(take(speed="9"), rules={"slowest_mm_s": 11}).outcome == "pass"


def test_the_ram_can_vouch_for_the_indicator():
    rules = {"ram_agreement_mm": "0.01"}
    assert verdict(take(ram="5.030"), rules=rules).outcome == "pass"
    assert codes(verdict(take(ram="4.970"), rules=rules).reasons) == ["ram_disagrees"]


@pytest.mark.parametrize(
    ("block", "part", "age_s", "reasons"),
    [
        ("20", "21", 7200, []),
        ("25", "24", 0, []),
        ("19.9", "20", 0, ["temperature_range"]),
        ("25", "25.1", 0, ["temperature_range"]),
        ("21", "22.1", 0, ["temperature_difference"]),
        ("21", "21", 7201, ["temperatures_stale"]),
    ],
)
def test_temperatures(block, part, age_s, reasons):
    taken = Temperatures(block_c=block, part_c=part, age_s=age_s)
    assert codes(verdict(take(), temperatures=taken).reasons) == reasons


def test_what_was_never_taken_cannot_pass():
    assert codes(verdict().reasons) == ["not_taken"]
    assert codes(verdict(take(), zero=None).reasons) == ["not_taken"]
    assert codes(verdict(take(), take(), kind=Kind.ZERO).reasons) == ["not_taken"]


def test_only_a_first_part_is_taken_for_the_mandrel():
    assert verdict(take("1.000"), first_after_zero=True).flags == ("like_mandrel",)
    assert verdict(take("0.998"), first_after_zero=True).flags == ()
    assert verdict(take("1.000")).flags == ()


def test_the_strokes_of_a_zero_must_agree():
    good = verdict(*map(take, ("1.001", "0.999", "1.000")), kind=Kind.ZERO, zero=None)
    assert good.zero.readings == {"main": Decimal("1.000")}
    bad = verdict(*map(take, ("1.002", "0.999", "1.000")), kind=Kind.ZERO, zero=None)
    assert (codes(bad.reasons), bad.zero) == (["zero_strokes_disagree"], None)


@pytest.mark.parametrize(
    ("reading", "drifted"), [("1.002", False), ("1.003", True), ("0.998", False), ("0.997", True)]
)
def test_a_zero_checks_the_one_before(reading, drifted):
    found = verdict(*[take(reading)] * 3, kind=Kind.ZERO, unbroken=True)
    assert (found.outcome, found.flags) == ("pass", ("drifted",) if drifted else ())

"""The physics and the controller, on a clock that the test holds."""

import math
from random import Random

import pytest

from simulators import Block, Bush, Mandrel, Quirks, State
from simulators._frames._controller import Controller, Response, Trip
from simulators._physics._indicator import Indicator
from simulators._physics._pieces import Fixture

BLOCK = Block(34.072)
BUSH = Bush(34.085, 30, 1.55, 0.45, "steel-copper")  # ISO 3547-2's example, at its upper limit


def loading(load_n=9500, watchdog_s=60, block=BLOCK, speedup=1, **quirks):
    controller = Controller(100_000, speedup, Random(0))
    controller.ram.fixture = Fixture(block, BUSH)
    controller.ram.quirks = Quirks(**quirks)
    assert controller.load(load_n, 10, watchdog_s) is Response.ACCEPTED
    return controller


@pytest.mark.parametrize(
    ("diameter", "factor", "reduction"),
    [(5, 1500, 0.003), (10, 3000, 0.006), (34, 6000, 0.013), (120, 12000, 0.025)],
)
@pytest.mark.parametrize(
    ("material", "steel", "section"),
    [("steel-tin", 1, 10), ("steel-aluminium", 1, 12), ("steel-copper", 1, 13), ("copper", 0, 3)],
)
def test_the_checking_load_gives_the_standards_elastic_reduction(
    diameter, factor, reduction, material, steel, section
):
    fixture = Fixture(Block(diameter), Bush(diameter, 10, steel, 0.6, material))
    closed_by = fixture.gap_mm() - fixture.gap_mm(factor * section / diameter, held_s=1)
    assert closed_by * 2 / math.pi == pytest.approx(reduction, abs=0.0006)


def test_the_mandrel_stands_at_the_standards_correction_from_a_nominal_bush():
    block = Block(20.052)
    mandrel = Fixture(block, Mandrel(20.048)).gap_mm(5000, 1)
    bush = Fixture(block, Bush(20.062, 20, 1, 0, "steel")).gap_mm()
    assert round(mandrel - bush, 3) == -0.020


def test_an_empty_block_closes_and_a_warm_piece_opens_it():
    assert Fixture(BLOCK).gap_mm(9500, 1) == 0
    assert Fixture(Block(100), Mandrel(100), part_c=30).gap_mm() == pytest.approx(1.0115)
    assert Fixture(Block(100), Mandrel(100), 30, 30).gap_mm() == pytest.approx(1)


def test_a_bush_creeps_by_two_micrometres():
    fixture = Fixture(BLOCK, BUSH)
    assert fixture.gap_mm(9500, 0) - fixture.gap_mm(9500, 1) == pytest.approx(0.002)


def test_impossible_input_is_refused_by_name():
    with pytest.raises(ValueError, match="wood"):
        Bush(20, 20, 1, 0, "wood")
    with pytest.raises(ValueError, match="speed_factor"):
        Quirks(speed_factor=-1)


def test_a_stroke_passes_through_every_state_and_keeps_its_peaks():
    controller = loading()
    for now, state in [(0.45, State.APPROACHING), (0.55, State.BUILDING), (0.7, State.HOLDING)]:
        controller.advance(now)
        assert controller.state is state
    controller.release()
    for now, state in [(0.8, State.RELEASING), (0.9, State.OPEN)]:
        controller.advance(now)
        assert (controller.state, controller.ram.force_n) == (state, 0)
    assert (controller.ram.peak_n, controller.ram.top_speed_mm_s) == (9595, 10)
    controller.load(100, 5, 1)
    assert (controller.ram.peak_n, controller.ram.top_speed_mm_s) == (0, 0)


@pytest.mark.parametrize("end", [0.3, 0.55, 0.63, 0.7, 1.01, 1.1, 2])
@pytest.mark.parametrize("overshoot", [0.01, 20])
def test_the_time_step_makes_no_difference(end, overshoot):
    leap, steps = (loading(watchdog_s=1, overshoot=overshoot) for _ in range(2))
    leap.advance(end)
    for step in range(1, 998):
        steps.advance(end * step / 997)
    assert (leap.state, leap.fault) == (steps.state, steps.fault)
    for name in ("gap_mm", "force_n", "peak_n"):
        assert getattr(leap.ram, name) == pytest.approx(getattr(steps.ram, name), abs=1e-6)


def test_the_watchdog_keeps_wall_time_and_is_held_off_by_heartbeats():
    controller = loading(watchdog_s=1, speedup=1000)
    controller.advance(0.9)
    controller.feed_watchdog()
    controller.advance(1.8)
    assert controller.state is State.HOLDING
    controller.advance(2)
    assert (controller.state, controller.fault) == (State.FAULT, Trip.WATCHDOG)


@pytest.mark.parametrize(
    ("setup", "fault"),
    [({"load_n": 100_000, "overshoot": 0.2}, Trip.OVERLOAD), ({"block": None}, Trip.NO_CONTACT)],
)
def test_a_stroke_that_goes_wrong_ends_unloaded_in_a_fault(setup, fault):
    controller = loading(**setup)
    controller.advance(2)
    assert (controller.state, controller.fault, controller.ram.force_n) == (State.FAULT, fault, 0)


def test_the_indicator_saturates_drifts_reverses_and_freezes():
    indicator = Indicator(Random(0))

    def read(gap, **quirks):
        return indicator.read_mm(gap, Quirks(noise_mm=0, **quirks))

    zero = read(0)
    assert read(5) == read(6) > zero + 3
    assert read(1, drift_mm=0.004) == pytest.approx(zero + 1.004)
    assert read(1, reversed=True) == pytest.approx(zero - 1)
    assert read(2, frozen=True) == pytest.approx(zero - 1)

"""One gauge may have two names, for two methods. One stroke must not read it as two."""

from dataclasses import replace
from decimal import Decimal

from drivers import IndicatorSettings
from station.bench import Wiring
from station.bench._devices._rig import Rig
from station.bench._wake import Signal
from station.methods import set_up
from station.model import Read
from tests.support import examples


def test_one_gauge_under_two_names_cannot_read_both_faces():
    gauge = IndicatorSettings(protocol="mitutoyo-mux", port="socket://127.0.0.1:1")
    reads = tuple(Read(name, Decimal("0.001"), Decimal(1), name) for name in ("left", "right"))
    part = set_up(examples.recipe()).plan.part
    step = replace(part.steps[0], reads=reads)

    def codes(right):
        rig = Rig(Wiring(indicators={"left": gauge, "right": right}), Signal())
        return [each.code for each in rig.lacks(replace(part, steps=(step,)))]

    assert "same_gauge" in codes(gauge)
    assert "same_gauge" not in codes(gauge.model_copy(update={"channel": 2}))

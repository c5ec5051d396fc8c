"""QA's mistakes, and what QA learns too late."""

from simulators.people._script import Script
from simulators.people._shop import Condition
from simulators.people.acts import (
    Act,
    Become,
    Calibrate,
    CalibrateSensor,
    Choose,
    Decide,
    Draw,
    FlatBattery,
    Forward,
    Hold,
    Overrule,
    Recall,
    Restart,
    Review,
    Revise,
    Study,
)

_NEW_TOOLING = {"bore_mm": Condition.bore_mm, "mandrel_mm": Condition.mandrel_mm}
_MISREADINGS = (
    ({"delta_z_lower_mm": -0.65}, 0.02),
    ({"delta_z_lower_mm": 0, "delta_z_upper_mm": 0.065}, -0.02),
    ({"block_diameter_mm": 34.085}, -0.02),
    ({"elastic_reduction_mm": 0.003}, -0.015),
    ({"correction_mm": -0.02}, -0.02),
    ({"checking_load_n": 9.5}, 0.02),
)


def block_worn(script: Script) -> None:
    _wear(script, {"bore_mm": 34.090}, -0.009, Calibrate())
    script.finally_(*script.maybe(Recall(), Calibrate()))


def block_worn_and_recalled(script: Script) -> None:
    _wear(script, {"bore_mm": 34.090}, -0.009, Recall())


def worn_under_a_wrong_clock(script: Script) -> None:
    block_worn_and_recalled(script)
    script.before(script.choice, FlatBattery())


def force_sensor_reads_low(script: Script) -> None:
    """Only the bushes show it, by yielding more; its next calibration finds it."""
    script.hidden_by(-0.006)
    script.before(script.choice, CalibrateSensor(), Restart(), Become({"force_scale": 0.77}))
    found = CalibrateSensor() if script.toss() else Recall(sensor=True)
    script.finally_(*script.maybe(Review()), found, Become({"force_scale": 1}))
    script.finally_(CalibrateSensor(as_found=False))


def drawing_misread(script: Script) -> None:
    """A misreading is the typed values, and how much too large they make a bush seem."""
    stated, error_mm = script.chance.choice(_MISREADINGS)
    script.hidden_by(error_mm)
    script.before(script.choice, Draw(stated))


def study_limit_loosened(script: Script) -> None:
    rig_out_of_order(script)
    script.before(script.choice, Draw({"uncertainty_limit_mm": 0.05}))


def tooling_has_other_sizes(script: Script) -> None:
    _wear(script, {"mandrel_mm": 34.067}, 0.003, Calibrate())


def _wear(script: Script, sizes: dict[str, float], error_mm: float, found_by: Act) -> None:
    """Wear is slow, so no check of the zero sees it: here it comes overnight."""
    script.hidden_by(error_mm)
    script.before(script.choice, Calibrate(), Restart(), Become(sizes))
    script.finally_(*script.maybe(Review()), found_by, Become(_NEW_TOOLING), Calibrate())


def rig_out_of_order(script: Script) -> None:
    script.hidden_by(0.007)
    script.before(script.choice, Become({"rig_mm": 0.007}))
    script.finally_(*script.maybe(Review()), Study(), Become({"rig_mm": 0}), Study())


def limit_mistyped(script: Script) -> None:
    bad, lot = script.hidden_by(0.02), script.lot
    script.before(script.choice, Revise(too_low_mm=0.02))
    if script.toss():
        script.after(bad, Revise(), *script.maybe(Choose(lot.name, lot.quantity)))
    else:
        script.finally_(*script.maybe(Review()), Revise())


def fails_voided(script: Script) -> None:
    script.before(script.top_up, Decide("void", [script.bad().bush, script.bad().bush]))


def fails_conceded(script: Script) -> None:
    script.after(script.close, Decide("concession", [script.bad().bush, script.bad().bush]))


def sent_back_in_mid_lot(script: Script) -> None:
    bad = script.bad()
    script.after(bad, Decide("remeasure", [bad.bush]))


def sent_back_on_old_news(script: Script) -> None:
    """The plant has yet to hear that the bench went on, and closed the lot."""
    bad = script.bad()
    script.after(bad, Forward())
    script.after(script.close, Decide("remeasure", [bad.bush], current=False))


def decision_reversed(script: Script) -> None:
    bush = script.bad().bush
    script.after(script.close, Decide("concession", [bush]), Decide("reject", [bush]))


def colleague_overruled(script: Script) -> None:
    script.after(script.close, Overrule(script.bad().bush))


def released_too_soon(script: Script) -> None:
    script.finally_(Review(), Hold(), Decide("reject", [script.good().bush]))

"""QA's mistakes, and what QA learns too late."""

from simulators.people._script import Script
from simulators.people._shop import Condition
from simulators.people.acts import (
    Act,
    Become,
    Calibrate,
    Choose,
    Decide,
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


def block_worn(script: Script) -> None:
    _wear(script, {"bore_mm": 34.090}, -0.009, Calibrate())
    script.finally_(*script.maybe(Recall(), Calibrate()))


def block_worn_and_recalled(script: Script) -> None:
    _wear(script, {"bore_mm": 34.090}, -0.009, Recall())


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

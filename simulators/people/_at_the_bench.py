"""The operator's mistakes."""

from simulators.people._lots import CENTRE_MM, LOWER_MM, UPPER_MM
from simulators.people._script import Script
from simulators.people.acts import (
    Become,
    Choose,
    Correct,
    Decide,
    End,
    FalseStart,
    FreezeChart,
    Measure,
    Night,
    Restart,
    Review,
    Sleep,
    Slip,
    Zero,
)

SHORTEST_RUN = 12


def dirt_on_the_mandrel(script: Script) -> None:
    """The dirt may stay through one check of the zero before it is wiped off."""
    dirt = script.chance.uniform(0.005, 0.03)
    bad = script.hidden_by(-dirt)
    script.before(bad, Become({"dirt_mm": dirt}), Zero())
    script.after(bad, *script.maybe(Zero()))
    script.before(script.end, Become({"dirt_mm": 0}), Zero())


def dirt_from_the_start(script: Script) -> None:
    script.after(script.hidden_by(-0.02), Zero())
    script.before(script.choice, Restart(), Become({"dirt_mm": 0.02}))
    script.before(script.end, Become({"dirt_mm": 0}), Zero())


def dirt_until_the_next_lot(script: Script) -> None:
    script.hidden_by(-0.02)
    script.before(script.choice, Restart(), Become({"dirt_mm": 0.02}))
    script.finally_(Review(), Become({"dirt_mm": 0}), FalseStart())


def dirt_that_stays(script: Script) -> None:
    """It comes in mid-lot, and the closing check agrees with it."""
    dirt = script.chance.choice([0.008, 0.02])
    script.before(script.hidden_by(-dirt), Zero(), Become({"dirt_mm": dirt}), Zero())
    script.finally_(Restart(), Become({"dirt_mm": 0}))


def dirt_that_gathers(script: Script) -> None:
    """Too slowly for any one check to show it."""
    bad = script.hidden_by(-0.0077)
    script.before(bad, Zero())
    for step in range(1, 8):
        script.before(bad, Become({"dirt_mm": 0.0011 * step}), Zero())
    script.finally_(Restart(), Become({"dirt_mm": 0}))


def dirt_all_day(script: Script) -> None:
    """It comes while the indicator is off, and stays to the end of the lot."""
    dirt = script.chance.uniform(0.01, 0.03)
    script.hidden_by(-dirt)
    script.before(script.choice, Night(script.chance.uniform(-1, 1)), Become({"dirt_mm": dirt}))
    script.finally_(Restart(), Become({"dirt_mm": 0}))


def bush_in_the_mandrels_box(script: Script) -> None:
    """The bush is used for both zeros, after a night in which the origin may have changed."""
    size = script.chance.choice([-1, 1]) * script.chance.uniform(0.005, 0.05)
    script.hidden_by(-size)
    night = script.chance.choice([Restart(), Night(script.chance.uniform(-1, 1))])
    script.before(script.choice, night, Become({"stand_in_mm": size}))
    script.finally_(Restart(), Become({"stand_in_mm": 0}))


def dirt_at_the_closing_check(script: Script) -> None:
    script.before(script.end, Become({"dirt_mm": 0.01}))
    script.after(script.end, Become({"dirt_mm": 0}))


def zero_on_a_bush(script: Script) -> None:
    bad = script.hidden_by(-CENTRE_MM)
    script.before(bad, Zero(script.other_than(bad)))
    script.before(script.end, Zero())


def zero_on_two_bushes(script: Script) -> None:
    """The operator sees that it is wrong, takes the next bush, and only then the mandrel."""
    first, second = script.claim(CENTRE_MM - 0.005), script.claim(CENTRE_MM + 0.005)
    script.after(script.choice, Zero(first.bush), Zero(second.bush), Zero())


def indicator_knocked(script: Script) -> None:
    slip = script.chance.choice([-1, 1]) * script.chance.uniform(0.005, 0.03)
    script.before(script.hidden_by(slip), Slip(slip))


def asleep_overnight(script: Script) -> None:
    cooled = script.chance.choice([-1, 1]) * script.chance.uniform(0.005, 0.03)
    script.before(script.hidden_by(cooled), Sleep(cooled))


def ended_unchecked(script: Script) -> None:
    indicator_knocked(script)
    script.end.unchecked = True
    script.finally_(*script.maybe(Restart()))


def closed_with_the_job_running(script: Script) -> None:
    script.acts.remove(script.end)


def mandrel_left_in(script: Script) -> None:
    script.bad().inside = "mandrel"


def bush_left_in(script: Script) -> None:
    first = script.chance.randint(0, len(script.measures) - SHORTEST_RUN)
    stuck, *others = script.measures[first : first + script.chance.randint(SHORTEST_RUN, 30)]
    stuck.bush.delta_z_mm = CENTRE_MM
    script.chance.choice(others).bush.delta_z_mm = UPPER_MM + 0.02
    for measure in others:
        measure.inside = stuck.bush


def passed_with_another_bush(script: Script) -> None:
    bad = script.bad()
    serial = bad.serial or ""
    typed = [serial, serial.lower(), serial.replace("A", "A "), serial.replace("A", "А")]
    script.after(bad, Measure(bad.bush, script.chance.choice(typed), script.other_than(bad)))


def passed_under_a_like_serial(script: Script) -> None:
    bad = script.bad()
    slip = script.chance.choice([("0", "O"), ("A0", "A"), ("A", "A-")])
    typed = Measure(bad.bush, (bad.serial or "").replace(*slip), script.other_than(bad))
    script.chance.choice([script.after, script.before])(bad, typed)


def passed_with_no_serial(script: Script) -> None:
    bad = script.bad()
    script.after(bad, Measure(bad.bush, None, script.other_than(bad)))


def passed_by_a_looser_recipe(script: Script) -> None:
    bad, lot = script.claim(LOWER_MM - 0.01), script.lot
    again = Measure(bad.bush, bad.serial, bad.bush)
    script.after(script.end, Choose(lot.name, lot.quantity, loose=True), again, End())


def serial_not_changed(script: Script) -> None:
    """The next bush goes in under the last one's number."""
    first = script.good()
    second = script.chance.choice([script.good, script.bad])()
    script.acts.remove(second)
    script.after(first, Measure(first.bush, first.serial, second.bush))


def measured_twice(script: Script) -> None:
    first = script.claim()
    script.after(first, Measure(first.bush, first.serial, first.bush))


def bush_skipped(script: Script) -> None:
    script.bad().inside = "nothing"


def stopped_short(script: Script) -> None:
    script.acts.remove(script.bad())
    script.acts.remove(script.top_up)


def far_too_large(script: Script) -> None:
    script.claim(script.chance.uniform(0.55, 0.9))


def far_too_small(script: Script) -> None:
    script.claim(-script.chance.uniform(0.55, 0.9))


def empty_stroke(script: Script) -> None:
    meant = script.claim()
    script.before(meant, Measure(meant.bush, meant.serial, "nothing"))


def spoilt_stroke_repeated(script: Script) -> None:
    meant = script.claim()
    script.before(meant, Measure(meant.bush, meant.serial, meant.bush, "spoilt"))


def spoilt_stroke_not_repeated(script: Script) -> None:
    script.bad().stroke = "spoilt"


def crushed_and_measured_again(script: Script) -> None:
    meant = script.good()
    script.before(meant, Measure(meant.bush, meant.serial, meant.bush, "overload"))


def old_request_key(script: Script) -> None:
    script.bad().request = "old key"


def alarm_ignored(script: Script) -> None:
    script.before(script.choice, FreezeChart())
    script.bad()
    script.ignores_alarms = True


def sent_back_and_forgotten(script: Script) -> None:
    script.after(script.close, Decide("remeasure", [script.bad().bush, script.claim().bush]))
    script.forgets_sent_back = True


def name_mistyped(script: Script) -> None:
    script.choice.name += "x"
    if script.toss():
        script.before(script.end, Correct(script.choice.name))
    else:
        script.finally_(*script.maybe(Review()), Correct(script.choice.name))


def name_mistyped_after_a_break(script: Script) -> None:
    typed = Choose(script.lot.name + "x", script.lot.quantity)
    script.before(script.anywhere(), *script.maybe(End()), typed)
    script.before(script.top_up, Correct(typed.name))


def quantity_mistyped(script: Script) -> None:
    script.choice.quantity = len(script.lot.bushes) // 2
    script.finally_(*script.maybe(Review()), Correct(script.lot.name))

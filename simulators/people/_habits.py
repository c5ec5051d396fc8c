"""What happens on an ordinary day. None of it is a mistake, or may give a finding."""

from simulators.people._script import Script
from simulators.people.acts import Calibrate, Choose, End, Night, Remount, Restart, Revise, Zero


def extra_check(script: Script) -> None:
    script.before(script.anywhere(), Zero())


def restart(script: Script) -> None:
    script.before(script.anywhere(), Restart())


def night(script: Script) -> None:
    script.before(script.anywhere(), Night(script.chance.uniform(-1, 1)))


def tooling_remounted(script: Script) -> None:
    script.before(script.choice, Remount(script.chance.uniform(-0.1, 0.1)))


def break_(script: Script) -> None:
    script.before(script.anywhere(), End(), Choose(script.choice.name, None))


def request_sent_twice(script: Script) -> None:
    script.anywhere().request = "sent twice"


def bad_bushes(script: Script) -> None:
    script.bad()
    script.bad()


def good_calibration(script: Script) -> None:
    script.before(script.anywhere(), Calibrate())


def recipe_renamed(script: Script) -> None:
    script.before(script.anywhere(), Revise())

"""Presses that run under a control plan, and a clock that can be put forward."""

from contextlib import contextmanager
from datetime import datetime, timedelta
from unittest.mock import patch

from tests.campaign.computer import sleeper

PLAN = {"first_off": 3, "patrol": 5, "every_minutes": 60, "last_off": 1}


@contextmanager
def hastened_clock():
    """Gives a function that lets so many minutes pass, on the wall and for the age of a zero."""
    passed = []

    class Later(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(minutes=sum(passed))

    with patch("station.model._values.datetime", Later), sleeper() as sleep:

        def wait(minutes):
            passed.append(minutes)
            sleep(minutes / 60)

        yield wait

"""Limits on the size of any input, from a file or the API. They are checked before any work."""

import math
from decimal import Decimal

from station.model._message import InputError, Message, say
from station.model._values import printable

DEEPEST, MOST_VALUES, MOST_DIGITS = 16, 50_000, 40

TOO_DEEP = say(
    "too_deep", "Tables and lists may be nested {most} deep at most. Flatten it.", most=DEEPEST
)
_TOO_MANY = say("too_many", "This holds over {most} values. Split it.", most=MOST_VALUES)
TOO_MANY_DIGITS = say(
    "too_many_digits", "A number may have {most} digits at most. Check it.", most=MOST_DIGITS
)


def require_bounded(content: object) -> None:
    waiting: list[tuple[object, tuple[object, ...]]] = [(content, ())]
    count = 0
    while waiting:
        value, path = waiting.pop()
        if isinstance(value, dict | list | tuple):
            count += len(value)
            if count > MOST_VALUES:
                raise InputError(_TOO_MANY)
            if len(path) >= DEEPEST:
                raise _at(TOO_DEEP, path[:1])
            members = value.items() if isinstance(value, dict) else enumerate(value)
            waiting += [(member, (*path, key)) for key, member in members]
        elif _is_too_long(value):
            raise _at(TOO_MANY_DIGITS, path)


def _is_too_long(value: object) -> bool:
    """Whether a number has too many digits in full. To write 1e99999999 out would take minutes."""
    if isinstance(value, float) and math.isfinite(value):
        value = Decimal(repr(value))
    if isinstance(value, Decimal) and value.is_finite():
        return max(abs(value.adjusted()), len(value.as_tuple().digits)) > MOST_DIGITS
    return isinstance(value, int) and abs(value) >= 10**MOST_DIGITS


def _at(problem: Message, path: tuple[object, ...]) -> InputError:
    key = printable(".".join(str(step)[:40] for step in path))
    return InputError(problem.at(key) if key else problem)

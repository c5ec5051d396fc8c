"""The chance that a part conforms (JCGM 106), and the guard band that follows from it."""

from statistics import NormalDist

_NORMAL = NormalDist()
_HALVINGS = 50


def conformance(value: float, u: float, lower: float | None, upper: float | None) -> float:
    below_upper = 1.0 if upper is None else _NORMAL.cdf((upper - value) / u)
    return below_upper - (0.0 if lower is None else _NORMAL.cdf((lower - value) / u))


def guard_band(u: float, tolerance: float | None, chance: float) -> float | None:
    """How far inside a limit a value has that chance; None if not even the middle has it."""
    if tolerance is None:
        return _NORMAL.inv_cdf(chance) * u
    near, far = 0.0, tolerance / 2
    if conformance(far, u, 0, tolerance) < chance:
        return None
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        if conformance(middle, u, 0, tolerance) < chance:
            near = middle
        else:
            far = middle
    return far

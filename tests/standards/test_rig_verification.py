from decimal import Decimal as D  # noqa: N817

import pytest

from station.standards import OutOfTableError, iso12307

ZEROS = [D(0)] * 24


@pytest.mark.parametrize(
    ("diameter", "limits"),
    [("80", "0.008 0.003"), ("80.001", "0.010 0.005"), ("150", "0.010 0.005")],
)
def test_table_6(diameter, limits):
    assert iso12307.RIG_LIMITS[D(diameter)] == tuple(map(D, limits.split()))


@pytest.mark.parametrize("diameter", ["0", "150.001"])
def test_outside_table_6(diameter):
    with pytest.raises(OutOfTableError, match="0 to 150 mm"):
        iso12307.RIG_LIMITS[D(diameter)]


def test_differences_keep_their_sign_and_lose_their_mean():
    first = [D(6), D(4)] * 12
    assert float(iso12307.deviation(first, ZEROS)) == pytest.approx((24 / 23) ** 0.5)
    assert float(iso12307.uncertainty(first, ZEROS)) == pytest.approx(4 * (12 / 23) ** 0.5)
    assert iso12307.comparability(ZEROS, first) == 5
    assert iso12307.comparability([D(1), D(-1)] * 12, ZEROS) == 0


def test_uncertainty_on_its_limit_fails():
    # The squares add up to 184 = 23 × 8, so σ² is 8 and u is 8 µm.
    first = [D(um) / 1000 for um in (9, -9, 3, -3, 1, -1, 1, -1, *[0] * 16)]
    assert iso12307.uncertainty(first, ZEROS) == D("0.008")
    assert not iso12307.uncertainty_passes(D("0.008"), D("0.008"))
    assert iso12307.uncertainty_passes(D("0.0079999"), D("0.008"))


def test_comparability_on_its_limit_passes():
    second = [D("0.001"), *ZEROS[1:]]
    assert iso12307.comparability([mm + D("0.003") for mm in second], second) == D("0.003")
    assert iso12307.comparability_passes(D("0.003"), D("0.003"))
    assert not iso12307.comparability_passes(D("0.0030001"), D("0.003"))

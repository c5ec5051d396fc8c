import pytest
from scipy import stats

from station.statistics import student_t


@pytest.mark.parametrize("false_alarms", [0.05, 0.0027, 0.0001])
@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 7, 20, 29])
def test_it_agrees_with_scipy(false_alarms, freedom):
    expected = stats.t.isf(false_alarms / 2, freedom)
    assert student_t(false_alarms, freedom) == pytest.approx(expected, rel=1e-6)

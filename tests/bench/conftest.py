import pytest

from tests.support.simulated_time import real_time, simulated_time  # noqa: F401


@pytest.fixture(autouse=True)
def few_polls(monkeypatch):
    """On simulated time a wait is free, and it is each poll that costs."""
    monkeypatch.setattr("tests.support.wirings.POLL_MS", 20)

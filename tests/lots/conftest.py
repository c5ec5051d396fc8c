import pytest

from station.audit import Audit
from tests.support.office import Office


def audited(store):
    yield Office(store)
    store.evaluations.catch_up()
    assert list(Audit(store).findings()) == []


@pytest.fixture
def office(store):
    """The lot L1 with its first zero. Whatever a test does to it must audit clean."""
    yield from audited(store)


@pytest.fixture
def any_office(any_store):
    yield from audited(any_store)

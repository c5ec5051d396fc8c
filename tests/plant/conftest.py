import pytest

from tests.support import examples
from tests.support.following import Desk, Hands, Works


@pytest.fixture
def plant_url(request):
    """Parametrise it with "postgresql" where the SQL or its locks matter."""
    if getattr(request, "param", None) == "postgresql":
        return request.getfixturevalue("postgres").new_database(migrated=True)
    return "sqlite:///plant.db"


@pytest.fixture
def works(plant_url, tmp_path):
    """A plant that has the worked example. Every journal must pass its audit at the end."""
    with Works(plant_url, tmp_path) as opened:
        opened.plant.documents.add([examples.recipe(), examples.tooling()], "quentin")
        yield opened
        assert opened.audits() == []


@pytest.fixture
def desk(works):
    return Desk(works.plant)


@pytest.fixture
def line(works):
    (line := works.bench()).meet()
    return line


@pytest.fixture
def hands(line):
    return Hands(line.store)

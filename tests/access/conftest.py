import pytest

from simulators import Simulator
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.service import furnish


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    """An administrator's client, on a station that has measured a good part and a bad one."""
    with Simulator(seed=1, speedup=examples.SPEEDUP) as simulator:
        config = furnish(tmp_path_factory.mktemp("station"), simulator)
        with in_process(config, simulator) as client:
            client.make_ready()
            client.record = client.measure()
            client.measure(examples.LARGE)
            yield client


@pytest.fixture
def filled(tmp_path, simulator, database_url):
    with in_process(furnish(tmp_path, simulator, url=database_url), simulator) as api:
        api.make_ready()
        api.record = api.measure(serial="1")
        api.measure()
        yield api

import pytest

from simulators import Simulator
from tests.support import examples
from tests.support.service import furnish, running


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    """An administrator's client, on a station that has measured a good part and a bad one."""
    with Simulator(seed=1, speedup=examples.SPEEDUP) as simulator:
        config = furnish(tmp_path_factory.mktemp("station"), simulator)
        with running(config, simulator) as client:
            client.make_ready()
            client.record = client.measure()
            client.measure(examples.LARGE)
            yield client

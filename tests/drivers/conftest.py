from contextlib import AsyncExitStack

import pytest

from drivers import Devices
from tests.support.simulated_time import real_time, simulated_time  # noqa: F401


@pytest.fixture
async def stack():
    async with AsyncExitStack() as opened:
        yield opened


@pytest.fixture
def serve(stack):
    return lambda peer: stack.enter_async_context(peer.listening())


@pytest.fixture
def wire(stack):
    def devices(frame=None, frame_profile=None, indicators=None, **more):
        made = Devices(frame, frame_profile, indicators or {}, **more)
        stack.push_async_callback(made.close)
        return made

    return devices

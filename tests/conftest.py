import asyncio
import gc
import os
import sys
import tempfile
from pathlib import Path

import pytest
from argon2 import PasswordHasher
from hypothesis import HealthCheck, settings

from simulators import Simulator
from station.runtime.charts_script import ChartsScript
from tests.support import examples, forked, processes
from tests.support.blank import store_in
from tests.support.days import days_on
from tests.support.postgres import Postgres
from tests.support.statements import engine_that_shares
from tests.support.workshop import workshop_on

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# These start first, so that no worker is left alone with one of them at the end.
SLOW_FOLDERS = ("browser", "rigs", "campaign", "access", "plant", "people", "service", "bench")
SLOW_FOLDERS += ("lots", "release", "operations", "store")
# Here each command gets a new interpreter, so that imports and the way out are tested too.
UNFORKED = ("campaign/",)
# Here a station starts its own fork server, since its workers and their ends are what is tested.
OWN_WORKERS = ("service/test_out_of_reach.py",)
# Python collects after 700 new objects, which takes a twentieth of the tests' time.
GC_THRESHOLD = 20_000
# Temporary files go there if it has ample room. Set TMPDIR to have them elsewhere.
MEMORY_DISK, ROOM_NEEDED = "/dev/shm", 4 * 2**30


@pytest.fixture(scope="session", autouse=True)
def quick_passwords():
    """For the accounts that tests make themselves. A station's process hashes in earnest."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("station.store._accounts._accounts._hasher", PasswordHasher(1, 8, 1))
        yield


@pytest.fixture(scope="session", autouse=True)
def shared_statements():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("station.store._sql._database.create_engine", engine_that_shares)
        yield


@pytest.fixture(scope="session", autouse=True)
def shared_templates(tmp_path_factory):
    """Under xdist each worker's folder is in that of the run."""
    ours = tmp_path_factory.getbasetemp()
    folder = (ours.parent if "PYTEST_XDIST_WORKER" in os.environ else ours) / "templates"
    folder.mkdir(exist_ok=True)
    forked.templates = folder
    forked.share_templates(folder)


@pytest.fixture(scope="session")
def missing():
    """For a part that a developer's machine may lack, and CI may not."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/station.db"
    return request.getfixturevalue("postgres").new_database(
        migrated="any_store" in request.fixturenames
    )


@pytest.fixture
def any_store(database_url, tmp_path):
    with store_in(database_url, "bench-1", tmp_path) as opened:
        yield opened


@pytest.fixture
def store(tmp_path):
    with store_in("sqlite:///station.db", "bench-1", tmp_path) as opened:
        yield opened


@pytest.fixture
def simulator():
    with Simulator(seed=1, speedup=examples.SPEEDUP) as running:
        yield running


@pytest.fixture
async def shop(simulator, store):
    """A bench with nothing chosen yet. Fails the test if it leaves a task or a load behind."""
    async with workshop_on(simulator, store) as opened:
        yield opened
    assert not simulator.truth().loaded
    assert asyncio.all_tasks() == {asyncio.current_task()}


@pytest.fixture
async def ready(shop):
    await shop.make_ready()
    return shop


@pytest.fixture
async def days(store):
    async with days_on(store) as opened:
        yield opened


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """A full collection of all that the tests import would outlast a device's timeout."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


def _has_a_memory_disk():
    """A container's is often small, and may not hold programs."""
    if sys.platform != "linux" or not os.access(MEMORY_DISK, os.W_OK):
        return False
    disk = os.statvfs(MEMORY_DISK)
    return disk.f_bavail * disk.f_frsize > ROOM_NEEDED and not disk.f_flag & os.ST_NOEXEC


def pytest_configure(config):
    """The stations of all tests share a cache, which is not the developer's own."""
    os.environ["XDG_CACHE_HOME"] = str(config.rootpath / ".pytest_cache" / "stations")
    # No test cuts the PC's power, and no test's database lives long enough to need a vacuum.
    Postgres.settings = ("fsync=off", "full_page_writes=off", "autovacuum=off")
    # Or each worker rewrites the assertions of every test file at each run.
    sys.dont_write_bytecode = False
    if not hasattr(config, "workerinput"):
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads spin.
        if "TMPDIR" not in os.environ and _has_a_memory_disk():
            folder = Path(MEMORY_DISK, f"gauge-tests-{os.getuid()}")
            folder.mkdir(exist_ok=True)
            os.environ["TMPDIR"] = tempfile.tempdir = str(folder)
        # Or each station begins to make it, until one of them lives long enough.
        asyncio.run(ChartsScript().text())


def pytest_collection_modifyitems(items):
    places = {folder: place for place, folder in enumerate(SLOW_FOLDERS)}
    items.sort(key=lambda item: places.get(item.path.parent.name, len(places)))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    place = f"{item.path.parent.name}/{item.path.name}"
    processes.forking = forked.AVAILABLE and not place.startswith(UNFORKED)
    forked.lending = not place.startswith(OWN_WORKERS)
    gc.set_threshold(GC_THRESHOLD)  # For each test, since a command puts it back.


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    for program in ("Chromium", "PostgreSQL"):
        if unseen := sum(f"{program} was not found" in str(each.longrepr) for each in skipped):
            warning = f"NO {program.upper()}: {unseen} TESTS DID NOT RUN"
            terminalreporter.write_sep("!", warning, red=True, bold=True)

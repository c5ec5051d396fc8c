"""What the station itself spends on a part, beside OpenHTF; and the disk that a record takes."""

import asyncio
import json
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from statistics import median

from benchmarks.figures import Figure
from drivers import FrameFault, FrameSettings, FrameState, FrameStatus, Reading
from station.bench import Bench, State
from station.model import Rules
from station.quality import raise_alarms
from station.store import Store
from tests.support import examples

PARTS, ROUNDS, RECORDS = 500, 7, 20_000


class InstantDevices:
    """A frame and an indicator with no wire and no delay, as OpenHTF's phases have none."""

    frame_settings = FrameSettings(port="tcp://127.0.0.1:1")
    thermometer, io, connections = None, None, 1

    def __init__(self):
        self.frame, self.indicators, self.gap = self, {"main": self}, Decimal("1.000")
        nothing = Decimal(0)
        self._open = self._status = FrameStatus(
            FrameState.OPEN,
            FrameFault.NONE,
            True,
            False,
            nothing,
            nothing,
            nothing,
            nothing,
            0,
            Decimal(10**5),
            True,
        )

    async def status(self):
        return self._status

    async def load(self, force_n, speed_mm_s):
        self._status = replace(
            self._open,
            state=FrameState.HOLDING,
            force_n=force_n,
            peak_force_n=force_n,
            peak_speed_mm_s=speed_mm_s,
        )

    async def release(self):
        self._status = self._open

    async def read(self):
        gap = Decimal("4.000") if self._status is self._open else self.gap
        return Reading(gap, f"01A{gap:+09}\r".encode(), Decimal("0.001"))

    async def beat(self):
        pass

    close = beat


class InstantWiring:
    def __init__(self, devices):
        self.frame, self.indicators, self.devices = devices.frame_settings, {}, lambda: devices

    def is_wired(self, gauge):
        return True


async def instant_parts(store, parts):
    devices = InstantDevices()
    store.documents.add([examples.recipe(), examples.tooling()], "test")
    rules = Rules(settle_ms=0, refresh_ms=0, check_after_parts=10**6)
    async with Bench(store, InstantWiring(devices), rules, raise_alarms) as bench:
        await bench.choose_job(examples.RECIPE_ID, examples.TOOLING_ID, "L1", "olga")
        bench.take_temperatures(Decimal(21), Decimal(21))
        await bench.zero("olga")
        devices.gap = Decimal("0.970")
        for _ in range(parts):
            while bench.view().state is not State.READY:
                await bench.changed.wait(0.01)
            began = time.perf_counter()
            record = await bench.measure("olga")
            yield (time.perf_counter() - began) * 1000
            assert record.verdict.outcome == "pass", record.verdict


def ours(folder):
    async def timed(store):
        return median([taken async for taken in instant_parts(store, PARTS)])

    with Store("sqlite:///station.db", "bench-1", folder) as store:
        return asyncio.run(timed(store))


def with_openhtf(folder):
    """In an environment of its own, since it pins libraries that we use too."""
    subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
    python = folder / "env" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    subprocess.run(
        [python, "-m", "pip", "install", "--quiet", "openhtf==1.6.3"],
        check=True,
        capture_output=True,
    )
    return python


def openhtf(python, folder):
    script = Path(__file__).with_name("openhtf_baseline.py")
    done = subprocess.run(
        [python, "-I", script, folder, str(PARTS)], check=True, capture_output=True, text=True
    )
    return json.loads(done.stdout.splitlines()[-1])


def kilobytes_a_record(file):
    """It has zeros and the checks of presses, beside its parts."""
    with closing(sqlite3.connect(file)) as connection:
        [records] = connection.execute("SELECT count(*) FROM records").fetchone()
    return file.stat().st_size / records / 1000


def measure(run):
    with tempfile.TemporaryDirectory(dir=run.folder) as folder:
        python, rounds = with_openhtf(Path(folder)), []
        for _ in range(ROUNDS):  # In turn, so that the machine's moods hit both alike.
            baseline = openhtf(python, place := Path(tempfile.mkdtemp(dir=folder)))
            rounds.append((ours(place), baseline["ms"]))
    taken, theirs = map(median, zip(*rounds, strict=True))
    yield Figure("Our own time for a part", taken, "ms", theirs, times=0.5)
    size = kilobytes_a_record(run.database(RECORDS) / "station.db")
    yield Figure("Disk for a record on SQLite", size, "kB", baseline["bytes"] / 1000, most=3)

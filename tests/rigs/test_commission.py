"""The acceptance test finds what the simulator was made to have wrong, and nothing else."""

import asyncio
import os
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from decimal import Decimal

import pytest

from simulators import Fault, Grip, Simulator, Wiring
from station.bench import GaveUpError, commission
from station.bench._commission import _safety
from station.methods import set_up
from station.model import Rules
from station.runtime.resources import shipped
from tests.rigs.engineer import Engineer, Guide
from tests.support import examples, processes
from tests.support.forked import Forked
from tests.support.office import text_of
from tests.support.processes import PROGRAM, STDERR, wait_for
from tests.support.rigs import LOAD_N, MANUAL, PATIENT, SPEEDUP, VALVE, wiring_of
from tests.support.service import furnish, running
from tests.support.workshop import until

CONTROLLER = Wiring()
STEP = set_up(examples.recipe()).plan.part.steps[0]
MEASURING = ("feeler", "again?", "force gauge")
SAFETY = ("hold it for", "Ready?")


@pytest.fixture(autouse=True)
def short_watch(monkeypatch):
    """These rigs are hastened. tests/bench/test_full_load.py has the slow gateways."""
    for module in ("_trial", "_measuring"):
        monkeypatch.setattr(f"station.bench._commission.{module}.SLOWEST_REFRESH_MS", 50)


async def commissioned(wiring, prepare=lambda _: None, changes=None, guide=Guide, **person):
    """Gives the checks by their titles."""
    with Simulator(seed=1, speedup=SPEEDUP, wiring=wiring) as simulator:
        simulator.adjust(opening_mm=1.2)
        prepare(simulator)
        engineer, kept = Engineer(simulator, **person), []
        frame = {"watchdog_ms": 500}
        frame |= PATIENT if wiring.rig == "controller" else {"hold_ms": 100}
        wired = wiring_of(simulator, {"frame": frame, "load_cell": PATIENT}, changes or {})
        rules = Rules(settle_ms=20, settle_timeout_ms=1500, stroke_timeout_ms=2000)
        report = await commission(wired, rules, STEP, guide(engineer), kept.append, patience_s=1.5)
        truth = simulator.truth()
    assert (kept, truth.strokes, truth.outputs) == ([report], engineer.agreed, set())
    return {check.title: check for check in report.checks}


async def test_a_stop_while_the_frame_is_looked_for_at_the_end_loses_no_report(monkeypatch):
    load_left_on = _safety.load_left_on

    async def stopped_meanwhile(trial):
        test.cancel()
        return await load_left_on(trial)

    monkeypatch.setattr(_safety, "load_left_on", stopped_meanwhile)
    test = asyncio.create_task(commissioned(MANUAL))
    assert with_result(await test, "passed")


def with_result(checks, result):
    return {title: str(each.advice) for title, each in checks.items() if each.result == result}


@pytest.mark.parametrize("wiring", [CONTROLLER, MANUAL, replace(VALVE, signals=True)])
async def test_a_sound_rig_is_accepted(wiring):
    checks = await commissioned(wiring, reference_n=LOAD_N)
    assert with_result(checks, "failed") == with_result(checks, "not_done") == {}
    assert (
        len(with_result(checks, "passed"))
        >= {"controller": 11, "manual": 6, "valve": 14}[wiring.rig]
    )


@pytest.mark.parametrize(
    ("wiring", "quirks", "title", "advice"),
    [
        (CONTROLLER, {"reversed": True}, "Direction of the indicator", "Reverse direction"),
        (CONTROLLER, {"speed_factor": 1.5}, "Approach speed", "closed at 15"),
        (CONTROLLER, {"overshoot": 0.15}, "Load", "peaked at 1092"),
        (
            CONTROLLER,
            {"force_scale": 1.25},
            "Force against a reference",
            r"by 0\.(799\d?|8|800\d)\.$",
        ),
        (VALVE, {"force_scale": 1.25}, "Force against a reference", "Multiply scale_n"),
        (VALVE, {"scale": 0.5}, "Indicator's scale", "mm for each mm"),
        (CONTROLLER, {"ram_step_mm": 1}, "Indicator against ram", "ram_witness = false"),
    ],
)
async def test_it_says_what_to_change(wiring, quirks, title, advice):
    true_n = LOAD_N / quirks.get("force_scale", 1)
    checks = await commissioned(
        wiring, lambda rig: rig.adjust(**quirks), declines=SAFETY, reference_n=true_n
    )
    assert re.search(advice, with_result(checks, "failed")[title])
    assert checks["A pulled cable"].result == "not_done"


async def test_a_slow_transmitter_lengthens_the_hold():
    def slow(rig):
        rig.adjust(cell_refresh_s=0.2)

    class SlowHand(Guide):
        def steer(self, force_n, guidance):
            self.engineer.cue(guidance and guidance.cue, rise_s=2)

    checks = await commissioned(MANUAL, slow, guide=SlowHand, declines=SAFETY + MEASURING)
    assert 250 <= checks["Refresh time"].refresh_ms <= 400


async def test_the_force_does_not_vouch_for_the_refresh_time_of_a_gauge():
    def never_seen_on_its_way(rig):
        rig.adjust(refresh_s=60, noise_mm=0)

    checks = await commissioned(VALVE, never_seen_on_its_way, declines=SAFETY + MEASURING)
    assert checks["Refresh time"].refresh_ms in (None, 1500)


@pytest.mark.parametrize("weighed", [False, True])
async def test_a_load_cell_needs_a_weight_or_a_force_gauge(weighed):
    class WithAWeight(Guide):
        async def number(self, question):
            if weighed and "known weight" in str(question):
                self.engineer.simulator.adjust(cell_offset_n=200)
                return Decimal(200)
            return await super().number(question)

        def tell(self, text):
            if "Take the weight off" in str(text):
                self.engineer.simulator.adjust(cell_offset_n=0)
            super().tell(text)

    checks = await commissioned(VALVE, guide=WithAWeight, declines=SAFETY + MEASURING)
    force = checks["Force against a reference"]
    assert force.result == ("not_possible" if weighed else "not_done")
    assert ("the reference 200 N" in str(*force.seen)) == weighed


async def test_a_regulator_that_is_set_wrong():
    class Once(Guide):
        async def agree(self, question):
            return not self.engineer.agreed and await super().agree(question)

    checks = await commissioned(VALVE, lambda rig: rig.regulate(8000), guide=Once)
    assert "Set the regulator" in with_result(checks, "failed")["Load"]


async def test_a_guard_that_is_not_wired_to_the_valve_and_a_crossed_lamp():
    class Unwired(Guide):
        def tell(self, text):
            if "Now open the guard" in str(text):
                self.engineer.simulator.inject(Fault.STUCK_VALVE, seconds=1.6)
            super().tell(text)

    crossed = {"io": {"pass_output": 2, "fail_output": 1}}
    declines = ("Stroke", "hold it for", "cable", "emergency stop. Ready")
    checks = await commissioned(
        replace(VALVE, signals=True),
        changes=crossed,
        guide=Unwired,
        declines=declines,
        ignores=("Now drop",),
    )
    assert set(with_result(checks, "failed")) == {
        "The guard",
        "The pass signal",
        "The fail signal",
        "The reject bin",
    }


@pytest.mark.parametrize("feed", ["", "feed = { address = 12344 }"])
async def test_a_watchdog_that_polling_does_not_feed(tmp_path, feed):
    def choosy(rig):
        rig._bench.relays.fed_by_polling = False

    profile = tmp_path / "module.toml"
    profile.write_text((shipped("config") / "profiles" / "icpdas-tm-r5.toml").read_text() + feed)
    checks = await commissioned(
        VALVE, choosy, {"io": {"profile": str(profile)}}, declines=("Stroke", "Ready?")
    )
    assert checks["A long hold"].result == ("passed" if feed else "failed")


async def test_one_who_leaves_still_gets_a_report():
    class Leaves(Guide):
        async def number(self, question):
            raise GaveUpError

    checks = await commissioned(CONTROLLER, guide=Leaves)
    assert (checks["Repeatability"].result, checks["The guard"].result) == ("passed", "not_done")


def _commission(options, stdin, stdout, folder):
    arguments = ["commission", *options]
    if processes.forking:
        return Forked(arguments, (stdin, stdout, STDERR), folder)
    return subprocess.Popen([*PROGRAM, *arguments], stdin=stdin, stdout=stdout, cwd=folder)


@contextmanager
def at_a_terminal(folder, keyboard, *options):
    """Starts the command. `keyboard` is our end and its end of a pipe or a pseudo-terminal."""
    keys, stdin = keyboard
    ours, stdout = os.pipe()
    with ExitStack() as stack:
        stack.callback(os.close, keys)
        stack.callback(os.close, stdin)
        screen = stack.enter_context(os.fdopen(ours, encoding="utf-8"))
        with os.fdopen(stdout, "wb"):
            process = _commission(options, stdin, stdout, folder)
        stack.callback(process.wait)
        stack.callback(process.kill)
        yield process, keys, screen


@pytest.mark.usefixtures("real_time")
@pytest.mark.long
def test_from_the_terminal_to_the_page(tmp_path):
    with Simulator(speedup=SPEEDUP, wiring=MANUAL) as simulator:
        simulator.adjust(opening_mm=1.2)
        config, engineer = furnish(tmp_path, simulator), Engineer(simulator, reference_n=LOAD_N)
        with at_a_terminal(tmp_path, os.pipe()[::-1]) as (process, keys, screen):
            for line in screen:
                print(line, end="")
                if (answer := _reaction(engineer, line.strip())) is not None:
                    os.write(keys, f"{answer}\n".encode())
            assert process.wait() == 0
        assert "The rig is accepted" in text_of((tmp_path / "commissioning.pdf").read_bytes())
        with running(config, simulator) as api:
            [test] = api.get("/commissioning").json()
            assert (test["accepted"], test["frame"], test["load_n"]) == (True, "manual", LOAD_N)
            assert "Force against a reference" in api.get(f"{api.url}/commissioning").text
            assert api.get("/commissioning/report").content.startswith(b"%PDF")
            assert api.get("/commissioning/report", params={"number": 2}).status_code == 404


def _reaction(engineer, line):
    if line.startswith("At which load"):
        return "9500,0"
    if line.endswith("[q]uit:"):
        return "y" if engineer.yes(line) else "n"
    if line.endswith("none):"):
        return str(engineer.value(line) or "").replace(".", ",")
    engineer.hear(line)
    engineer.cue(line.rpartition(" N  ")[2].lower().replace(" ", "_"))
    return None


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
@pytest.mark.parametrize(("ending", "stuck"), [("q", False), ("SIGTERM", True)])
@pytest.mark.usefixtures("real_time")
def test_it_releases_and_reports_however_it_is_ended(tmp_path, ending, stuck):
    with Simulator(wiring=VALVE) as simulator:
        config = furnish(tmp_path, simulator, rules={"settle_ms": 10_000})
        simulator.put(examples.MANDREL)
        with at_a_terminal(config.parent, os.openpty(), "--load=9500") as (process, keys, screen):
            next(line for line in screen if "known weight" in line)
            os.write(keys, b"\n")
            next(line for line in screen if line.startswith("Stroke 1"))
            os.write(keys, b"y\n")
            wait_for(lambda: simulator.truth().state.name == "HOLDING")
            if stuck:
                simulator.inject(Fault.STUCK_VALVE)
            os.write(keys, b"q\n") if ending == "q" else process.terminate()
            last = screen.readlines()[-1]
            status = process.wait()
        truth = simulator.truth()
    assert (status, truth.outputs, truth.loaded) == (1, set(), stuck)
    assert ("may still be under load" in last) == stuck
    assert "not accepted" in text_of((tmp_path / "commissioning.pdf").read_bytes())


@pytest.mark.parametrize(
    ("scale_n", "factor"), [("0.1", 10), ("9.80665", 0.102), ("0.8", 1.25), ("1", None)]
)
async def test_a_known_weight_shows_a_wrong_scale_before_any_stroke(scale_n, factor):
    class Weighing(Guide):
        async def number(self, question):
            if "known weight" not in str(question):
                return None
            simulator = self.engineer.simulator
            simulator.put(examples.bush(34.06))
            simulator.pull(500, Grip(overshoot=0, tremor=0))
            self.engineer.agreed += 1
            await until(lambda: simulator.truth().force_n > 495)
            return Decimal(500)

        def tell(self, text):
            self.engineer.simulator.let_go()

        async def agree(self, question):
            asked.append(str(question))
            return False

    asked = []
    checks = await commissioned(MANUAL, changes={"load_cell": {"scale_n": scale_n}}, guide=Weighing)
    advice = with_result(checks, "failed").get("Force against a reference")
    if factor:
        assert float(advice.split()[-1].rstrip(".")) == pytest.approx(factor, rel=0.05)
    assert (bool(advice), any("Stroke 1" in each for each in asked)) == (bool(factor), not factor)

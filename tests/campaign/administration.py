"""An administrator's mistakes, at random moments of a working bench.

After each, the operator goes on. If the station refuses, the administrator does what it says. The
judge reads the files with SQLite alone, and knows only what the operator was shown.
"""

import asyncio
import json
import logging
import random
import shutil
import sqlite3
import tempfile
import traceback
import zlib
from contextlib import AsyncExitStack, closing, suppress
from datetime import timedelta
from pathlib import Path

from station.bench import Bench
from station.cli._admin._backup import begin_anew
from station.model import LotState, QualitySettings, Rules, StationError
from station.quality import change_lot, release_lot
from station.store import Filter, backups_in
from tests.campaign.administrators_mistakes import MISTAKES, OFFLINE, flips_bits_of_its_log, log_of
from tests.campaign.tally import Tally
from tests.people import frames
from tests.support import examples
from tests.support.days import sized
from tests.support.office import PASSWORD, QA
from tests.support.premises import Premises
from tests.support.workshop import Workshop

LOST, UNTRUE = (
    "shown verdicts missing from the store",
    "certificates that disagree with the journal",
)
STUCK = "benches that did not recover"
# More entries than the station reads back before a verdict.
EARLIER_PARTS = 130
# More than a run makes.
_MOST_ENTRIES = 1000
_IN_MEMORY = Path("/dev/shm")


def run(seeds):
    logging.disable(logging.ERROR)
    try:
        with tempfile.TemporaryDirectory(dir=_IN_MEMORY if _IN_MEMORY.is_dir() else None) as root:
            return asyncio.run(_runs(Path(root), seeds))
    finally:
        logging.disable(logging.NOTSET)


async def _runs(root, seeds):
    """Each begins with a copy of the same bench. Another of the same name is there to confuse."""
    tally, past = Tally(), {}
    with frames.bare(1) as (physics, wiring):
        physics.mount(examples.BLOCK)
        for name, parts in (("other", 5), ("ours", EARLIER_PARTS)):
            past = await Day(root / name, 0, physics, wiring).first(parts)
        for seed in seeds:
            shutil.copytree(root / "ours", root / "today")
            tally += await Day(root / "today", seed, physics, wiring, past).play()
            shutil.rmtree(root / "today")
    return tally


class Day:
    def __init__(self, root, seed, physics, wiring, shown=()):
        self.premises, self.other = Premises(root), Premises(root.parent / "other")
        self.root, self.database = root, self.premises.database
        self.seed, self.chance, self.tally = seed, random.Random(f"admin {seed}"), Tally()
        self._physics, self._wiring, self._running = physics, wiring, AsyncExitStack()
        # The outcome of each record that the operator has seen, and that no word has written off.
        self.shown, self.mistakes, self.shop = dict(shown), [], None
        self.during_a_stroke = None

    async def first(self, parts):
        self._enter_what_is_missing()
        for count in (parts, 2):
            await self._start()
            await self._lot(count)
            self.keeper.back_up_if_due()
            self.keeper.copy_later_entries()
            await self._stop()
            if not (self.root / "yesterday").exists():
                shutil.copytree(self.premises.folder, self.root / "yesterday")
        return self.shown

    async def play(self):
        chance = self.chance
        try:
            await self._start()
            await self._lot(chance.randint(2, 6), mistakes=chance.choice([1, 1, 1, 2]))
            self._judge_records()
        except StuckError as error:
            self._require(False, STUCK, error)
        except Exception:
            self._require(False, STUCK, traceback.format_exc())
        finally:
            await self._stop()
        self.tally.counts["runs with an administrator's mistake"] += 1
        return self.tally

    async def _lot(self, parts, mistakes=0):
        self.lot = f"L{self.seed}-{len(self.shown)}"
        steps = [self._part] * parts + [self._close, self._release] * bool(mistakes)
        for _ in range(mistakes):
            steps.insert(self.chance.randrange(len(steps)), self._err)
        for step in steps if mistakes else [*steps, self._close]:
            await self._whatever_it_takes(step)
            if mistakes:
                self._keep_safe()

    def _keep_safe(self):
        """What the station's own schedule does now and then."""
        chance = self.chance.random()
        self.keeper.interval = timedelta(hours=0 if chance < 0.03 else 24)
        if chance < 0.2:
            self.keeper.back_up_if_due()
            self.keeper.copy_later_entries()
        elif chance < 0.3:
            with suppress(StationError):
                self.store.damage.look_after(0)

    async def _whatever_it_takes(self, step):
        for tries in range(4):
            try:
                if self.shop is None:
                    await self._start()
                return await step()
            except StationError as error:
                refusal = error
                self.tally.counts["refusals"] += 1
                if "gauge-station restore" not in str(error) and "administrator" not in str(error):
                    self.tally.counts["refusals that name no way to recover"] += 1
                    self.tally.remarks.append(f"{self.seed} {self.mistakes}: {error}")
                await self._stop()
                self._recover(salvage=tries > 0)
        raise StuckError(refusal)

    def _recover(self, salvage):
        status, said = self.premises.restore(set_aside=True, salvage=salvage)
        if "If this station once had such a name" in said:
            *_, newest = (x for x in backups_in(self.premises.backups) if x.station == "bench-1")
            status, said = self.premises.restore(newest.path, set_aside=True, salvage=salvage)
        if status and not backups_in(self.premises.backups):
            status, said = self.premises.restore(self.database, set_aside=True, salvage=True)
        if status and self.database.with_name("old.db").exists():
            self.database.with_name("old.db").replace(self.database)  # The station's first advice.
        self.tally.counts["restores"] += 1
        if not status:
            self._write_off(said)
        if not status and "enter again what is missing" in said:
            self._enter_what_is_missing()
        has_tried_all = salvage or not backups_in(self.premises.backups)
        if status and has_tried_all and not self._has_a_copy():
            self.premises.command(begin_anew)  # The station's last advice.
            self.give_the_journal_up()

    def give_the_journal_up(self):
        self._enter_what_is_missing()
        self.tally.counts["journals given up, with no copy left"] += 1
        self.shown = {}

    def _has_a_copy(self):
        files = (*self.premises.folder.glob("*.db*"), *self.premises.backups.glob("bench-1-2*"))
        return any(self.shown.keys() & _outcomes(file).keys() for file in files)

    def _enter_what_is_missing(self):
        with self.premises.store() as store:
            store.documents.add([examples.recipe(), examples.tooling()], "qa")
            if not store.accounts.all():
                store.accounts.add(QA, PASSWORD, "ada")

    def _write_off(self, said):
        """A restore must name a loss, unless it had no means to know of it."""
        kept = _outcomes(self.database)
        lost = {key for key, outcome in self.shown.items() if kept.get(key) != outcome}
        self.tally.counts["shown verdicts lost, and said to be"] += len(lost)
        is_said = "LOST" in said or "Nothing that was done after that is here" in said
        self._require(is_said or not lost, LOST, said)
        self.shown = {key: self.shown[key] for key in self.shown.keys() - lost}

    async def _start(self):
        await self._stop()
        self.store = self._running.enter_context(self.premises.store())
        self.keeper = self.premises.keeper(self.store)
        bench = await self._running.enter_async_context(Bench(self.store, self._wiring, Rules()))
        bench.changed.listeners.append(self._in_a_stroke)
        self.shop = Workshop(bench, self._physics, self.store)
        self.keeper.back_up_if_due()

    async def _stop(self):
        self.shop = None
        await self._running.aclose()

    def _in_a_stroke(self):
        if self.during_a_stroke and self.shop and self.shop.bench.view().activity:
            mistake, self.during_a_stroke = self.during_a_stroke, None
            self._make(mistake)

    def _make(self, mistake):
        with suppress(FileNotFoundError):  # An earlier mistake may have got there first.
            mistake(self)

    async def _cycle(self, request):
        record = await request()
        self.shown[record.id] = record.verdict.outcome.value
        if self.mistakes and not self.during_a_stroke:
            self._judge_records()

    async def _ready(self):
        job = self.shop.bench.view().job
        if not job or job.lot != self.lot:
            await self.shop.begin(lot=self.lot)
        self.shop.temperatures("21", "21")
        if {"no_zero", "zero_check_due", "closing_check_due"} & set(self.shop.blockers):
            await self._cycle(self.shop.zero)

    async def _part(self):
        await self._ready()
        value = self.chance.choice([0.02, *[self.chance.uniform(-0.055, -0.01)] * 3])
        await self._cycle(lambda: self.shop.measure(sized(value)))

    async def _close(self):
        if self.shop.bench.view().job:
            await self.shop.bench.end_job("olga")
        if self.shop.bench.view().job:
            self.shop.temperatures("21", "21")
            await self._cycle(self.shop.zero)

    async def _release(self):
        lot = self.store.lots.own(self.lot)
        if lot is None or list(self.store.evaluations.of(lot).evaluation.open_findings):
            self.tally.counts["lots that were lost, or held by a finding"] += 1
            return
        if lot.state is LotState.OPEN:
            change_lot(self.store, lot, LotState.CLOSED, QA, signature=_signed)
        lot = self.store.lots.get(self.lot)
        if not self.store.evaluations.of(lot).evaluation.tally.accepted:
            return
        release_lot(self.store, QualitySettings(), lot, QA, self._certify, signature=_signed)
        self.tally.counts["certificates"] += 1
        journal = self._on_the_disk(self.lot)
        passes = sum(outcome == "pass" for outcome in journal.values())
        self._require(self._certified == (journal, len(journal), passes), UNTRUE, self._certified)

    def _certify(self, store, lot, maker, issue):
        """Reads what a certificate is printed from."""
        parts = store.records.stream(Filter(lot=lot.name, judged=True))
        tally = store.evaluations.of(lot).evaluation.tally
        outcomes = {record.id: record.verdict.outcome.value for record in parts}
        self._certified = outcomes, tally.parts, tally.accepted
        return {"en": b"paper"}

    async def _err(self):
        mistake = self.chance.choice(MISTAKES)
        moments = ["stopped", "killed"] + ["idle", "idle", "in a stroke"] * (mistake not in OFFLINE)
        moment = self.chance.choice(moments)
        self.mistakes.append((mistake.__name__, moment))
        self.tally.faults[mistake.__name__, moment] += 1
        await asyncio.sleep(0.005)  # A file's time has steps of some milliseconds.
        if moment == "in a stroke":
            self.during_a_stroke = mistake
            return
        if moment == "killed":
            shutil.copytree(self.premises.folder, self.root / "as it was", dirs_exist_ok=True)
        if moment == "stopped":
            self.keeper.copy_later_entries()
        if moment != "idle":
            await self._stop()
        if moment == "killed":
            shutil.rmtree(self.premises.folder)
            (self.root / "as it was").rename(self.premises.folder)
        self._make(mistake)
        if moment != "idle":
            await self._whatever_it_takes(self._ready)

    def _judge_records(self):
        """A verdict has just been shown. Each earlier one is whole on a disk, or said not to be."""
        kept = self._on_the_disk()
        missing = {key for key, outcome in self.shown.items() if kept.get(key) != outcome}
        if not missing:
            return
        for file in self.premises.backups.glob("bench-1-2*"):
            kept |= _outcomes(file)
        lost = {key for key in missing if kept.get(key) != self.shown[key]}
        self.tally.counts["verdicts shown while an earlier one was damaged"] += 1
        self._require(not lost or self.store.damage.open(), LOST, f"{len(lost)} verdicts")

    def _on_the_disk(self, lot=None):
        """A copy's log ends at its first flipped bit. The station's own does only after a kill."""
        found = _outcomes(_copied(self.database, self.root / "seen"), lot)
        is_flipped = any(name == flips_bits_of_its_log.__name__ for name, _ in self.mistakes)
        if is_flipped and self.database.exists() and log_of(self).exists():
            found |= _outcomes(self.database, lot)
        return found

    def _require(self, holds, wrong, detail):
        self.tally.require(holds, wrong, f"seed {self.seed}, {self.mistakes}: {detail}")


class StuckError(Exception):
    """Doing what the station says has not helped."""


def _signed():
    """QA gives the right password."""


def _copied(database, folder):
    """What is on the disk under its name, whatever the station still has open."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for ending in ("", "-wal"):
        with suppress(FileNotFoundError):
            shutil.copy(f"{database}{ending}", folder / f"copy.db{ending}")
    return folder / "copy.db"


def _outcomes(file, lot=None):
    """By the journal alone: of every record whose entries can be read, or of a lot's parts."""
    cycles, outcomes = {}, {}
    with suppress(sqlite3.Error, UnicodeDecodeError), closing(sqlite3.connect(file)) as connection:
        connection.text_factory = bytes
        for body, evidence in _readable_rows(connection):
            with suppress(zlib.error, TypeError):
                event = json.loads(zlib.decompress(body))
                if "cycle" in event:
                    cycles[event["cycle"]["id"]] = event["cycle"]
                elif "verdict" in event and event["record"] in cycles and zlib.decompress(evidence):
                    outcomes[event["record"]] = event["verdict"]["outcome"]
    if lot is None:
        return outcomes
    ours = {key for key, x in cycles.items() if (x["kind"], x["job"]["lot"]) == ("part", lot)}
    return {key: x for key, x in outcomes.items() if key in ours and x in ("pass", "fail")}


def _readable_rows(connection):
    """A scan ends at the first broken row, and the sound ones after it are not lost."""
    query = "SELECT body, evidence FROM journal"
    with suppress(sqlite3.Error):
        return connection.execute(query).fetchall()
    rows = []
    for number in range(1, _MOST_ENTRIES):
        with suppress(sqlite3.Error):
            rows += connection.execute(f"{query} WHERE rowid = ?", (number,)).fetchall()
    return rows

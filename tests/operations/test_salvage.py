"""What is sound is taken from a damaged backup, and what is lost is named."""

from pathlib import Path

import pytest

from station.bench import Bench
from station.cli._admin._backup import backup
from station.model import Imported, Rules, now
from station.quality import Setups
from station.store import DamagedError, Filter, Store, backups_in
from station.store._plant._set_up import covered_by
from tests.operations.stations import ADA, fill
from tests.people import frames
from tests.support import examples
from tests.support.days import days_on, sized
from tests.support.office import Office
from tests.support.premises import Premises, alter, flip, spoil

PARTS = 40


@pytest.fixture
def bench(tmp_path):
    """Its disk is gone, and all that is left is `kept`."""
    premises = Premises(tmp_path)
    premises.kept = tmp_path / "kept.db"
    with premises.store() as store:
        recorder = fill(store)
        premises.parts = [recorder.part() for _ in range(PARTS)]
        premises.head = store.journal.heads()[0]
        premises.hashes = {each.seq: each.hash for each in store.forwarding.after(0, 1000)}
        store.backups.write(premises.kept)
    premises.database.unlink()
    return premises


@pytest.mark.parametrize("entry", [0, 1], ids=["start", "verdict"])
def test_a_lost_entry_is_named_and_its_lot_comes_before_qa(bench, tmp_path, entry):
    seq = bench.parts[7].number + entry
    spoil(bench.kept, seq)
    status, said = bench.restore(bench.kept)
    assert (status, "--salvage" in said, bench.database.exists()) == (1, True, False)
    status, said = bench.restore(bench.kept, salvage=True)
    assert (status, f"LOST: entries {seq} to {seq} of bench-1" in said) == (0, True)
    with bench.store() as store:
        passed = {each.id for each in store.records.stream(Filter(judged=True))}
        assert {each.id for each in bench.parts} - passed == {bench.parts[7].id}
        lot = store.evaluations.of(store.lots.get(bench.parts[0].lot))
        assert "entries_lost" in {each.rule.cause for each in lot.evaluation.open_findings}
        store.require_true_to_journal(lot.lot)
        assert store.accounts.verify(ADA.name, "correct horse") == ADA
    # The gap is no new damage, so backups count again.
    assert bench.command(backup, tmp_path / "again.db")[0] == 0
    for salvage in (False, True):
        status, said = bench.restore(tmp_path / "again.db", set_aside=True, salvage=salvage)
        assert (status, "LOST" in said) == (0, False)


def test_a_wrong_row_costs_nothing(bench):
    alter(bench.kept, "UPDATE records SET outcome = 'fail'")
    status, said = bench.restore(bench.kept, salvage=True)
    assert (status, "LOST" in said, f"Head: {bench.head}" in said) == (0, False, True)
    with bench.store() as store:
        assert store.records.counts(Filter()) == {"pass": PARTS + 1}


@pytest.mark.parametrize("harm", ["a page of noise", "its end cut off"])
def test_a_file_that_sqlite_refuses_still_gives_most(bench, harm):
    content = bench.kept.read_bytes()
    page = content.index(bench.hashes[bench.parts[20].number]) // 4096 * 4096
    rest = b"\x55" * 4096 + content[page + 4096 :] if harm == "a page of noise" else b""
    bench.kept.write_bytes(content[:page] + rest)
    assert bench.restore(bench.kept)[0] != 0
    status, said = bench.restore(bench.kept, salvage=True)
    assert (status, "LOST" in said) == (0, True)
    with bench.store() as store:
        assert store.records.counts(Filter())["pass"] >= (PARTS - 4 if rest else 18)


@pytest.mark.parametrize("harm", [lambda file: flip(file, 0), Path.unlink], ids=["noise", "gone"])
def test_the_later_entries_are_saved_without_their_backup(tmp_path, harm):
    premises = Premises(tmp_path)
    with premises.store() as store:
        recorder, keeper = fill(store), premises.keeper(store)
        keeper.back_up_if_due()
        later = {recorder.part().id for _ in range(3)}
        keeper.copy_later_entries()
    premises.database.unlink()
    [backup] = backups_in(premises.backups)
    harm(backup.path)
    status, said = premises.restore(salvage=True)
    assert (status, "LOST: entries 2 to" in said) == (0, True), said
    with premises.store() as store:
        assert {each.id for each in store.records.stream(Filter(judged=True))} == later
        assert store.accounts.verify(ADA.name, "correct horse") == ADA


@pytest.mark.parametrize(
    "column", ["records.decision", "records.attempt", "jobs.content", "zeros.readings"]
)
def test_a_row_that_makes_no_sense_is_damage(bench, column):
    alter(bench.kept, "UPDATE {} SET {} = 'noise'".format(*column.split(".")))
    bench.kept.rename(bench.database)

    def read(store):
        store.records.page(Filter(), 1)
        store.evaluations.of(store.lots.get(bench.parts[0].lot))

    with bench.store() as store, pytest.raises(DamagedError, match="restore --set-aside"):
        read(store)


def test_a_flipped_bit_in_a_tables_name_is_damage_like_any_other(tmp_path):
    """SQLite quotes the name in its error, which Python then cannot decode."""
    premises = Premises(tmp_path)
    with premises.store() as store:
        fill(store)
        premises.keeper(store).back_up_if_due()
    flip(premises.database, premises.database.read_bytes().index(b"tablealarmsalarms") + 5, 7)
    with pytest.raises(DamagedError, match="restore --set-aside"), premises.store():
        pass
    with pytest.raises(DamagedError):
        Store("sqlite:///station.db", "bench-1", premises.folder).journal.heads()
    assert premises.restore(set_aside=True)[0] == 0


@pytest.mark.parametrize("lost", [1, 2, 3], ids=["the first", "one between", "the newest"])
async def test_work_goes_on_when_a_version_of_the_recipe_is_lost(tmp_path, lost):
    premises, uppers = Premises(tmp_path), {1: "0.085", 2: "0.086", 3: "0.087"}
    with premises.store() as store:
        office = Office(store)
        for version, upper in uppers.items():
            office.add(examples.recipe({"upper_deviation_mm": upper}))
            office.begin(f"V{version}"), office.parts(2), office.zero()
    without_version(premises, examples.RECIPE_ID, lost)

    def lots_of_a_lost_version():
        lots = [store.evaluations.of(store.lots.get(f"V{each}")) for each in uppers]
        found = ((x.lot.name, y.blocker) for x in lots for y in x.evaluation.open_findings)
        return {name for name, said in found if f"version {lost} of" in str(said)}

    with premises.store() as store, frames.bare(1) as (_, wiring):
        async with Bench(store, wiring, Rules()) as bench:
            assert (bench.view().job is None) == (lost == 3)
        assert lots_of_a_lost_version() == {f"V{lost}"}
        office.store, office.setups = store, Setups(store)
        office.add(examples.recipe({"upper_deviation_mm": "0.088"}))
        assert lots_of_a_lost_version() == {f"V{lost}"}
        office.begin(f"V{lost}"), office.parts(3), office.zero()
        found = [x for x in office.evaluation.open_findings if "is lost" in str(x.blocker)]
        assert [len(each.found.parts) for each in found] == [2]
        office.begin("N"), office.parts(2), office.zero()
        office.move("closed", "released", printed=True)
        assert "34.088" in office.certificate()


def without_version(premises, name, version):
    """Salvages the station from a backup in which that entry is damaged."""
    kept = premises.folder / "kept.db"
    with premises.store() as store:
        entries = store.journal.every(Imported)
        [seq] = [x.seq for x, its in entries if (its.id, its.version) == (name, version)]
        store.backups.write(kept)
    premises.database.unlink()
    spoil(kept, seq)
    assert "enter again what is missing" in premises.restore(kept, salvage=True)[1]


async def test_a_new_check_standard_takes_nothing_over_from_a_lost_one(tmp_path):
    premises, documents = Premises(tmp_path), [examples.usual_recipe(), examples.tooling()]

    async def make_one(lot):
        with premises.store() as store:
            async with days_on(store, documents, "controller") as days:
                await days.begin(lot=lot)
                await days.zero()
                await days.measure(sized(-0.048))
                await days.bench.keep_as_standard("olga")
                await days.verify(sized(-0.048))
                return [each.id for each in store.documents.standards_on(examples.TOOLING_ID)]

    assert await make_one("L1") == ["C1-bench-1"]
    without_version(premises, "C1-bench-1", 1)
    assert await make_one("L2") == ["C2-bench-1"]


@pytest.mark.parametrize("recalled", [2, 3])
def test_a_plant_that_lost_a_version_recalls_the_right_one(store, recalled):
    for year in (2097, 2098, 2099):
        store.documents.add([examples.tooling(calibration_due=f"{year}-01-01")], "qa")
    held = [entry.handed_down() for entry, _ in store.journal.every(Imported)]
    assert covered_by(recalled, held[1:], held, now()).version == recalled

"""A zero against the job's first and against its tool's past, on default rules."""

import pytest

from simulators import Mandrel, Simulator
from tests.campaign.computer import sleeper
from tests.campaign.days import ShellShop
from tests.support import examples
from tests.support.days import SIZES, TWIN
from tests.support.examples import bush, codes, near
from tests.support.shipped import DOCUMENTS
from tests.support.workshop import workshop_on

TOO_LARGE = (34.095, 34.100, 34.105)


def notes(record):
    return codes(record.verdict.notes)


@pytest.mark.parametrize(
    "overnight",
    [{}, {"drift_mm": 0.7}, {"drift_mm": -0.4, "ram_drift_mm": 0.3}, {"ram_step_mm": 0.004}],
)
@pytest.mark.parametrize("size", [34.110, 34.060, TWIN])
async def test_a_bush_as_the_mandrel_at_both_ends_after_a_restart(days, size, overnight):
    await days.lot("L1")
    await days.restart(**overnight)
    first = await days.lot("L2", TOO_LARGE, bush(size))
    assert notes(first) == ["zero_soft"]
    assert (days.findings("L1"), days.findings("L2")["zero_doubted"]) == ({}, 3)


@pytest.mark.parametrize("size", [34.110, 34.040])
async def test_on_a_tool_with_no_past_the_parts_show_that_the_mandrel_was_a_bush(days, size):
    await days.lot("L1", master=bush(size))
    assert days.findings("L1") == {"zero_doubted": len(SIZES)}
    await days.restart()
    assert notes(await days.lot("L2")) == []


async def test_a_first_zero_that_was_dirty_does_not_haunt_the_tool(days):
    days.simulator.adjust(dirt_mm=0.02)
    await days.make_ready()
    await days.parts()
    days.simulator.adjust(dirt_mm=0)
    await days.close()
    await days.restart()
    assert notes(await days.lot("L2")) == []
    assert (days.findings("L1"), days.findings("L2")) == ({"zero_moved": len(SIZES)}, {})


@pytest.mark.parametrize(("size", "note"), [(34.090, "zero_higher"), (34.050, "zero_lower")])
async def test_dirt_or_another_mandrel_after_a_restart(days, size, note):
    await days.lot("L1")
    await days.restart()
    assert notes(await days.lot("L2", master=Mandrel(size))) == [note]
    assert days.findings("L2") == {"zero_doubted": len(SIZES)}
    await days.restart()
    await days.lot("L3", master=Mandrel(size))
    # Dirt stays dirt; but a master that was dirty from the first is cleaner for good.
    assert bool(days.findings("L3")) == (note == "zero_higher")
    await days.restart()
    # Once the lower one has served, the first cannot be told from dirt that has come back.
    assert notes(await days.lot("L4")) == ([] if note == "zero_higher" else ["zero_higher"])
    assert notes(await days.lot("L5", remounted=True)) == []


@pytest.mark.parametrize("within_the_lot", [False, True])
@pytest.mark.parametrize("night", [{"drift_mm": -0.237}, {"drift_mm": 0.9, "ram_drift_mm": 0.004}])
async def test_a_night_with_the_indicator_off_does_not_make_dirt_the_past(
    days, night, within_the_lot
):
    await days.lot("L1")
    await days.restart(dirt_mm=0.02)
    await days.begin(lot="L2")
    await days.zero()
    await days.parts()
    if within_the_lot:
        await days.restart(**night)
    assert notes(await days.close()) == ["zero_higher"]
    await days.restart(**night)
    assert notes(await days.lot("L3")) == ["zero_higher"]
    await days.restart(dirt_mm=0)
    assert notes(await days.lot("L4")) == []
    assert [days.findings(f"L{n}") for n in (2, 3, 4)] == [{"zero_doubted": len(SIZES)}] * 2 + [{}]


@pytest.mark.parametrize("overnight", [False, True])
async def test_nor_does_setting_the_indicator_back_on_the_dirt(days, overnight):
    await days.lot("L1")
    await days.restart(dirt_mm=0.02)
    await days.begin(lot="L2")
    await days.zero()
    if overnight:
        await days.restart()
    days.simulator.adjust(drift_mm=-0.02)
    for _ in range(2):
        assert "doubted" in (await days.zero()).flags
    await days.parts()
    await days.close()
    assert days.findings("L2")["zero_doubted"] == len(SIZES)


@pytest.mark.parametrize("cleaned", [{"dirt_mm": 0, "drift_mm": 0.5}, {"dirt_mm": 0}])
async def test_dirt_that_was_wiped_off_in_the_night_leaves_no_doubt(days, cleaned):
    await days.lot("L1")
    await days.restart(dirt_mm=0.02)
    await days.lot("L2")
    await days.restart(ram_drift_mm=-0.006, **cleaned)
    assert notes(await days.lot("L3")) == []
    assert days.findings("L3") == {}


async def test_a_doubted_zero_that_was_cleaned_at_once_is_forgotten_by_a_cold_morning(days):
    await days.lot("L1")
    await days.restart(dirt_mm=0.014)
    await days.begin(lot="L2")
    assert notes(await days.zero()) == ["zero_higher"]
    days.simulator.adjust(dirt_mm=0)
    await days.zero()
    await days.restart(drift_mm=0.5, ram_drift_mm=-0.009)
    assert notes(await days.zero()) == []


@pytest.mark.parametrize("cleaned_within_the_lot", [False, True])
async def test_dirt_that_comes_back_is_not_vouched_for_by_its_first_visit(
    days, cleaned_within_the_lot
):
    days.simulator.adjust(dirt_mm=0.02)
    await days.make_ready()
    await days.parts()
    days.simulator.adjust(dirt_mm=0 if cleaned_within_the_lot else 0.02)
    await days.close()
    await days.restart(dirt_mm=0)
    await days.lot("L2")
    await days.restart(dirt_mm=0.024)
    assert notes(await days.lot("L3")) == ["zero_higher"]
    assert days.findings("L3") == {"zero_doubted": len(SIZES)}


async def test_the_operator_is_asked_to_look_once_and_cleaning_ends_the_doubt(days):
    await days.lot("L1")
    await days.restart(dirt_mm=0.02)
    await days.begin(lot="L2")
    for blockers in (["no_zero"], [], []):
        assert (await days.zero()).flags == ("doubted",)
        assert days.blockers == blockers
    days.simulator.adjust(dirt_mm=0)
    await days.zero()
    await days.parts()
    await days.close()
    assert (days.findings("L1"), days.findings("L2")) == ({}, {})


@pytest.mark.parametrize("restarts", [False, True])
@pytest.mark.parametrize(("step", "first_high"), [(0.0017, 2), (-0.0017, 0)])
async def test_dirt_that_grows_or_wears_off_a_little_at_each_check(
    days, step, first_high, restarts
):
    days.simulator.adjust(noise_mm=0)
    await days.begin()
    parts = []
    for check in range(5):
        if restarts:
            await days.restart()
        days.simulator.adjust(dirt_mm=step * check)
        last = await days.zero()
        parts += await days.parts(SIZES[check : check + 2])
    await days.close()
    assert last.flags == ("crept",)
    assert near(examples.values(last)["total_drift"], 4 * step, "0.001")
    evaluation = days.store.evaluations.of(days.store.lots.get("L1")).evaluation
    [finding] = evaluation.open_findings
    doubted = {part.last.id for part in finding.waiting}
    assert finding.rule.cause == "zero_crept"
    assert doubted == {each.id for each in parts[2 * first_high :][:6]}


async def test_dirt_that_gathers_over_several_lots(days):
    for number in range(5):
        days.simulator.adjust(dirt_mm=0.003 * number)
        await days.restart()
        await days.lot(f"L{number}", SIZES[:3])
    assert [bool(days.findings(f"L{n}")) for n in range(5)] == [False] * 4 + [True]


@pytest.mark.parametrize("checked", [False, True])
@pytest.mark.parametrize("parts", [2, 6])
@pytest.mark.parametrize("shift", [0.012, -1.3])
async def test_an_indicator_that_was_off_overnight_is_an_ordinary_morning(
    days, shift, parts, checked
):
    await days.begin()
    await days.zero()
    await days.parts(SIZES[:parts])
    if checked:
        await days.zero()
    await days.restart(drift_mm=shift, ram_drift_mm=0.004)
    morning = await days.zero()
    assert (morning.flags, notes(morning), days.blockers) == (("new_origin",), [], [])
    await days.parts()
    assert notes(await days.close()) == []
    assert days.findings("L1") == {}


async def test_so_is_one_that_switched_itself_off_while_the_pc_slept(days):
    with sleeper() as sleep:
        await days.make_ready()
        await days.parts()
        sleep(hours=12)
        days.simulator.adjust(drift_mm=0.04)
        days.temperatures("21", "21")
        assert (await days.close()).flags == ("new_origin",)


async def test_dirt_that_sat_through_the_night_is_found_behind_the_new_origin(days):
    days.simulator.adjust(dirt_mm=0.02)
    await days.begin()
    await days.zero()
    await days.parts()
    await days.restart(drift_mm=-0.02)
    await days.zero()
    await days.parts(SIZES[:2])
    days.simulator.adjust(dirt_mm=0)
    await days.close()
    assert days.findings("L1") == {"zero_moved": len(SIZES) + 2}


@pytest.mark.parametrize("before", [{"drift_mm": 0.0045}, {"ram_step_mm": 0.05}])
async def test_no_morning_is_ordinary_for_parts_that_nothing_has_checked(days, before):
    """The indicator had begun to drift from the ram, or the ram cannot tell."""
    await days.begin()
    days.simulator.adjust(ram_step_mm=before.get("ram_step_mm", 0))
    await days.zero()
    days.simulator.adjust(**before)
    await days.parts(SIZES[:4])
    await days.restart(drift_mm=0.9)
    await days.close()
    assert days.findings("L1") == {"zero_moved": 4}


@pytest.mark.parametrize(
    ("moved", "said", "looks"),
    [
        ({"ram_drift_mm": 0.08}, False, []),
        ({"ram_drift_mm": 0.08, "drift_mm": 0.6}, False, ["zero_elsewhere"]),
        ({"ram_drift_mm": -0.03, "drift_mm": 0.03}, True, []),
    ],
)
async def test_tooling_that_was_mounted_anew(days, moved, said, looks):
    await days.lot("L1")
    days.simulator.adjust(**moved)
    assert notes(await days.lot("L2", remounted=said)) == looks
    await days.restart()
    assert notes(await days.lot("L3")) == []
    assert [days.findings(name) for name in ("L1", "L2", "L3")] == [{}] * 3


async def test_the_word_that_it_was_mounted_anew_outlasts_a_restart_and_counts_once(days):
    await days.lot("L1")
    await days.begin(lot="L2", remounted=True)
    await days.restart(ram_drift_mm=-0.03, drift_mm=0.03)
    assert notes(await days.zero()) == []
    await days.parts()
    await days.restart(dirt_mm=0.02)
    assert "zero_higher" in notes(await days.zero())


async def test_other_tooling_in_between_needs_no_word_and_a_bush_is_still_a_bush(days):
    days.store.documents.add([examples.tooling(id="spare")], "test")
    for number, tooling in enumerate(["spare", examples.TOOLING_ID, "spare"]):
        days.simulator.adjust(ram_drift_mm=-0.03 * number, drift_mm=0.03 * number)
        assert notes(await days.lot(f"L{number}", tooling=tooling)) == []
    assert notes(await days.lot("L3", master=bush(34.1), remounted=True)) == ["zero_soft"]


@pytest.mark.parametrize("ram", [{"ram_step_mm": 0.05}, {"ram_noise_mm": 0.03}])
async def test_a_ram_that_tells_nothing_raises_no_alarm(days, ram):
    for number in range(6):
        await days.restart(drift_mm=0.3 * number, **ram)
        assert notes(await days.lot(f"L{number}")) == []
        assert days.findings(f"L{number}") == {}


async def test_over_the_wires_a_bush_yields_by_the_standards_v(store):
    with Simulator(seed=3, speedup=2) as simulator:
        async with workshop_on(simulator, store, settle_timeout_ms=3000) as shop:
            simulator.adjust(frame_mm_per_kn=0.002)
            await shop.make_ready()
            rigid = (await shop.zero()).verdict.zero.yield_mm
            soft = (await shop.zero(bush(34.06))).verdict.zero.yield_mm
    assert near(rigid, 9.5 * 0.002)
    assert near(soft - rigid, 3.1416 / 2 * 0.013, "0.003")


@pytest.mark.parametrize("sizes", [(34.095,), (34.109, 34.110, 34.111, 34.110)])
async def test_a_bush_as_the_mandrel_in_a_short_or_uniform_first_lot(days, sizes):
    await days.lot("L1", sizes, master=bush(34.110))
    await days.restart()
    await days.lot("L2")
    assert (days.findings("L1")["zero_doubted"], days.findings("L2")) == (len(sizes), {})


@pytest.mark.parametrize(("dirt_mm", "flags"), [(0, ()), (0.03, ("doubted",))])
async def test_the_tools_past_holds_under_another_recipes_load(days, dirt_mm, flags):
    days.store.documents.add([examples.recipe({"width_mm": 20}, id="narrow")], "qa")
    await days.lot("L1")
    days.simulator.adjust(dirt_mm=dirt_mm)
    await days.begin(recipe="narrow", lot="L2")
    assert (await days.zero()).flags == flags


async def test_dirt_across_a_restart_is_no_new_origin_though_the_frame_has_warmed(days):
    await days.lot("L1")
    await days.begin(lot="L2")
    await days.zero()
    await days.parts()
    await days.restart(dirt_mm=0.009, ram_drift_mm=0.005)
    assert (await days.zero()).flags == ("drifted",)


@pytest.mark.parametrize(
    ("master_mm", "overnight", "flags", "looks"),
    [
        (0.030, {"drift_mm": 0.022}, ("doubted",), True),  # Set to nought on the wrong shell.
        (0.030, {"drift_mm": 0.4}, ("doubted",), True),
        (0.052, {"drift_mm": 0.4, "ram_drift_mm": -0.014}, (), True),  # A cold frame.
        (0.052, {"drift_mm": 0.4}, (), False),
    ],
)
async def test_a_master_shell_has_only_the_ram_to_speak_for_it(
    days, master_mm, overnight, flags, looks
):
    shell, job = ShellShop.piece, {"recipe": ShellShop.recipe, "tooling": "block-64"}
    days.store.documents.add([DOCUMENTS[name] for name in job.values()], "qa")
    days.simulator.mount(ShellShop.block)
    await days.begin(lot="L0", **job)
    nought = -float((await days.zero(shell(0.052))).verdict.zero.readings["main"])
    await days.restart(drift_mm=nought)
    await days.lot(
        "L1", map(shell, (0.042, 0.066, 0.045, 0.062, 0.068, 0.044)), shell(0.052), **job
    )
    await days.restart(**overnight | {"drift_mm": nought + overnight["drift_mm"]})
    await days.begin(lot="L2", **job)
    zero = await days.zero(shell(master_mm))
    assert (zero.flags, notes(zero) == ["zero_elsewhere"]) == (flags, looks)
    # The second zero comes after no break, but the indicator was still set on this piece.
    assert (await days.zero(shell(master_mm))).flags == flags
    if flags:
        assert "doubted" not in (await days.zero(shell(0.052))).flags


async def test_the_doubt_of_a_very_cold_morning_ends_as_the_frame_warms(days):
    shell, job = ShellShop.piece, {"recipe": ShellShop.recipe, "tooling": "block-64"}
    days.store.documents.add([DOCUMENTS[name] for name in job.values()], "qa")
    days.simulator.mount(ShellShop.block)
    sizes = (0.042, 0.066, 0.045, 0.062, 0.068, 0.044)
    await days.lot("L1", map(shell, sizes), shell(0.052), **job)
    await days.restart(drift_mm=0.4)
    await days.begin(lot="L2", **job)
    flags = []
    for cold_mm in (0.024, 0.018, 0.013, 0.008, 0.008):
        days.simulator.adjust(ram_drift_mm=-cold_mm)
        flags.append((await days.zero(shell(0.052))).flags)
    assert flags == [("doubted",)] * 3 + [()] * 2

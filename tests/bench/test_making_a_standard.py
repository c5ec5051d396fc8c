"""Tooling with no check standard: the bench makes one from a good part, and QA signs it."""

from decimal import Decimal

import pytest

from station.learning import known_standard
from station.model import ConflictError, InputError, StationError
from station.quality import sign_standard
from tests.support import examples
from tests.support.days import SIZES, days_on, sized
from tests.support.examples import MANDREL, codes, near
from tests.support.office import QA

KEPT_MM = -0.048
KEPT = sized(KEPT_MM)


@pytest.fixture
def rig():
    return "controller"


@pytest.fixture
async def bare(store, rig):
    async with days_on(store, [examples.usual_recipe(), examples.tooling()], rig) as opened:
        await opened.begin()
        yield opened


async def keep(days, master=MANDREL):
    await days.zero(master)
    await days.measure(KEPT)
    await days.bench.keep_as_standard("olga")


async def one_round(days):
    return [await days.verify(KEPT) for _ in range(3)]


async def establish(days):
    await keep(days)
    await one_round(days)
    await days.zero()
    await one_round(days)


def known(days):
    [document] = days.store.documents.standards_on(examples.TOOLING_ID)
    return known_standard(days.store, document)


def sign(days, reference_mm=None):
    sign_standard(days.store, known(days).ref.id, QA, lambda: None, reference_mm)


async def test_without_one_parts_are_measured_and_wait_for_qas_signature(bare):
    await bare.lot("L1")
    assert bare.findings("L1") == {"unverified": len(SIZES)}


async def test_a_recipe_may_do_without_for_a_reason(days):
    await days.lot("L1")
    assert (days.findings("L1"), days.bench.view().could_keep) == ({}, False)


@pytest.mark.parametrize(("delta_z", "suits"), [(KEPT_MM, True), (-0.008, False), (-0.080, False)])
async def test_only_a_good_part_that_reads_far_from_the_master_is_offered(bare, delta_z, suits):
    await bare.zero()
    await bare.measure(sized(delta_z))
    assert bare.bench.view().could_keep == suits
    if not suits:
        with pytest.raises(ConflictError):
            await bare.bench.keep_as_standard("olga")


async def test_six_insertions_on_two_zeros_give_its_value_and_the_signature_covers_the_lot(bare):
    await keep(bare)
    for after_the_round in (["no_zero"], []):
        assert bare.blockers == ["verification_due"]
        await one_round(bare)
        assert bare.blockers == after_the_round
        await bare.zero()
    await bare.parts()
    await bare.close()
    assert near(known(bare).value_mm, KEPT_MM, "0.001")
    assert bare.findings("L1") == {"unverified": 1 + len(SIZES)}
    sign(bare)
    assert bare.findings("L1") == {}
    with pytest.raises(ConflictError, match="no value to sign"):
        sign(bare)
    await bare.restart()
    await bare.begin(lot="L2")
    await bare.zero()
    assert (await bare.verify(KEPT)).cycle.reference_mm == known(bare).value_mm


async def test_rounds_that_agree_by_chance_do_not_count_if_cleaning_moved_the_zero(bare):
    bare.simulator.adjust(dirt_mm=0.006)
    await keep(bare)
    for _ in range(3):
        await bare.verify(sized(KEPT_MM + 0.006))  # As if it had seated high each time.
    bare.simulator.adjust(dirt_mm=0)
    for _ in range(2):
        await bare.zero()
    await one_round(bare)
    assert (known(bare).value_mm, bare.blockers) == (None, ["no_zero"])


@pytest.mark.parametrize(("night", "left"), [(False, {}), (True, {"unverified": 2})])
async def test_it_covers_the_parts_on_earlier_zeros_that_agree_with_its_own(bare, night, left):
    for _ in range(2):
        await bare.zero()
        await bare.measure(sized(-0.02))
    if night:
        await bare.zero()
        await bare.restart(drift_mm=0.3)
    await establish(bare)
    sign(bare)
    assert bare.findings("L1") == left


async def test_dirt_on_one_of_the_zeros_costs_a_third_round_and_not_the_value(bare):
    bare.simulator.adjust(dirt_mm=0.006)
    await keep(bare)
    await one_round(bare)
    bare.simulator.adjust(dirt_mm=0)
    for value_is_known in (False, True):
        while bare.blockers == ["no_zero"]:
            await bare.zero()
        await one_round(bare)
        assert (known(bare).value_mm is not None) == value_is_known
    assert near(known(bare).value_mm, KEPT_MM, "0.001")


async def test_other_parts_or_the_master_in_its_place_establish_nothing(bare):
    await keep(bare)
    assert codes((await bare.verify(MANDREL)).verdict.reasons) == ["standard_like_master"]
    for _ in range(2):
        for delta_z in (-0.048, -0.035, -0.060):
            await bare.verify(sized(delta_z))
        await bare.zero()
    assert known(bare).value_mm is None
    with pytest.raises(StationError):
        await bare.measure()


async def test_a_bush_as_the_master_is_known_by_its_stiffness(bare):
    await keep(bare, examples.bush(34.084))
    assert codes((await bare.verify(KEPT)).verdict.reasons) == ["zero_soft"]
    assert bare.blockers == ["no_zero"]


@pytest.mark.parametrize("rig", ["valve", "manual"])
@pytest.mark.parametrize("scale", [1, 0.7])
async def test_a_scale_that_nothing_has_proved_needs_a_value_by_other_means(bare, scale):
    await bare.restart(scale=scale)
    await establish(bare)
    with pytest.raises(InputError, match="by other means"):
        sign(bare)
    if scale == 1:
        sign(bare, Decimal("-0.047"))
    else:
        with pytest.raises(InputError, match="Check the gauge's scale"):
            sign(bare, Decimal("-0.047"))
    assert known(bare).is_vouched_for == (scale == 1)


async def test_nothing_is_signed_with_a_wrong_password(bare):
    def refuse():
        raise PermissionError

    await establish(bare)
    with pytest.raises(PermissionError):
        sign_standard(bare.store, known(bare).ref.id, QA, refuse)
    assert not known(bare).is_vouched_for

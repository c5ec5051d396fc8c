"""A bench on scripted devices: what blocks it at rest, and what it measures."""

import asyncio
import math
from dataclasses import replace

import pytest

from drivers import FrameProfile, IndicatorProfile, IndicatorSettings
from simulators import Cable, Fault, Moment
from station.audit import Audit
from station.bench import Bench, Wiring
from station.model import ConflictError, Rules
from tests.drivers.peers import Gateway, Receiver, Talker, profile, radio
from tests.support.examples import codes, values
from tests.support.shipped import DOCUMENTS
from tests.support.wirings import wired_to
from tests.support.workshop import until, workshop_on


@pytest.fixture(autouse=True)
def _no_wait_for_devices(monkeypatch):
    monkeypatch.setattr(
        "station.bench._devices._rig.Rig.first_contact", lambda *_: asyncio.sleep(0)
    )


async def refusal_at_rest(simulator, store, wired, code):
    async with workshop_on(simulator, store, wired) as shop:
        await shop.begin()
        await shop.blocked_by(code, "no_zero")
        for _ in range(5):
            await shop.bench._rig.supervisor.look()
            assert shop.blockers == [code, "no_zero"]
        with pytest.raises(ConflictError) as caught:
            await shop.zero()
    assert simulator.truth().strokes == 0
    return str(caught.value)


class Refusing:
    def __init__(self, code):
        self.execute = lambda request: bytes([request[0] | 0x80, code])


@pytest.mark.parametrize(
    ("address", "code", "words"),
    [
        (40_001, 2, "40001 of a manual is address 0 of the holding table"),
        (30_056, 4, "30056 of a manual is address 55 of the input table"),
        (7, 1, "no such register"),
        (7, 6, "device busy"),
    ],
)
async def test_a_refused_read_is_not_taken_for_over_range(
    simulator, store, serve, address, code, words
):
    port = f"tcp://{(await serve(Gateway({1: Refusing(code)}))).address}"
    wired = replace(
        wired_to(simulator),
        indicators={"main": IndicatorSettings(protocol="modbus", port=port, profile="own")},
        indicator_profiles={"main": IndicatorProfile(length_mm={"address": address})},
    )
    assert words in await refusal_at_rest(simulator, store, wired, "indicator_error")


async def test_an_amplifier_that_is_not_there_is_not_taken_for_over_range(simulator, store, serve):
    peer = await serve(Talker(b"M0\r\n", b"M0,+001.2345\r\n"))
    port = f"socket://{peer.address}"
    main = IndicatorSettings(protocol="keyence-dl", port=port, channel=2)
    wired = replace(wired_to(simulator), indicators={"main": main})
    assert "no amplifier 2" in await refusal_at_rest(simulator, store, wired, "indicator_error")


async def test_a_frame_that_refuses_its_heartbeat_is_never_loaded(simulator, store):
    wrong = FrameProfile.model_validate(profile("reference") | {"heartbeat": {"address": 40_011}})
    wired = replace(wired_to(simulator), frame_profile=wrong)
    assert "is address 10" in await refusal_at_rest(simulator, store, wired, "frame_reported")


async def test_a_gauge_with_a_button_is_refused_under_load(simulator, store, serve):
    wired = replace(wired_to(simulator), indicators={"main": radio((await serve(Receiver())).port)})
    assert "its button" in await refusal_at_rest(simulator, store, wired, "button_under_load")


async def test_a_reset_works_before_any_poll_has_seen_the_cable_return(shop):
    await shop.begin()
    await shop.blocked_by("no_zero")
    shop.simulator.inject(Fault.DRIVE, when=Moment.APPROACHING)
    await shop.zero()
    await shop.blocked_by("frame_drive", "no_zero")
    shop.simulator.heal()
    shop.simulator.set_cable(Cable.FRAME, False)
    await shop.blocked_by("frame_offline", "no_zero")
    shop.simulator.set_cable(Cable.FRAME, True)
    assert await shop.bench._rig.supervisor.reset() is None
    await shop.blocked_by("no_zero")


async def worked(bench, receiver, request, presses):
    """Presses the button each time that the page asks for it, and gives what the page said."""
    cycle, asked, presses = asyncio.create_task(request), {}, iter(presses)

    def new_question():
        question = (activity := bench.view().activity) and activity.question
        return question if question and question.id not in asked else None

    while True:
        await until(lambda: cycle.done() or new_question())
        if cycle.done():
            assert next(presses, None) is None
            return cycle.result(), list(asked.values())
        question = new_question()
        asked[question.id] = str(question.text)
        if question.text.code == "put_master" or (mm := next(presses)) == "continue":
            bench.answer(question.id, True)
        elif mm == "stop":
            await bench.stop("olga")
        else:
            receiver.press(mm)


async def test_a_tape_is_read_by_its_button(store, serve):
    """The mandrel is 205.002 and reads 10; the limits are 205.125 and 205.225."""
    receiver = await serve(Receiver())
    store.documents.add([DOCUMENTS["200A205x100-S3"], DOCUMENTS["tape-205"]], "test")
    async with Bench(store, Wiring(indicators={"hand": radio(receiver.port)}), Rules()) as bench:

        async def part(*presses):
            receiver.press(10.55)  # A good bush, from before Start.
            return (await worked(bench, receiver, bench.measure("olga"), presses))[0]

        await bench.choose_job("200A205x100-S3", "tape-205", "L1", "olga")
        await until(lambda: codes(bench.view().blockers) == ["no_zero"])
        _, said = await worked(bench, receiver, bench.zero("olga"), [10, 3] * 3)
        assert said[1] == "Take the tape off. Then press the gauge's button again."
        good, large = await part("continue", 10.5, 10.5, 3), await part(10.8, 3)
        spoilt = [await part(*[10.5] * 4), await part(10.5, 10.52), await part("stop")]
    for record, outcome, longer in (good, "pass", 0.5), (large, "fail", 0.8):
        assert (record.verdict.outcome, record.flags) == (outcome, ())
        diameter = float(values(record)["outside_diameter"])
        assert diameter == pytest.approx(205.002 + longer / math.pi, abs=0.0001)
    reasons = [codes(record.verdict.reasons) for record in spoilt]
    assert reasons == [["indicator_frozen"], ["not_settled"], ["stopped"]]
    assert list(Audit(store).findings()) == []

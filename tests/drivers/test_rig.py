"""Transmitters and output modules against bytes written out from their register maps."""

from dataclasses import replace
from decimal import Decimal

import pytest
from pydantic import ValidationError

from drivers import (
    DeviceError,
    Devices,
    FrameSettings,
    IoProfile,
    IoSettings,
    LoadCellProfile,
    LoadCellSettings,
    ManualFrame,
    examine,
)
from drivers._frames._kinds import KINDS, Kind
from drivers._modbus._pdu import Request
from simulators import Fault, Simulator, Wiring
from station.bench._devices._rig import Rig
from station.bench._wake import Signal
from tests.drivers.peers import Registers, Rs485, profile, with_crc
from tests.support.rigs import VALVE, wiring_of

NOWHERE = "tcp://127.0.0.1:9"


def cell(port, name, **keys):
    settings = LoadCellSettings(port=port, profile=name, timeout_ms=2000, **keys)
    return {"load_cell": settings, "load_cell_profile": LoadCellProfile(**profile(name))}


def module(name, **keys):
    return {
        "io": IoSettings(port=NOWHERE, profile=name, **keys),
        "io_profile": IoProfile(**profile(name)),
    }


async def weighed(serve, name, runs, **keys):
    line = await serve(Rs485({1: Registers(3, runs)}))
    devices = Devices(None, None, {}, **cell(f"socket://{line.address}", name, **keys))
    try:
        return await devices.load_cell.read()
    finally:
        await devices.close()


@pytest.mark.parametrize(
    ("name", "runs", "keys", "newtons"),
    [
        ("laumas-tlb", {6: [0x0800, 1, 0x1170, 0, 0, 1, 0x1171]}, {}, "70000"),
        ("laumas-tlb", {6: [0x0980, 0, 12, 0, 12, 0, 0]}, {"scale_n": "9.80665"}, "-117.7"),
        ("laumas-tlb", {6: [0x0080, 0, 9500, 0, 0, 0, 0]}, {"direction": -1}, "9500"),
        ("owen-mv110-1td", {0x46: [0x4118, 0], 0x56: [0]}, {"scale_n": 1000}, "9500"),
        ("seneca-z-sg", {63: [0x4614, 0x7000]}, {}, "9500"),
        ("seneca-z-sg", {63: [0x7000, 0x4614]}, {"word_order": "low-first"}, "9500"),
    ],
)
async def test_a_force(serve, name, runs, keys, newtons):
    assert (await weighed(serve, name, runs, **keys)).force_n == Decimal(newtons)


@pytest.mark.parametrize(
    ("name", "runs", "detail"),
    [
        ("laumas-tlb", {6: [0x0801, 0, 9500, 0, 0, 0, 0]}, "a cell error"),
        ("laumas-tlb", {6: [0x000C, 0, 9500, 0, 0, 0, 0]}, "maximum and a load over 110"),
        ("owen-mv110-1td", {0x46: [0x4118, 0], 0x56: [2]}, "a fault"),
        ("seneca-z-sg", {63: [0x7FC0, 0]}, "nan"),
        ("seneca-z-sg", {63: [0x7000, 0x4614]}, "holds 1.5"),
    ],
)
async def test_what_is_no_force(serve, name, runs, detail):
    with pytest.raises(DeviceError, match=detail):
        await weighed(serve, name, runs)


def test_a_coil_is_written_with_function_15_and_its_echo_is_no_reply():
    request = Request.switch(1, 260, on=True)
    assert request.for_rtu() == with_crc(bytes.fromhex("01 0F 0104 0001 01 01"))
    assert request.outcome("p", 1, bytes.fromhex("0F 0104 0001")) == []
    assert isinstance(request.outcome("p", 1, bytes.fromhex("0F 0105 0001")), DeviceError)


def test_bits_come_lowest_first_and_a_short_reply_is_refused():
    request = Request.read(1, "discrete", range(10))
    assert request.outcome("p", 1, bytes.fromhex("02 02 05 02")) == [1, 0, 1, 0, 0, 0, 0, 0, 0, 1]
    assert isinstance(request.outcome("p", 1, bytes.fromhex("02 01 05")), DeviceError)


@pytest.mark.parametrize(
    ("kind", "parts", "detail"),
    [
        ("manual", {}, r"needs a \[load_cell\]"),
        ("valve", cell(NOWHERE, "laumas-tlb"), r"needs \[io\]"),
        ("valve", cell(NOWHERE, "laumas-tlb") | module("waveshare-relay", valve=0), "no watchdog"),
        ("valve", cell(NOWHERE, "laumas-tlb") | module("icpdas-tm-r5", valve=5), "from 0 to 4"),
        (
            "manual",
            cell(NOWHERE, "laumas-tlb") | module("icpdas-tm-r5", valve=0),
            "no use for valve",
        ),
        ("manual", cell(NOWHERE, "laumas-tlb") | module("icpdas-tm-r5", bin_input=0), "no inputs"),
    ],
)
def test_parts_that_make_no_frame(kind, parts, detail):
    with pytest.raises(DeviceError, match=detail):
        Devices(FrameSettings(kind=kind), None, {}, **parts)


@pytest.mark.parametrize(
    ("kind", "keys", "problem"),
    [
        (FrameSettings, {}, "a controller needs a port"),
        (FrameSettings, {"kind": "manual", "port": NOWHERE}, "no use for port"),
        (FrameSettings, {"port": NOWHERE, "hold_ms": 1}, "no use for hold_ms"),
        (IoSettings, {"port": NOWHERE, "profile": "x"}, "at least one"),
        (
            IoSettings,
            {"port": NOWHERE, "profile": "x", "valve": 0, "pass_output": 0},
            "valve and pass",
        ),
    ],
)
def test_settings_that_are_refused(kind, keys, problem):
    with pytest.raises(ValidationError, match=problem):
        kind(**keys)


async def test_doctor_finds_a_sound_rig_sound_and_writes_nothing():
    with Simulator(wiring=VALVE) as simulator:
        for _ in range(2):
            found = {each.device: each for each in await wiring_of(simulator).examine()}
            assert [name for name, each in found.items() if each.ok] == [
                "load cell",
                "output module",
                "indicator main",
            ]
            assert "will set its watchdog to 1 s" in found["output module"].seen


async def test_doctor_holds_a_module_to_the_watchdog_of_the_settings():
    with Simulator(wiring=VALVE) as simulator:
        wired = replace(wiring_of(simulator), frame=FrameSettings(kind="valve", watchdog_ms=3000))
        found = {each.device: each for each in await wired.examine()}
        assert "will set its watchdog to 3 s" in found["output module"].seen


async def test_doctor_names_a_loaded_or_broken_cell_and_a_frame_with_a_part_missing():
    with Simulator(wiring=Wiring(rig="manual")) as simulator:
        wired = wiring_of(simulator)
        simulator.adjust(cell_offset_n=-400)
        found = (await wired.examine())[0]
        assert (found.seen, found.cause[:15]) == ("-400.0 N", "Open the frame.")
        simulator.inject(Fault.BROKEN_CELL)
        assert "a cell error" in (await wired.examine())[0].seen
    [found] = await examine(FrameSettings(kind="manual"), None, {})
    assert (found.ok, found.seen) == (False, "a manual frame needs a [load_cell]")


async def test_doctor_settles_the_word_order(serve):
    line = await serve(Rs485({1: Registers(3, {63: [0x3333, 0x4003]})}))  # 2.05, low word first
    [found] = await examine(None, None, {}, **cell(f"socket://{line.address}", "seneca-z-sg"))
    assert 'word_order = "low-first" it reads 2.1 N' in found.cause


def test_a_new_kind_of_frame_is_one_row(monkeypatch):
    class Weights(ManualFrame):
        pass

    kind = Kind("manual", lambda parts: Weights(parts.settings, parts.cell))
    with pytest.raises(ValidationError, match="'controller', 'valve', 'manual'"):
        FrameSettings(kind="weights")
    monkeypatch.setitem(KINDS, "weights", kind)
    with Simulator(wiring=Wiring(rig="manual")) as simulator:
        wiring = replace(wiring_of(simulator), frame=FrameSettings(kind="weights"))
        assert isinstance(wiring.devices().frame, Weights)
        assert Rig(wiring, Signal(), bool).supervisor.kind == "manual"

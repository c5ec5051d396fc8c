"""The reads that each Modbus device is sent, and what their replies say in words. No I/O."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import NamedTuple

from drivers._devices import Devices
from drivers._frames._controller import Frame
from drivers._frames._status import FrameFault
from drivers._io._module import OutputModule, numbers_on
from drivers._modbus._link import ModbusUnit
from drivers._modbus._registers import BitTable, Block, Table
from drivers._sensors._indicator import ModbusIndicator
from drivers._sensors._load_cell import LoadCell
from drivers._sensors._thermometer import Thermometer


class Read(NamedTuple):
    table: Table | BitTable
    span: range
    in_words: Callable[[Block], str]


class ModbusDevice(NamedTuple):
    unit: ModbusUnit
    reads: list[Read]


def by_label(devices: Devices) -> dict[str, object]:
    """Each device by the name that a report gives it; None if there is none."""
    rig = {"frame": devices.frame, "load cell": devices.load_cell, "output module": devices.io}
    indicators = {f"indicator {name}": each for name, each in devices.indicators.items()}
    return {**rig, "thermometer": devices.thermometer, **indicators}


def modbus_devices(devices: Devices) -> dict[str, ModbusDevice]:
    found = {}
    for label, device in by_label(devices).items():
        match device:
            case Frame():
                found[label] = _frame(device)
            case LoadCell():
                found[label] = _load_cell(device)
            case OutputModule():
                found[label] = _module(device)
            case Thermometer():
                found[label] = _thermometer(device)
            case ModbusIndicator():
                found[label] = _indicator(device)
    return found


def pins_in_words(named: Mapping[str, int], on: Collection[int]) -> list[str]:
    return [f"{key} {'on' if pin in on else 'off'}" for key, pin in named.items()]


def _frame(frame: Frame) -> ModbusDevice:
    def in_words(block: Block) -> str:
        status = frame.profile.decode(block, current=True)
        words = [str(status.state), f"{status.force_n} N", f"ram at {status.position_mm} mm"]
        if status.fault is not FrameFault.NONE:
            words.append(f"fault {status.fault}")
        if not status.guard_closed:
            words.append("guard open")
        if status.emergency_stop:
            words.append("emergency stop")
        return ", ".join(words)

    registers = frame.profile.status
    return ModbusDevice(frame.unit, [Read(registers.table, registers.span, in_words)])


def _load_cell(cell: LoadCell) -> ModbusDevice:
    spans = cell.profile.reads
    blocks: dict[int, Block] = {}

    def in_words(block: Block) -> str:
        blocks[block.address] = block
        if len(blocks) < len(spans):
            return "the first of its reads"
        return f"{cell.profile.decode([blocks[span.start] for span in spans]).force_n} N"

    return ModbusDevice(cell.unit, [Read(cell.profile.table, span, in_words) for span in spans])


def _module(module: OutputModule) -> ModbusDevice:
    def in_words(named: Mapping[str, int], block: Block) -> str:
        return ", ".join(pins_in_words(named, numbers_on(block.words)))

    profile, settings = module.profile, module.settings
    reads = [Read("coil", profile.outputs.span, partial(in_words, settings.outputs))]
    if profile.inputs:
        reads.append(Read("discrete", profile.inputs.span, partial(in_words, settings.inputs)))
    return ModbusDevice(module.unit, reads)


def _thermometer(thermometer: Thermometer) -> ModbusDevice:
    def in_words(channel: int, block: Block) -> str:
        return f"channel {channel}: {profile.decode(block, channel)} °C"

    profile = thermometer.profile
    reads = [
        Read(profile.table, profile.span_of(channel), partial(in_words, channel))
        for channel in thermometer.channels
    ]
    return ModbusDevice(thermometer.unit, reads)


def _indicator(gauge: ModbusIndicator) -> ModbusDevice:
    def in_words(block: Block) -> str:
        return gauge.reading_in(block).in_words()

    return ModbusDevice(gauge.unit, [Read(gauge.profile.table, gauge.profile.span, in_words)])

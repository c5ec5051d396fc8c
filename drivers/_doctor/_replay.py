"""Runs recorded frames through the drivers, and says what each came to. No port is opened."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from heapq import merge
from typing import NamedTuple

from drivers._codecs import garbled
from drivers._devices import Devices
from drivers._doctor._causes import cause_of
from drivers._errors import DeviceError, silence
from drivers._frames._controller import Frame
from drivers._frames._status import FrameFault
from drivers._io._module import OutputModule
from drivers._modbus._link import ModbusUnit
from drivers._modbus._pdu import Outcome, Request
from drivers._modbus._registers import Block
from drivers._sensors._indicator import ModbusIndicator, Reading, reading_of
from drivers._sensors._latch import Latch
from drivers._sensors._load_cell import LoadCell
from drivers._sensors._thermometer import Thermometer
from drivers._settings import IndicatorSettings
from drivers._traffic import Recorded


@dataclass(frozen=True)
class Replayed:
    """`topic` tells a device's kinds of exchange apart. With a `cause`, `said` is a fault."""

    at: float
    device: str
    topic: str
    said: str
    sent: bytes
    received: bytes
    cause: str | None = None


class _Exchange(NamedTuple):
    at: float
    sent: bytes
    received: bytes


class _Read(NamedTuple):
    """One of a device's reads, and how its registers are told."""

    table: str
    span: range
    tell: Callable[[Block], str]


def replay(
    devices: Devices,
    indicators: Mapping[str, IndicatorSettings],
    recordings: Mapping[str, Sequence[Recorded]],
) -> Iterator[Replayed]:
    """In the order of time."""
    units = list(_modbus_units(devices))
    streams = []
    for port, frames in recordings.items():
        gauges = {name: x for name, x in indicators.items() if x.port == port and x.speaks_text}
        on_the_port = [each for each in units if each[1].link.wire.name == port]
        if gauges:
            streams.append(_of_text(frames, gauges))
        elif on_the_port:
            streams.append(_of_modbus(frames, on_the_port))
    return merge(*streams, key=lambda each: each.at)


def _exchanges(frames: Sequence[Recorded]) -> Iterator[_Exchange]:
    """Each request with all that came before the next. The last may still be waiting."""
    current = None
    for at, is_sent, data in frames:
        if is_sent:
            yield from [current] if current else ()
            current = _Exchange(at, data, b"")
        elif current:
            current = current._replace(received=current.received + data)
    yield from [current] if current and current.received else ()


def _told(exchange: _Exchange, device: str, topic: str, tell: Callable[[], str]) -> Replayed:
    at, sent, received = exchange
    try:
        return Replayed(at, device, topic, tell(), sent, received)
    except DeviceError as error:
        return Replayed(at, device, topic, error.detail, sent, received, cause_of(error))


def _of_text(
    frames: Sequence[Recorded], gauges: Mapping[str, IndicatorSettings]
) -> Iterator[Replayed]:
    latches = {name: Latch(each) for name, each in gauges.items()}
    asks = {each.codec.request(each.address): name for name, each in gauges.items()}
    # A gauge with a button, or on a simplex cable, is sent no bytes.
    is_asked = any(is_sent for _, is_sent, _ in frames)
    for exchange in _exchanges(frames) if is_asked else _unasked(frames, gauges):
        name = asks.get(exchange.sent) if is_asked else _whose(exchange.received, gauges)
        name = name or next(iter(gauges))
        tell = partial(_reading, exchange.received, gauges[name], latches[name])
        yield _told(exchange, f"indicator {name}", "reading", tell)


def _unasked(
    frames: Sequence[Recorded], gauges: Mapping[str, IndicatorSettings]
) -> Iterator[_Exchange]:
    terminator, rest = next(iter(gauges.values())).codec.terminator, b""
    for at, _, data in frames:
        *whole, rest = (rest + data).split(terminator)
        yield from (_Exchange(at, b"", frame + terminator) for frame in whole)


def _whose(frame: bytes, gauges: Mapping[str, IndicatorSettings]) -> str | None:
    for name, gauge in gauges.items():
        with suppress(DeviceError):
            gauge.codec.decode(frame, gauge.address)
            return name
    return None


def _reading(received: bytes, gauge: IndicatorSettings, latch: Latch) -> str:
    if not received:
        raise silence(gauge.port, None)
    raw = gauge.codec.reply_in(received)
    if raw is None:
        raise garbled("an unfinished reply", received)
    shown = gauge.codec.decode(raw, gauge.address)
    if shown:
        latch.admits(shown)
    return _length(reading_of(shown, raw, gauge) if shown else Reading(None, raw))


def _length(reading: Reading) -> str:
    return "over range" if reading.mm is None else f"{reading.mm:f} mm"


def _of_modbus(
    frames: Sequence[Recorded], units: Sequence[tuple[str, ModbusUnit, list[_Read]]]
) -> Iterator[Replayed]:
    wire = units[0][1].link.wire
    for exchange in _exchanges(frames):
        request, outcome = wire.replayed(exchange.sent, exchange.received)
        if request is None:
            continue
        ours = [(name, reads) for name, unit, reads in units if unit.unit_id == request.unit_id]
        known = ((x, read) for x, reads in ours for read in reads if read[:2] == request.reads)
        device, read = next(known, (ours[0][0] if ours else f"unit {request.unit_id}", None))
        table, address = (
            (request.reads[0], request.reads[1].start) if request.reads else request.writes[:2]
        )
        topic = f"{'read' if request.reads else 'write'} {table} {address}"
        yield _told(exchange, device, topic, partial(_outcome, request, outcome, read, topic))


def _outcome(request: Request, outcome: Outcome, read: _Read | None, topic: str) -> str:
    if isinstance(outcome, DeviceError):
        raise outcome
    if read:
        return read.tell(Block(read.span.start, outcome))
    return f"{topic}: {outcome if request.reads else request.writes[2]}"


def _modbus_units(devices: Devices) -> Iterator[tuple[str, ModbusUnit, list[_Read]]]:
    if isinstance(devices.frame, Frame):
        yield "frame", devices.frame.unit, [_status_of(devices.frame)]
    if devices.load_cell:
        yield "load cell", devices.load_cell.unit, list(_force_of(devices.load_cell))
    if devices.io:
        yield "output module", devices.io.unit, list(_pins_of(devices.io))
    if devices.thermometer:
        yield "thermometer", devices.thermometer.unit, list(_temperatures_of(devices.thermometer))
    for name, gauge in devices.indicators.items():
        if isinstance(gauge, ModbusIndicator):
            read = _Read(gauge.profile.table, gauge.profile.span, partial(_of_registers, gauge))
            yield f"indicator {name}", gauge.unit, [read]


def _of_registers(gauge: ModbusIndicator, block: Block) -> str:
    return _length(gauge.reading_in(block))


def _status_of(frame: Frame) -> _Read:
    def tell(block: Block) -> str:
        status = frame.profile.decode(block, current=True)
        flags = (
            f"fault {status.fault.name.lower()}" * (status.fault is not FrameFault.NONE),
            "guard open" * (not status.guard_closed),
            "emergency stop" * status.emergency_stop,
        )
        facts = status.state.name.lower(), f"{status.force_n} N", f"ram at {status.position_mm} mm"
        return ", ".join(filter(None, (*facts, *flags)))

    return _Read(frame.profile.status.table, frame.profile.status.span, tell)


def _force_of(cell: LoadCell) -> Iterator[_Read]:
    spans = cell.profile.reads
    blocks: dict[int, Block] = {}

    def tell(block: Block) -> str:
        blocks[block.address] = block
        if len(blocks) < len(spans):
            return "the first of its reads"
        return f"{cell.profile.decode([blocks[span.start] for span in spans]).force_n} N"

    return (_Read(cell.profile.table, span, tell) for span in spans)


def _pins_of(module: OutputModule) -> Iterator[_Read]:
    def tell(named: Mapping[str, int], block: Block) -> str:
        return ", ".join(
            f"{key} {'on' if block.words[pin] else 'off'}" for key, pin in named.items()
        )

    profile, settings = module.profile, module.settings
    yield _Read("coil", profile.outputs.span, partial(tell, settings.outputs))
    if profile.inputs:
        yield _Read("discrete", profile.inputs.span, partial(tell, settings.inputs))


def _temperatures_of(thermometer: Thermometer) -> Iterator[_Read]:
    def tell(channel: int, block: Block) -> str:
        return f"channel {channel}: {profile.decode(block, channel)} °C"

    profile = thermometer.profile
    for channel in thermometer.channels:
        yield _Read(profile.table, profile.span_of(channel), partial(tell, channel))

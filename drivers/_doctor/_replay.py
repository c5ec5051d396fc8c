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
from drivers._doctor._reads import ModbusDevice, Read, modbus_devices
from drivers._errors import DeviceError, silence
from drivers._modbus._pdu import Outcome, Request
from drivers._modbus._registers import Block
from drivers._sensors._indicator import reading_of
from drivers._sensors._latch import Latch
from drivers._settings import IndicatorSettings
from drivers._traffic import Recorded


@dataclass(frozen=True)
class Replayed:
    """One exchange. `topic` names the kind of request. If `cause` is set, `said` is an error."""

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


def replay(
    devices: Devices,
    indicators: Mapping[str, IndicatorSettings],
    recordings: Mapping[str, Sequence[Recorded]],
) -> Iterator[Replayed]:
    """What each recorded exchange came to, from all ports, oldest first."""
    modbus = modbus_devices(devices)
    streams = []
    for port, frames in recordings.items():
        gauges = {name: x for name, x in indicators.items() if x.port == port and x.speaks_text}
        on_the_port = {name: x for name, x in modbus.items() if x.unit.link.wire.name == port}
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
            if current:
                yield current
            current = _Exchange(at, data, b"")
        elif current:
            current = current._replace(received=current.received + data)
    if current and current.received:
        yield current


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
    return reading_of(shown, raw, gauge).in_words()


def _of_modbus(
    frames: Sequence[Recorded], devices: Mapping[str, ModbusDevice]
) -> Iterator[Replayed]:
    wire = next(iter(devices.values())).unit.link.wire
    for exchange in _exchanges(frames):
        request, outcome = wire.replayed(exchange.sent, exchange.received)
        if request is None:
            continue
        device, read = _addressee(request, devices)
        if request.reads:
            table, span = request.reads
            topic = f"read {table} {span.start}"
        else:
            table, address, _ = request.writes
            topic = f"write {table} {address}"
        yield _told(exchange, device, topic, partial(_outcome, request, outcome, read, topic))


def _addressee(request: Request, devices: Mapping[str, ModbusDevice]) -> tuple[str, Read | None]:
    """The device that was asked, and which of its reads this is. Devices may share a unit id."""
    labels = [label for label, each in devices.items() if each.unit.unit_id == request.unit_id]
    for label in labels:
        for read in devices[label].reads:
            if (read.table, read.span) == request.reads:
                return label, read
    return labels[0] if labels else f"unit {request.unit_id}", None


def _outcome(request: Request, outcome: Outcome, read: Read | None, topic: str) -> str:
    if isinstance(outcome, DeviceError):
        raise outcome
    if read:
        return read.in_words(Block(read.span.start, outcome))
    return f"{topic}: {outcome if request.reads else request.writes[2]}"

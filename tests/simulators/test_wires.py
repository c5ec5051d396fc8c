"""The simulator as its peers see it: through pymodbus, pyserial and bare sockets."""

import os
import re
import time
from urllib.parse import urlsplit

import pytest
import serial
from pymodbus.client import ModbusTcpClient

from simulators import Block, Bush, Cable, Mandrel, Simulator, State
from tests.simulators.peers import LOAD, RELEASE, RESET, connect

needs_pty = pytest.mark.skipif(os.name != "posix", reason="Only POSIX has pseudo-terminals.")


def wait_for(simulator, state):
    while simulator.truth().state is not state:
        time.sleep(0.001)


def status(frame):
    return dict(enumerate(frame.read_holding_registers(100, count=16).registers, start=100))


def command(frame, sequence, code, load=9500, speed=1000, watchdog=60_000):
    frame.write_registers(0, [sequence, code, *divmod(load, 65536), speed, watchdog])
    reply = status(frame)
    assert reply[100] == sequence
    return reply[101]


def ask(gauge, request=b"1\r"):
    gauge.sendall(request)
    return gauge.recv(64)


@pytest.fixture
def simulator():
    with Simulator(speedup=1000) as simulator:
        simulator.mount(Block(34.072))
        simulator.put(Mandrel(34.072))
        yield simulator


@pytest.fixture
def frame(simulator):
    port = urlsplit(simulator.frame_url).port
    with ModbusTcpClient("127.0.0.1", port=port, timeout=30, retries=0) as client:
        yield client


def test_the_registers_describe_a_stroke(simulator, frame):
    simulator.press_start()
    assert command(frame, 1, LOAD) == 0
    wait_for(simulator, State.HOLDING)
    reply = status(frame)
    force, position, peak, rated = (reply[n] << 16 | reply[n + 1] for n in (105, 107, 110, 114))
    assert force == pytest.approx(95_000, rel=0.001)
    assert (position, peak, rated) == (5000, 95_950, 100_000)
    assert [reply[n] for n in (102, 103, 104, 109, 113)] == [3, 1, 0, 1000, 1]


def test_a_bush_at_the_lower_limit_reads_as_the_standard_says(simulator, frame):
    readings = []
    with connect(simulator.indicator_url) as gauge:
        for piece in Mandrel(34.072), Bush(34.045, 30, 1.55, 0.45, "steel-copper"):
            simulator.put(piece)
            command(frame, 1, LOAD)
            wait_for(simulator, State.HOLDING)
            time.sleep(0.001)  # a second of creep
            readings.append(float(ask(gauge)[3:]))
            command(frame, 2, RELEASE)
            wait_for(simulator, State.OPEN)
    assert readings[1] - readings[0] == pytest.approx(-0.063, abs=0.0015)


def test_a_repeated_sequence_number_does_nothing(simulator, frame):
    command(frame, 7, LOAD)
    command(frame, 7, RELEASE)
    wait_for(simulator, State.HOLDING)
    assert command(frame, 8, LOAD) == 1
    assert simulator.truth().strokes == 1


@pytest.mark.parametrize(
    "fields", [{"load": 0}, {"load": 100_001}, {"load": 2**32 - 1}, {"speed": 0}, {"code": 9}]
)
def test_a_command_out_of_range_is_refused(simulator, frame, fields):
    assert command(frame, 1, **{"code": LOAD} | fields) == 3
    assert simulator.truth().strokes == 0


@pytest.mark.parametrize(
    ("switch", "safe", "bits", "fault"),
    [(Simulator.set_guard, True, 0, 2), (Simulator.set_emergency_stop, False, 3, 3)],
)
def test_a_safety_switch_releases_and_latches(simulator, frame, switch, safe, bits, fault):
    command(frame, 1, LOAD)
    switch(simulator, not safe)
    wait_for(simulator, State.FAULT)
    assert [status(frame)[n] for n in (102, 103, 104)] == [5, bits, fault]
    assert [command(frame, n + 1, n) for n in (LOAD, RELEASE, RESET)] == [2, 0, 2]
    switch(simulator, safe)
    assert [command(frame, *step) for step in [(5, LOAD), (6, RESET), (7, LOAD)]] == [1, 0, 0]


def test_a_heartbeat_that_stands_still_releases_the_frame(simulator, frame):
    command(frame, 1, LOAD, watchdog=50)
    while not simulator.truth().open:
        frame.write_registers(10, [5])
    assert status(frame)[104] == 1


def test_the_clock_differs_between_reads(frame):
    assert len({status(frame)[112] for _ in range(50)}) == 50


@pytest.mark.parametrize(
    ("pdu", "reply"),
    [
        ("06 000a 0001", "86 01"),
        ("03 0064 0011", "83 02"),
        ("04 0064 0001", "84 02"),
        ("10 0064 0001 02 0001", "90 02"),
        ("03 0064 0000", "83 03"),
        ("10 0000 0002 04 0001", "90 03"),
        ("03 0005 0001", "03 02 03e8"),
    ],
)
def test_modbus_transcripts_sent_byte_by_byte(simulator, pdu, reply):
    def framed(text):
        return bytes.fromhex(f"1234 0000 {len(bytes.fromhex(text)) + 1:04x} 01 {text}")

    with connect(simulator.frame_url) as peer:
        for byte in framed(pdu):
            peer.sendall(bytes([byte]))
        assert peer.recv(64) == framed(reply)


@pytest.mark.parametrize(
    ("sent", "reply"), [(b"2\r", b"921\r"), (b"R\r", b"912\r"), (b"x" * 64, b"912\r")]
)
def test_the_multiplexer_answers_with_error_codes(simulator, sent, reply):
    with connect(simulator.indicator_url) as gauge:
        assert ask(gauge, sent) == reply


def test_a_pulled_cable_cuts_refuses_and_comes_back(simulator):
    with connect(simulator.indicator_url) as gauge:
        ask(gauge)
        simulator.set_cable(Cable.INDICATOR, False)
        assert gauge.recv(64) == b""
    assert simulator.truth().unplugged == {Cable.INDICATOR}
    with pytest.raises(ConnectionRefusedError):
        connect(simulator.indicator_url)
    simulator.set_cable(Cable.INDICATOR, True)
    with connect(simulator.indicator_url) as gauge:
        assert ask(gauge).startswith(b"01A")


@needs_pty
def test_a_pty_keeps_its_path_across_unplugging():
    with Simulator(pty=True) as simulator:
        for _ in range(2):
            with serial.Serial(simulator.indicator_url, timeout=30) as port:
                port.write(b"1\r")
                assert re.fullmatch(rb"01A[+-]\d{4}\.\d{3}\r", port.read_until(b"\r"))
                simulator.set_cable(Cable.INDICATOR, False)
                with pytest.raises(serial.SerialException):
                    port.read()
            simulator.set_cable(Cable.INDICATOR, True)


def test_a_seed_repeats_its_readings():
    def readings(seed):
        with Simulator(seed=seed, speedup=1000) as bench, connect(bench.indicator_url) as gauge:
            bench.adjust(noise_mm=0.01)
            return [ask(gauge) for _ in range(5)]

    assert readings(1) == readings(1) != readings(2)


def test_a_busy_port_is_named(simulator):
    port = urlsplit(simulator.frame_url).port
    with pytest.raises(OSError, match=f"port {port}"), Simulator(indicator_port=port):
        pass

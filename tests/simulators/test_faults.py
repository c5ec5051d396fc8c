"""Each fault and each moment, as seen from the far end of the wire."""

import re
import time
from types import SimpleNamespace

import pytest

from simulators import Cable, Fault, Mandrel, Moment, State
from tests.simulators.peers import (
    LOAD,
    RELEASE,
    RESET,
    STATUS,
    bench,
    connect,
    exchange,
    hold,
    order,
    receive,
    reply,
    send,
    status,
    until,
)
from tests.support.processes import wait_for

LENGTH = 13  # of a multiplexer's reading


@pytest.fixture
def simulator():
    with bench() as simulator:
        yield simulator


@pytest.fixture
def frame(simulator):
    with connect(simulator.frame_url) as peer:
        yield peer


@pytest.fixture
def gauge(simulator):
    with connect(simulator.indicator_url) as peer:
        yield peer


def ask(gauge, count=LENGTH):
    gauge.sendall(b"1\r")
    return receive(gauge, count)


def reach(simulator, state):
    until(lambda: simulator.truth().state is state)


@pytest.mark.parametrize(
    ("fault", "pattern"),
    [
        (Fault.SILENCE, rb"921\r"),
        (Fault.SPLIT, rb"01A.\d{4}\.\d{3}\r921\r"),
        (Fault.DOUBLED, rb"(01A.{9}\r)(?:\1)921\r"),
        (Fault.ERROR_CODE, rb"\x00?91[129]\r921\r"),
        (Fault.MARKER, rb"\x0001A.{9}\r921\r"),
        (Fault.UNIT_SWITCH, rb"01A.\d\d\.\d{5}\r921\r"),
    ],
)
def test_one_spoilt_reply(simulator, gauge, fault, pattern):
    simulator.inject(fault, replies=1)
    assert simulator.truth().fired == ()
    gauge.sendall(b"1\r2\r")
    received = b""
    while not received.endswith(b"921\r"):
        received += gauge.recv(64)
    assert re.fullmatch(pattern, received)
    assert simulator.truth().fired == (fault,)


def test_a_late_reply_does_not_hold_up_the_line(simulator, gauge, frame):
    simulator.late_s = 3600
    simulator.inject(Fault.LATE, replies=1)
    gauge.sendall(b"1\r2\r")
    assert receive(gauge, 4) == b"921\r"
    simulator.inject(Fault.LATE_REPLY, replies=1)
    send(frame, STATUS, transaction=7)
    send(frame, STATUS, transaction=8)
    assert reply(frame)[0] == 8


def test_a_late_reply_does_come(simulator, gauge, frame):
    simulator.inject(Fault.LATE)
    simulator.inject(Fault.LATE_REPLY)
    assert ask(gauge).startswith(b"01A")
    assert status(frame)[102] == 0
    assert simulator.truth().fired == (Fault.LATE, Fault.LATE_REPLY)


def test_garbling_differs_and_can_look_like_a_reading(simulator, gauge):
    true = ask(gauge)
    simulator.inject(Fault.GARBLED)
    replies = [gauge.sendall(b"1\r") or gauge.recv(64) for _ in range(60)]
    assert true not in replies
    assert len(set(replies)) > 40
    for digits in (6, 7):
        assert any(
            re.fullmatch(rb"01A[+-]\d{%d}\r" % digits, r.replace(b".", b"")) for r in replies
        )


def test_an_unasked_frame_carries_an_older_reading(simulator, gauge):
    older = ask(gauge)
    hold(simulator)
    present = ask(gauge)
    simulator.inject(Fault.UNASKED)
    assert ask(gauge, 2 * LENGTH) in (older + present, present + older)
    assert older != present


def test_an_endless_line(simulator, gauge):
    simulator.inject(Fault.ENDLESS)
    assert re.fullmatch(rb"\d{1000}", ask(gauge, 1000))


def test_reversed(simulator):
    simulator.inject(Fault.REVERSED)
    opened = simulator.display_mm()
    hold(simulator)
    assert simulator.display_mm() - opened == pytest.approx(3)


def test_frozen_keeps_the_value_of_its_moment_though_nobody_looked(simulator, frame):
    opened = simulator.display_mm()
    simulator.inject(Fault.FROZEN, Moment.HOLDING)
    exchange(frame, order(1, LOAD, watchdog=20))
    time.sleep(0.05)
    reach(simulator, State.FAULT)
    assert simulator.display_mm() - opened == pytest.approx(-3)
    assert simulator.truth().watchdog_trips == 1
    simulator.heal()
    assert (simulator.display_mm(), simulator.truth().fired) == (opened, ())


@pytest.mark.parametrize(
    ("moment", "state", "sequence"),
    [
        (Moment.NOW, 0, 0),
        (Moment.LOAD_COMMAND, 0, 0),
        (Moment.APPROACHING, 1, 1),
        (Moment.BUILDING, 2, 1),
        (Moment.HOLDING, 3, 1),
        (Moment.RELEASE_COMMAND, 3, 1),
        (Moment.RELEASING, 4, 2),
    ],
)
def test_stale_registers_show_their_moment(simulator, frame, moment, state, sequence):
    simulator.inject(Fault.STALE_REGISTERS, moment)
    hold(simulator)
    exchange(frame, order(2, RELEASE))
    reach(simulator, State.OPEN)
    stale = status(frame)
    assert (stale[102], stale[100], stale) == (state, sequence, status(frame))
    simulator.heal()
    assert status(frame)[100] == 2


@pytest.mark.parametrize(
    ("fault", "strokes"),
    [(Fault.LOST_REQUEST, 0), (Fault.LOST_REPLY, 1), (Fault.LOST_ACKNOWLEDGEMENT, 1)],
)
def test_a_load_command_without_a_reply(simulator, frame, fault, strokes):
    simulator.inject(fault, Moment.LOAD_COMMAND, replies=1)
    status(frame)
    send(frame, order(1, LOAD), transaction=7)
    assert status(frame)[100] == strokes
    truth = simulator.truth()
    assert (truth.strokes, truth.load_commands, truth.fired) == (strokes, strokes, (fault,))


def test_an_exception_reply_runs_nothing(simulator, frame):
    simulator.inject(Fault.EXCEPTION_REPLY)
    assert exchange(frame, order(1, LOAD)) == b"\x90\x04"
    assert simulator.truth().strokes == 0


def test_short_replies(simulator, frame):
    simulator.inject(Fault.SHORT_REPLY)
    replies = [send(frame, STATUS) or frame.recv(64) for _ in range(20)]
    assert max(map(len, replies)) < 41
    assert {len(each) == 6 + each[5] for each in replies if len(each) > 5} == {True, False}


@pytest.mark.parametrize(
    ("fault", "cable"), [(Fault.CUT_CONNECTION, Cable.FRAME), (Fault.UNPLUGGED, Cable.INDICATOR)]
)
def test_a_cable_is_pulled_at_its_moment_though_nobody_polls(fault, cable):
    with bench(speedup=20) as simulator:
        url = simulator.frame_url if cable is Cable.FRAME else simulator.indicator_url
        with connect(url) as peer, connect(simulator.frame_url) as frame:
            simulator.inject(fault, Moment.HOLDING)
            exchange(frame, order(1, LOAD))
            assert peer.recv(64) == b""
        until(lambda: simulator.truth().unplugged == {cable})
        simulator.heal()
        connect(url).close()


def test_a_fault_ends_after_its_seconds(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(time, "perf_counter", lambda: clock.now)
    with bench() as simulator:
        simulator.inject(Fault.UNPLUGGED, seconds=5)
        clock.now = 4.99
        simulator.set_cable(Cable.FRAME, True)  # It returns once all cables are as they should be.
        with pytest.raises(ConnectionRefusedError):
            connect(simulator.indicator_url)
        clock.now = 5.01
        wait_for(lambda: not simulator.truth().unplugged, "the fault's end")
        with connect(simulator.indicator_url) as gauge:
            assert ask(gauge).startswith(b"01A")


def test_a_restart_forgets_the_command(simulator, frame):
    hold(simulator)
    simulator.inject(Fault.RESTART)
    exchange(frame, bytes.fromhex("10 000a 0001 02 0001"))  # a heartbeat
    reach(simulator, State.OPEN)
    assert (status(frame)[100], simulator.truth().strokes) == (0, 1)


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (Fault.GUARD, 2),
        (Fault.EMERGENCY_STOP, 3),
        (Fault.OVERLOAD, 4),
        (Fault.NO_CONTACT, 5),
        (Fault.DRIVE, 6),
    ],
)
def test_a_trip_stays_latched_after_healing(simulator, frame, fault, code):
    simulator.inject(fault, Moment.APPROACHING)
    exchange(frame, order(1, LOAD))
    reach(simulator, State.FAULT)
    assert simulator.truth().fired == (fault,)
    simulator.heal()
    assert status(frame)[104] == code
    exchange(frame, order(2, RESET))
    assert status(frame)[102] == 0


def test_a_guard_opened_at_the_command_refuses_it(simulator, frame):
    simulator.inject(Fault.GUARD, Moment.LOAD_COMMAND)
    exchange(frame, order(1, LOAD))
    truth = simulator.truth()
    assert (status(frame)[101], truth.strokes, truth.load_commands) == (2, 0, 1)


def test_too_fast_and_sagging(simulator, frame):
    simulator.inject(Fault.TOO_FAST)
    simulator.inject(Fault.SAGGING)
    hold(simulator)
    until(lambda: simulator.truth().force_n < 0.81 * 9500)
    assert status(frame)[109] == 3000
    assert simulator.truth().fired == (Fault.TOO_FAST, Fault.SAGGING)


def test_a_fault_that_came_too_late_has_not_fired(simulator):
    simulator.inject(Fault.TOO_FAST, Moment.HOLDING)
    hold(simulator)
    assert simulator.truth().fired == ()


def test_the_piece_can_change_as_the_stroke_begins(simulator, frame):
    simulator.on_stroke = lambda: simulator.put(Mandrel(34.172))
    hold(simulator)
    assert status(frame)[108] == 4900

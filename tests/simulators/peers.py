"""The far ends of the simulator's wires: bare sockets, and pymodbus as an independent master."""

import socket
import struct
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from simulators import Block, Mandrel, Simulator, Wiring

LOAD, RELEASE, RESET = 1, 2, 3
STATUS = bytes.fromhex("03 0064 0010")


@contextmanager
def bench(speedup=1000, **wiring):
    with Simulator(speedup=speedup, wiring=Wiring(**wiring), late_s=0.05) as simulator:
        simulator.mount(Block(34.072))
        simulator.put(Mandrel(34.072))
        simulator.adjust(noise_mm=0)
        yield simulator


def connect(url):
    return socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=30)


def until(condition):
    while not condition():
        time.sleep(0.001)


def receive(peer, count):
    data = b""
    while len(data) < count and (more := peer.recv(count - len(data))):
        data += more
    return data


def order(sequence, code, watchdog=60_000):
    return struct.pack(">BHHBHHiHH", 16, 0, 6, 12, sequence, code, 9500, 1000, watchdog)


def send(peer, pdu, transaction=1):
    peer.sendall(struct.pack(">HHHB", transaction, 0, len(pdu) + 1, 1) + pdu)


def reply(peer):
    """The transaction's number and the PDU."""
    transaction, _, length, _ = struct.unpack(">HHHB", receive(peer, 7))
    return transaction, receive(peer, length - 1)


def exchange(peer, pdu):
    send(peer, pdu)
    return reply(peer)[1]


def status(peer):
    return dict(enumerate(struct.unpack(">16H", exchange(peer, STATUS)[2:]), start=100))


def hold(simulator):
    """Load the reference frame, and leave it holding."""
    with connect(simulator.frame_url) as frame:
        exchange(frame, order(1, LOAD))
    until(lambda: simulator.truth().state.name == "HOLDING")

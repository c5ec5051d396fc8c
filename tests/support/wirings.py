"""Every kind of device that the simulator can play."""

from pathlib import Path

from simulators import Wiring
from station.settings import Settings, Station

# So that a hastened stroke is soon seen to have ended.
POLL_MS = 1
PROTOCOLS = (
    "mitutoyo-mux",
    "mitutoyo-idh",
    "opto-rs",
    "heidenhain-nd",
    "keyence-dl",
    "mahr-c1202",
    "starrett-iq",
    "custom",
)
SHARED_LINE = Wiring(
    protocol="modbus",
    indicator_profile="indicator-sign-magnitude",
    frame_profile="alternative",
    rtu=True,
    thermometer="owen-mv110-8a",
)
WIRINGS = [
    *(Wiring(protocol=protocol) for protocol in PROTOCOLS),
    *(
        Wiring(protocol=protocol, unit="inch")
        for protocol in ("mitutoyo-mux", "heidenhain-nd", "starrett-iq")
    ),
    Wiring(protocol="opto-rs", transport="rfc2217"),
    Wiring(protocol="starrett-iq", transport="pty"),
    Wiring(
        protocol="modbus", indicator_profile="indicator-int32", thermometer="eletechsup-pta8c04"
    ),
    SHARED_LINE,
]


def wired_to(simulator, frame=None, indicator=None):
    """The station's side, from the settings that the simulator prints."""
    tables = simulator.settings()
    # Unlike a controller, the simulator shares its processor with us and with other tests.
    tables["frame"] |= {"poll_ms": POLL_MS, "timeout_ms": 1000} | (frame or {})
    tables["indicators"]["main"] |= indicator or {}
    return Station(Settings(station="bench-1", **tables), Path()).wiring()


def as_shipped(simulator):
    """With every default, as `gauge-station simulate` prints it."""
    return Station(Settings(station="bench-1", **simulator.settings()), Path()).wiring()

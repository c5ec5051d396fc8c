from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drivers import DeviceError, Failure
from drivers._codecs import PROTOCOLS

MUX = PROTOCOLS["mitutoyo-mux"]
TRANSCRIPT = [
    (b"01A+0000.123\r", "0.123"),
    (b"01A-012.3400\r", "-12.3400"),
    (b"\x0001A+00012.50\r", "12.50"),
    (b"911\r", Failure.REPORTED),
    (b"\x00912\r", Failure.REPORTED),
    (b"919\r", Failure.REPORTED),
    (b"921\r", Failure.GARBLED),
    (b"02A+0000.123\r", Failure.GARBLED),
    (b"01A+00000123\r", Failure.GARBLED),
    (b"01A+00.0.123\r", Failure.GARBLED),
    (b"01A+00001.123\r", Failure.GARBLED),
    (b"01A+0000.1e3\r", Failure.GARBLED),
    (b"x01A+0000.123\r", Failure.GARBLED),
    (b"0" * 300, Failure.GARBLED),
]


def outcome(chunks):
    received = b""
    try:
        for chunk in chunks:
            received += chunk
            if MUX.is_complete(received):
                return str(MUX.decode(received, 1))
    except DeviceError as error:
        return error.failure
    return None


@pytest.mark.parametrize(("raw", "expected"), TRANSCRIPT)
def test_transcript_whole_and_byte_by_byte(raw, expected):
    assert outcome([raw]) == expected
    assert outcome(bytes([byte]) for byte in raw) == expected


@pytest.mark.parametrize("at", range(12))
def test_a_lost_byte_is_never_a_length(at):
    raw = b"01A+0012.345\r"
    assert outcome([raw[:at] + raw[at + 1 :]]) is Failure.GARBLED


def test_wrong_parity_is_named():
    with pytest.raises(DeviceError, match="parity"):
        MUX.decode(b"0\xb1A+0000.\xb1\xb23\r", 1)


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(0, 12), st.binary(max_size=3))
def test_damage_gives_an_error_or_what_the_frame_says(at, noise):
    raw = b"01A+0012.345\r"
    raw = raw[:at] + noise + raw[at + 1 :]
    with suppress(DeviceError):
        assert float(MUX.decode(raw, 1)) == float(raw[-10:-1])

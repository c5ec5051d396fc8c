from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drivers import DeviceError, Failure
from drivers._codecs import PROTOCOLS, custom

GARBLED, REPORTED, OVER = Failure.GARBLED, Failure.REPORTED, "over range"
PATTERN = r"V=(?:(?P<value>[+-]\d{3},\d{3})|(?P<over>OL))"
CODECS = {**PROTOCOLS, "custom": custom("V\n", PATTERN, ";", padded=True)}
TRANSCRIPTS = {
    "mitutoyo-mux": [
        (b"01A+0000.123\r", "0.123"),
        (b"01A-012.3400\r", "-12.3400"),
        (b"\x0001A+00012.50\r", "12.50"),
        (b"01A+00001.123\r", "1.123"),
        (b"911\r", REPORTED),
        (b"\x00912\r", REPORTED),
        (b"919\r", REPORTED),
        (b"921\r", GARBLED),
        (b"02A+0000.123\r", GARBLED),
        (b"01A+00000123\r", GARBLED),
        (b"01A+00.0.123\r", GARBLED),
        (b"01A+0000.1e3\r", GARBLED),
        (b"x01A+0000.123\r", GARBLED),
        (b"0" * 300, GARBLED),
    ],
    "mitutoyo-idh": [
        (b"GN00,+0016.2345\r\n", "16.2345"),
        (b"CH00\r\nGN00,-00.639155\r\n", "-0.639155"),
        (b"GN01,+0016.2345\r\n", GARBLED),
        *((b"G%c00,+0016.2345\r\n" % mode, REPORTED) for mode in b"XMW"),
    ],
    "opto-rs": [
        (b"+012.345\r", "12.345"),
        (b" 012.345<\r", "12.345"),
        (b"SY289.1\r-0.48600\r", "-0.48600"),
        (b"TR233.1.2\r-0.48600\r", "-0.48600"),
        (b"OV\r", OVER),
        (b"ERR3\r", OVER),
        *((b"ERR%d\r" % code, REPORTED) for code in range(3)),
        (b"012.345\r", GARBLED),
    ],
    "heidenhain-nd": [
        (b"-      5.23  =A\r\n", "-5.23 mm"),
        (b'\n\n+   0.20591 "  \r\n\n', "0.20591 inch"),
        (b"+      5.23 ?  \r\n", REPORTED),
        *((b"+      5.23   %c\r\n" % mark, REPORTED) for mark in b"SGD"),
        (b"-    1 5.23  =A\r\n", GARBLED),
    ],
    "keyence-dl": [
        (b"M0,+001.2345,-000.0120\r\n", "1.2345"),
        (b"DR,01,+009.0000\r\nM0,-000.0120,+EEE.EEEE\r\n", "-0.0120"),
        (b"M0,+999.9999\r\n", OVER),
        (b"M0,-999.9999\r\n", OVER),
        (b"M0,-999.9998\r\n", REPORTED),
        (b"M0,+EEE.EEEE\r\n", REPORTED),
        (b"ER,M0,02\r\n", REPORTED),
        (b"M0,+99.9999\r\n", GARBLED),
    ],
    "mahr-c1202": [
        (b"1 +012.345 mm\r", "12.345 mm"),
        (b"1 -00345.6 um = <\r", "-345.6 um"),
        (b"1 +0.48600 inch >\r", "0.48600 inch"),
        (b"1 ERR6\r", REPORTED),
        (b"1 +012.345 deg\r", Failure.UNIT_CHANGED),
        (b"2 +012.345 mm\r", GARBLED),
    ],
    "starrett-iq": [
        (b"-  12.345, MM\r\n", "-12.345 mm"),
        (b"  0.48600, IN\r\n", "0.48600 inch"),
        (b"+  .48600, IN\r\n", "0.48600 inch"),
        (b"- 1 2.345, MM\r\n", GARBLED),
        (b"-        , MM\r\n", GARBLED),
    ],
    "custom": [(b"V=-012,345;", "-12.345"), (b"V=OL;", OVER), (b"xV=-012,345;", GARBLED)],
}
# Each protocol's frame for a sign and a magnitude, and the unit that it states.
FRAMES = {
    "mitutoyo-mux": ("01A{}{:08.3f}\r", ""),
    "mitutoyo-idh": ("GN00,{}{:09.3f}\r\n", ""),
    "opto-rs": ("{}{:07.3f}\r", ""),
    "opto-rs-simplex": ("{}{:07.3f}=\r", ""),
    "heidenhain-nd": ("{}{:10.3f}  =A\r\n", " mm"),
    "keyence-dl": ("M0,{}{:08.3f},+000.0120\r\n", ""),
    "mahr-c1202": ("1 {}{:07.3f} mm\r", " mm"),
    "starrett-iq": ("{}{:8.3f}, IN\r\n", " inch"),
    "custom": ("V={}{:07.3f};", ""),
}
each_codec = pytest.mark.parametrize("protocol", CODECS)
quick = settings(derandomize=True, deadline=None, database=None, max_examples=40)
lengths = st.integers(-999_000, 999_000).map(lambda counts: Decimal(counts).scaleb(-3))


def frame_of(protocol, value):
    text = FRAMES[protocol][0].format("-" if value < 0 else "+", abs(value))
    return (text.replace(".", ",") if protocol == "custom" else text).encode()


def display(protocol, chunks):
    codec, received = CODECS[protocol], b""
    try:
        for chunk in chunks:
            received += chunk
            if reply := codec.reply_in(received):
                return codec.decode(reply, codec.channels[0]) or OVER
    except DeviceError as error:
        return error.failure
    return Failure.SILENT


def outcome(protocol, chunks):
    shown = display(protocol, chunks)
    return shown if isinstance(shown, str) else f"{shown.value} {shown.unit or ''}".strip()


def split(raw, cuts):
    return [raw[start:end] for start, end in pairwise([0, *sorted(cuts), None])]


@pytest.mark.parametrize(
    ("protocol", "raw", "expected"),
    [(protocol, *line) for protocol, lines in TRANSCRIPTS.items() for line in lines],
    ids=lambda value: repr(value)[:30],
)
def test_transcript_whole_and_byte_by_byte(protocol, raw, expected):
    assert outcome(protocol, [raw]) == expected
    assert outcome(protocol, (bytes([byte]) for byte in raw)) == expected


@each_codec
@quick
@given(lengths, lengths, st.sets(st.integers(0, 40)))
def test_any_split_gives_the_right_value_or_an_error(protocol, value, second, cuts):
    raw, right = frame_of(protocol, value), f"{value}{FRAMES[protocol][1]}"
    assert outcome(protocol, split(raw, cuts)) == right
    assert outcome(protocol, split(raw + frame_of(protocol, second), cuts)) in (right, GARBLED)


@each_codec
@quick
@given(lengths)
def test_a_lost_or_zeroed_byte_never_gives_another_length_of_the_same_width(protocol, value):
    raw = frame_of(protocol, value)
    true = display(protocol, [raw])
    for at in range(len(raw)):
        for stand_in in (b"", b"\x00"):
            shown = display(protocol, [raw[:at] + stand_in + raw[at + 1 :]])
            assert isinstance(shown, Failure) or shown == true or shown.width != true.width


@each_codec
@quick
@given(st.binary(max_size=300), st.integers(0, 20), st.text("0123456789.+- E,", max_size=3))
def test_any_bytes_give_a_finite_length_or_an_error(protocol, noise, at, near):
    raw = frame_of(protocol, Decimal("12.345"))
    for data in (noise + CODECS[protocol].terminator, raw[:at] + near.encode() + raw[at + 1 :]):
        shown = display(protocol, [data])
        assert isinstance(shown, str) or shown.value.is_finite()


@pytest.mark.parametrize("raw", [b"0\xb1A+0000.\xb1\xb23\r", b"01A+00\x000.123\r"])
def test_wrong_parity_is_named(raw):
    with pytest.raises(DeviceError, match="parity"):
        PROTOCOLS["mitutoyo-mux"].decode(raw, 1)

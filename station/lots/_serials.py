"""When two serial numbers, or two lots' names, are one."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

_LOOK_ALIKES = str.maketrans(
    "АВЕКМНОРСТУХІЈЅ" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ" + "‐‒–—−",
    "ABEKMHOPCTYXIJS" + "ABEZHIKMNOPTYX" + "-----",
)
_SLIPS = str.maketrans("OILЗ", "0113")
_ASCII_SLIPS = bytes.maketrans(b"IL", b"11")
_UNSURE = bytes(code for code in range(32, 128) if not chr(code).isalnum()) + b"0O"
_ORNAMENT = re.compile(r"[\W_]|(?<!\d)0+(?=\d)")


def identity(serial: str) -> str:
    """The same for any letter case, spacing, or alphabet of letters that look alike."""
    if serial.isascii():
        return serial.upper().replace(" ", "")
    plain = unicodedata.normalize("NFKC", serial).upper().translate(_LOOK_ALIKES)
    return "".join(char for char in plain if unicodedata.category(char) not in ("Zs", "Cf"))


def likeness(serial: str) -> str:
    """The same where one may be a slip for the other: O for 0, a hyphen, a leading zero."""
    return _ORNAMENT.sub("", identity(serial).translate(_SLIPS))


def sketches(serials: Iterable[str]) -> list[bytes]:
    """Quick, coarse keys with no zeros. Serials with the same likeness have the same key."""
    plain = "\n".join([each if each.isascii() else likeness(each) for each in serials])
    return plain.encode().upper().translate(_ASCII_SLIPS, _UNSURE).split(b"\n")


def alike(name: str, others: Sequence[str]) -> list[int]:
    """The indices of the `others` that are this name, or that it may be a typing slip for."""
    wanted = likeness(name)
    sketch, *other_sketches = sketches([wanted, *others])
    near = (index for index, each in enumerate(other_sketches) if each == sketch)
    return [index for index in near if likeness(others[index]) == wanted]

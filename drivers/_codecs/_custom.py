"""The `custom` protocol: the settings give the request and the pattern of the reply."""

import re
from dataclasses import replace

from drivers._codecs._codec import Codec, Shown, garbled, shown, whole
from drivers._line import Line


def custom(request: str, pattern: str, terminator: str, *, padded: bool) -> Codec:
    """Raises ValueError if these settings cannot work."""
    grammar, end = _grammar(pattern), _bytes("terminator", terminator)
    asking = _bytes("request", request)

    def decode(raw: bytes, _channel: int) -> Shown | None:
        if raw.find(end) != len(raw) - len(end):
            raise garbled("something that is not one reading", raw)
        # The pattern may spell the terminator out or leave it off.
        match = grammar.fullmatch(raw.removesuffix(end)) or whole(grammar, raw)
        groups = match.groupdict()
        if groups.get("over") is not None:
            return None
        display = shown((groups.get("sign") or b"") + (groups["value"] or b""))
        return display if padded else replace(display, width=None)

    return Codec(Line(9600), end, lambda _: asking, decode)


def _grammar(pattern: str) -> re.Pattern[bytes]:
    try:
        grammar = re.compile(_bytes("pattern", pattern))
    except (re.error, OverflowError) as error:
        raise ValueError(f"pattern is not a regular expression: {error}") from error
    if "value" not in grammar.groupindex or grammar.groupindex.keys() - {"value", "sign", "over"}:
        raise ValueError(
            r"pattern needs a group named value, as in (?P<value>[+-]\d+\.\d+), "
            "and may have no other named groups than sign and over"
        )
    return grammar


def _bytes(key: str, text: str) -> bytes:
    if key != "pattern" and re.search(r"\\[rn]", text):
        raise ValueError(f"{key} holds a backslash; write it in double quotes to send \\r or \\n")
    try:
        return text.encode("latin-1")
    except UnicodeEncodeError as error:
        raise ValueError(f"{key} may hold only the characters \\u0000 to \\u00ff") from error

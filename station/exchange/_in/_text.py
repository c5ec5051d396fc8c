"""The one place where a user's file becomes bytes, and bytes become text."""

import codecs
import re
from pathlib import Path

from station.model import InputError, say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HIGH_RUN = re.compile(rb"[\xc0-\xff]{2,}")
_HIGH_IN_LATIN_WORD = re.compile(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]")


def read_bytes(path: Path, largest: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(largest + 1)
    except OSError as error:
        raise InputError(
            say(
                "unreadable",
                "The file cannot be read ({detail}). Check its path.",
                detail=error.strerror,
            )
        ) from None
    require_size(len(data), largest)
    return data


def require_size(size: int, largest: int) -> None:
    if size > largest:
        raise InputError(
            say(
                "too_large",
                "This is over the limit of {limit} kB. Split it.",
                limit=largest // 1024,
            )
        )


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32 with or without a mark, or else Windows-1251 or 1252."""
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(say("not_text", "This is not a text file. Save it as UTF-8."))
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) // 8:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        # UTF-8 with a damaged byte stays UTF-8, and is refused rather than garbled.
        valid = data.decode(errors="ignore")
        return (
            "utf-8"
            if sum(not char.isascii() for char in valid)
            > data.decode(errors="replace").count("\ufffd")
            else _code_page(data)
        )
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Cyrillic words are runs of high bytes; accents stand among Latin letters.

    A statistical detector needs more text than the few words that these files have.
    """
    cyrillic = sum(len(run) for run in _HIGH_RUN.findall(data))
    return "cp1251" if cyrillic > 2 * len(_HIGH_IN_LATIN_WORD.findall(data)) else "cp1252"

"""The one place where a user's file becomes bytes, and bytes become text."""

from pathlib import Path

import webencodings  # type: ignore[import-untyped]

from station.model import InputError, printable, say


def read_bytes(path: Path, largest: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(largest + 1)
    except OSError as error:
        detail = error.strerror
        problem = say(
            "unreadable", "The file cannot be read ({detail}). Check its path.", detail=detail
        )
        raise InputError(problem) from None
    require_size(len(data), largest)
    return data


def require_size(size: int, largest: int) -> None:
    if size > largest:
        limit = largest // 1024
        problem = say("too_large", "This is over the limit of {limit} kB. Split it.", limit=limit)
        raise InputError(problem)


def decode(data: bytes, encoding: str | None = None) -> str:
    """Decode by the byte-order mark, or else in the stated encoding, or else as UTF-8."""
    label = encoding or "utf-8"
    text: str
    try:
        text, _ = webencodings.decode(data, label, errors="strict")
    except UnicodeDecodeError:
        raise _not_text_in(label) from None
    except (LookupError, UnicodeEncodeError):
        problem = say(
            "unknown_encoding",
            "“{name}” is no encoding that is known here. Try utf-8, windows-1251 or gbk.",
            name=printable(label[:40]),
        )
        raise InputError(problem) from None
    if "\0" in text:  # No text has it: this is a binary file, or UTF-16 without its mark.
        raise _not_text_in(label)
    # DOS programs end a file with Ctrl+Z.
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _not_text_in(label: str) -> InputError:
    return InputError(
        say(
            "which_encoding",
            "This is not text in {name}. Save it as UTF-8, or state its encoding, such as "
            "windows-1251: --encoding for a command, “Encoding” on a page, encoding= in the API.",
            name=label.strip(),
        )
    )

"""A user's text, as each kind of file must spell it."""

import re
import unicodedata


def is_one_line(text: str) -> bool:
    """Whether the text has no control character or line break. The functions below need that."""
    return not any(unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") for char in text)


def systemd_value(text: str) -> str:
    """Escape the value of a key that takes the rest of its line."""
    return text.replace("%", "%%")


def systemd_word(text: str) -> str:
    """Quote one word for a key that takes a list."""
    return systemd_value(_quoted(text, r'["\\]'))


def systemd_command(program: str, *arguments: str) -> str:
    words = [program, *arguments]
    if re.search(r"""["'\\$]""", program):
        # systemd takes these in an argument, but not in the name of the program.
        words = ["/bin/sh", "-c", 'exec "$@"', "sh", *words]
    return " ".join(systemd_word(word).replace("$", "$$") for word in words)


def desktop_word(text: str) -> str:
    """Quote a word for `Exec`, which is unescaped twice: as a string, and then as a command."""
    return _quoted(text, r'["`$\\]').replace("\\", "\\\\").replace("%", "%%")


def powershell_word(text: str) -> str:
    """Quote a word for PowerShell, which ends a string at a typographic quote too."""
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", text) + "'"


def _quoted(text: str, special: str) -> str:
    if re.fullmatch(r"[\w/.-]+", text, re.ASCII):
        return text
    return '"' + re.sub(special, r"\\\g<0>", text) + '"'

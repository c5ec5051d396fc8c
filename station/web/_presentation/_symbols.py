"""Shows the standards' symbols, written like D_o in plain text, with real subscripts."""

import re

from markupsafe import escape

_SYMBOL = re.compile(r"\b([dDFAQBS])_(ch[12]?|ax|cal|MS|MP|[io](?:,ch)?)\b")


class _Symbolic(str):
    """It stays plain text in JSON; only a page's own text gets the markup."""

    __slots__ = ()

    def __html__(self) -> str:
        return _SYMBOL.sub(r"\1<sub>\2</sub>", str(escape(str(self[:]))))


def symbolic(text: str) -> str:
    return _Symbolic(text) if _SYMBOL.search(text) else text

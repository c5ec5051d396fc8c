"""A Q-DAS transfer file: its characteristics, each with its values."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from station.exchange._in._cells import cleaned, require_extent
from station.model import InputError, parse_number, say

_BEGINS = re.compile(r"\s*K\d{4}(?:/\d+)? ")
_KEY = re.compile(r"(K\d{4})(?:/(\d{1,5})(/\d+)?)?(?: (.*))?")
_NEXT_CHARACTERISTIC, _NEXT_FIELD = "\x0f", "\x14"
_VALUE, _ATTRIBUTE = "K0001", "K0002"
_MOST_CHARACTERISTICS = 1000


@dataclass
class QdasCharacteristic:
    """`values` are each with its attribute, which is 0 if the value counts."""

    keys: dict[str, str] = field(default_factory=dict)
    values: list[list[str]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.keys.get("K2002") or self.keys.get("K2001", "")

    @property
    def is_a_value(self) -> bool:
        return self.keys.get("K2004", "0") == "0"

    @property
    def limits(self) -> tuple[Decimal | None, Decimal | None]:
        """A limit's type is 0 if it is none, and 2 if it is only a natural bound."""
        return self._limit("K2110", "K2120", "K2112"), self._limit("K2111", "K2121", "K2113")

    @property
    def counting(self) -> list[str]:
        return [value for value, attribute in self.values if value and not int(attribute or 0)]

    def _limit(self, key: str, kind: str, allowance: str) -> Decimal | None:
        if self.keys.get(kind, "1") != "1":
            return None
        if self.keys.get(key):
            return parse_number(self.keys[key])
        nominal, deviation = self.keys.get("K2101"), self.keys.get(allowance)
        return parse_number(nominal) + parse_number(deviation) if nominal and deviation else None


def is_qdas(text: str) -> bool:
    return bool(_BEGINS.match(text))


def read_qdas(text: str) -> tuple[dict[str, str], list[QdasCharacteristic]]:
    """Gives the keys of its part, and its characteristics."""
    part: dict[str, str] = {}
    found: dict[int, QdasCharacteristic] = defaultdict(QdasCharacteristic)
    lines = text.replace("\r\n", "\n").split("\n")
    require_extent(len(lines), len(lines))
    for number, line in enumerate(lines, 1):
        key = _KEY.fullmatch(line.strip(" "))
        try:
            if key and key[1].startswith("K1"):
                part.setdefault(key[1], cleaned(key[4] or ""))
            elif key:
                _take_key(found, key)
            elif line.strip():
                _take_values(found, line)
        except (ValueError, IndexError):
            problem = say("bad_qdas", "This line of the Q-DAS file cannot be read.")
            raise InputError(problem.at(f"row {number}")) from None
    shared = found.pop(0, QdasCharacteristic()).keys
    for index, each in found.items():
        each.keys = {"K2001": str(index)} | shared | each.keys
    return part, [found[index] for index in sorted(found)]


def _take_key(found: dict[int, QdasCharacteristic], line: re.Match[str]) -> None:
    """With no index, a line has a text for each characteristic in turn. Index 0 is for all."""
    key, index, of_one_value, text = line.groups()
    if key not in (_VALUE, _ATTRIBUTE) and not key.startswith("K2"):
        return
    texts = (text or "").split(_NEXT_CHARACTERISTIC)
    if of_one_value or texts[_MOST_CHARACTERISTICS:]:
        raise ValueError(key)
    for place, its in enumerate(texts, 1) if index is None else [(int(index), texts[0])]:
        if key == _VALUE:
            found[place].values.append([its.strip(), "0"])
        elif key == _ATTRIBUTE:
            for each in found.values() if place == 0 else [found[place]]:
                for last in each.values[-1:]:
                    last[1] = str(int(its or 0))
        elif found[place].keys.setdefault(key, cleaned(its)) != cleaned(its):
            raise ValueError(key)  # Two characteristics under one number.


def _take_values(found: dict[int, QdasCharacteristic], line: str) -> None:
    for place, fields in enumerate(line.split(_NEXT_CHARACTERISTIC)[:_MOST_CHARACTERISTICS], 1):
        value, attribute, *_ = (*fields.split(_NEXT_FIELD), "")
        if found[place].is_a_value:
            found[place].values.append([value.strip(), str(int(attribute or 0))])


def qdas_recipe(text: str) -> dict[str, Any]:
    """An inspection of the file's characteristics. Those with no limit are left out."""
    part, characteristics = read_qdas(text)
    if len(re.findall(r"^K1001\b", text, re.MULTILINE)) > 1:
        raise InputError(say("several_parts", "This file has several parts. Save each by itself."))
    rows = []
    for each in characteristics:
        lower, upper = each.limits
        row: dict[str, Any] = {"label": each.name}
        if not each.is_a_value:
            rows.append(row | {"type": "yes-no"})
        elif (lower, upper) != (None, None):
            rows.append(
                row | {"lower": lower, "upper": upper, "unit": each.keys.get("K2142") or "mm"}
            )
    named = {"id": "K1001", "name": "K1002", "drawing_number": "K1041", "revision": "K1004"}
    content = {ours: part[theirs] for ours, theirs in named.items() if part.get(theirs)}
    return content | {"method": "inspection", "characteristics": rows}

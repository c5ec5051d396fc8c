"""The file of an attribute agreement study: one decision to a row."""

from dataclasses import dataclass

from station.exchange._in._headings import as_first_spelt
from station.exchange._in._pointing import UNTOLD, Pointing
from station.exchange._in._table import Table, read_table
from station.model import InputError, printable, say

_GOOD = {"1", "ok", "good", "pass", "go", "yes", "accept", "true", "io", "годен", "годна", "да"}
_BAD = {"0", "nok", "ng", "bad", "fail", "nogo", "no", "reject", "false", "nio", "брак", "нет"}


@dataclass(frozen=True)
class Decisions:
    parts: list[str]
    operators: list[str]
    decisions: list[bool]
    references: dict[str, bool]


def read_decisions(data: bytes, told: Pointing = UNTOLD) -> Decisions:
    table = read_table(data, ("part", "operator", "value"), ("reference",), told)
    parts, operators = _filled(table, "part"), as_first_spelt(_filled(table, "operator"))
    references: dict[str, bool] = {}
    if "reference" in table:
        for part, is_good in zip(parts, _decided(table, "reference"), strict=True):
            if references.setdefault(part, is_good) != is_good:
                problem = say(
                    "two_references",
                    "The part “{part}” has two different references. Correct one.",
                    part=printable(part),
                )
                raise InputError(problem)
    return Decisions(parts, operators, _decided(table, "value"), references)


def _filled(table: Table, column: str) -> list[str]:
    for row, text in table.numbered(column):
        if not text:
            problem = say("empty", "This may not be empty.")
            raise InputError(problem.at(column).at(f"row {row}"))
    return table.texts(column)


def _decided(table: Table, column: str) -> list[bool]:
    decisions = []
    for row, text in table.numbered(column):
        word = "".join(filter(str.isalnum, text.casefold().removesuffix(".0").removesuffix(",0")))
        if word not in _GOOD | _BAD or text.startswith(("-", "−", "–", ".", ",")):
            problem = say(
                "not_a_decision",
                "“{value}” is no decision. Write 1 for good and 0 for bad.",
                value=printable(text),
            )
            raise InputError(problem.at(column).at(f"row {row}"))
        decisions.append(word in _GOOD)
    return decisions

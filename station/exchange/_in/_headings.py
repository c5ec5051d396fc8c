"""What people head their columns and their rows of summaries with, in three languages."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from station.exchange._in._cells import Cell, Row, text_of

# Case folding turns the micro sign into the Greek letter.
UNITS = {"μm": "µm", "um": "µm", "мкм": "µm", "mm": "mm", "мм": "mm"}
_OF_CHARACTERISTICS = re.compile(
    r"(?:(?:наименование|название|контролируем..) )?"
    r"(?:characteristic|char|feature|parameter|dimension|(?:prüf)?merkmal|параметра?|характеристик.)"
    r"(?:s? ?(?:name|id|no|number|#|description|nr|nummer|bezeichnung))?"
)
# Far fewer words than those of a summary, since a tool or a part may well be called "Reference 1".
_TOTAL = re.compile(
    r"(?:(?:grand |sub)?totals?|sum|summe|gesamt|gesamtsumme|сумма|общий итог)(?: ?:.*)?"
    r"|(?:итого?|всего)\b.*"
)
# What the columns of a wide table are numbered by.
NUMBERED = ("part", "operator", "trial", "subgroup")
_LONGEST = 120
_PLACE = re.compile(r"#([1-9]\d{0,3})")
_WITH_UNIT = re.compile(rf"(.+?)(?: ?[(\[]([^()\[\]]*)[)\]]|(?:, ?| in |[ _])({'|'.join(UNITS)}))")
_NUMBERING = re.compile(r"^(?:номер|№|nr|no) ?(?=\w{4})| ?(?:№|#)$| (?:no|nr|number|num|id|name)$")

_WORDS = {
    "part": "part, parts, piece, item, sample, specimen, unit, teil, teile, bauteil, werkstück, "
    "prüfling, prüfobjekt, teilenummer, деталь, детали, образец, образца, изделие, изделия",
    "operator": "operator, operators, appraiser, appraisers, inspector, assessor, technician, "
    "tester, person, op, oper, prüfer, pruefer, bediener, werker, оператор, оператора, "
    "контролер, контролера, испытатель",
    "trial": "trial, trials, run, repeat, rep, replicate, repetition, replication, attempt, test, "
    "messung, wiederholung, durchgang, versuch, messreihe, попытка, попытки, повтор, опыт, "
    "серия, замер, замера, измерение, измерения",
    "value": "value, values, measurement, measurements, measure, measured, measured value, "
    "reading, readings, result, response, observation, obs, data, x, y, messwert, messwerte, "
    "wert, istwert, istmass, ergebnis, значение, значения, результат, результат измерения, "
    "измеренное значение, показание, размер",
    "subgroup": "subgroup, group, batch, lot, stichprobe, gruppe, charge, los, подгруппа, группа, "
    "выборка, партия",
    "index": "no, nr, n, #, №, № п/п, п/п, number, num, id, index, order, runorder, run order, "
    "row, unnamed 0, wert nr, obs #, obs no, "
    "stdorder, serial, bush, date, time, day, hour, lfd nr, nummer, datum, zeit, "
    "uhrzeit, номер, дата, время, втулка",
    "condition": "shift, phase, temp, temperature, schicht, temperatur, смена, температура",
    "note": "note, notes, comment, comments, remark, remarks, bemerkung, kommentar, примечание, "
    "комментарий",
    "summary": "mean, average, averages, avg, ave, xbar, x bar, x̄, median, minimum, maximum, "
    "range, ranges, rbar, r bar, sum, total, count, std, stdev, std dev, stddev, sigma, "
    "standard deviation, variance, cp, cpk, pp, ppk, cg, cgk, usl, lsl, ucl, lcl, nominal, "
    "target, tolerance, upper limit, lower limit, upper spec, lower spec, upper tolerance, "
    "lower tolerance, upper spec limit, lower spec limit, reference, reference value, bias, "
    "part average, part avg, mittelwert, mittel, durchschnitt, spannweite, standardabweichung, "
    "stabw, summe, anzahl, sollwert, nennmass, toleranz, osg, usg, otg, utg, ogw, ugw, "
    "среднее, среднее значение, сред, медиана, минимум, максимум, мин, макс, размах, сумма, "
    "итого, всего, количество, ско, сигма, стандартное отклонение, номинал, допуск, вгд, нгд, "
    "mean value, overall mean, grand mean, std deviation, standard dev, среднее арифметическое, "
    "верхний предел, нижний предел, верхняя граница, нижняя граница",
    # These may be somebody's name or initial too.
    "short summary": "min, max, r, s, sd, σ",
    "first": "first, 1st, first series, series 1, trial 1, run 1, reading 1, measurement 1, "
    "erste, erste messung, messung 1, 1 messung, первое, первая, первое измерение, серия 1, "
    "измерение 1, замер 1",
    "second": "second, 2nd, second series, series 2, trial 2, run 2, reading 2, measurement 2, "
    "zweite, zweite messung, messung 2, 2 messung, второе, вторая, второе измерение, серия 2, "
    "измерение 2, замер 2",
    "housing": "housing, bore, gehäuse, bohrung, корпус, постель",
    "journal": "journal, shaft, zapfen, welle, шейка, вал",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split(", ")}
_NAMED = re.compile(r"([^\W\d_]+) ?(?:№|#|no |nr )? ?(\d{1,3}|(?<= )[^\W\d_]+)")
_ORDINAL = re.compile(r"(\d{1,3})(?:st|nd|rd|th| ?[еяй])? ([^\W\d_]+)")


class Heading(NamedTuple):
    name: str
    unit: str


def folded(cell: Cell) -> str:
    return " ".join(text_of(cell).casefold().split())


def as_first_spelt(names: Sequence[str]) -> list[str]:
    spellings: dict[str, str] = {}
    return [spellings.setdefault(folded(name), name) for name in names]


def heading_of(cell: Cell) -> Heading:
    text = folded(cell)
    if len(text) > _LONGEST or not (match := _WITH_UNIT.fullmatch(text)):
        return Heading(text, "")
    unit = (match[2] or match[3] or "").strip()
    return Heading(match[1], UNITS.get(unit, unit))


def is_named(cell: Cell, name: str) -> bool:
    text, wanted = folded(cell), folded(name)
    return text == wanted or (text.startswith(wanted) and heading_of(cell).name == wanted)


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    return " ".join(re.sub(r"[_.:=-]", " ", heading_of(text).name).replace("ё", "е").split())


def meaning_of(cell: Cell) -> str | None:
    """What a heading or a label means, as a key of `_WORDS`."""
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    return "operator" if names_both(cell) else _meaning(cell)


def _meaning(words: str) -> str | None:
    text = _plain(words)
    if _MEANINGS.get(text.rstrip("0123456789 ")) == "summary":  # Range 1, Range 2
        return "summary"
    return _MEANINGS.get(text) or _MEANINGS.get(_NUMBERING.sub("", text))


def names_both(cell: Cell) -> bool:
    """Whether it heads both appraisers and trials, as "Appraiser/Trial #" does."""
    if not isinstance(cell, str) or "/" not in cell or len(cell) > _LONGEST:
        return False
    return list(map(_meaning, cell.split("/"))) == ["operator", "trial"]


def names_characteristics(heading: str) -> bool:
    return bool(_OF_CHARACTERISTICS.fullmatch(_plain(heading)))


def names_a_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(folded(label)))


def marks_of(cell: Cell) -> dict[str, str]:
    """What sets one of several like columns apart. "Trial 2" gives its `trial`, "2" a `number`,
    "B" a `name`, and "B2" both."""
    if len(text_of(cell)) > _LONGEST or meaning_of(cell) not in (None, "first", "second"):
        return {}
    text = _plain(text_of(cell))
    if text.isdecimal() or (len(text) == 1 and text.isalpha()):
        return {"number" if text.isdecimal() else "name": text.upper()}
    if not text[-1:].isdecimal():  # In "Op 1 Trial 2", the 1 is no ordinal.
        text = _ORDINAL.sub(r"\2 \1", text)
    if _NAMED.sub("", text).strip(" ,/"):
        return {}
    marks = {}
    for word, mark in _NAMED.findall(text):
        meaning = _MEANINGS.get(word)
        if meaning in (*NUMBERED, "value"):
            marks["trial" if meaning == "value" else meaning] = mark.title()
        elif mark.isdecimal():
            marks |= {"name": word.title(), "number": mark}
        else:
            return {}
    return marks


def places_of(header: Row, name: str) -> list[int]:
    """The columns with that very name, or at a place like #3, or else with a usual word for it."""
    # A catalogue has both d and D.
    exact = [place for place, cell in enumerate(header) if is_named(cell, name)]
    if len({text_of(header[at]) for at in exact}) > 1 and len(name) == 1:
        exact = [at for at in exact if text_of(header[at]).startswith(name)]
    numbered = _PLACE.fullmatch(name)
    if numbered and not exact:
        return [int(numbered[1]) - 1]
    return exact or [place for place, cell in enumerate(header) if meaning_of(cell) == name]


def is_a_place(name: str) -> bool:
    return bool(_PLACE.fullmatch(name))

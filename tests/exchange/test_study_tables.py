"""Studies as people lay them out. Each file is written here from the same known readings."""

from decimal import Decimal
from itertools import product

import pytest

from station.exchange import read_crossed, read_pairs, read_series
from station.model import InputError
from tests.exchange.test_table import workbook

PARTS, PEOPLE, TRIALS = "1234", ("Ann", "Max"), "123"
CELLS = list(product(PARTS, PEOPLE, TRIALS))


def x(part, person, trial):
    return f"12.{part}{PEOPLE.index(person)}{trial}5"


def csv(rows, separator=";"):
    return "\n".join(separator.join(map(str, row)) for row in rows).encode()


def once(name, trial):
    """As in merged cells."""
    return name if trial == "1" else ""


def long(*header):
    return [header, *((p, o, t, x(p, o, t)) for p, o, t in CELLS)]


def trials_across(*header):
    return [header, *((p, o, *(x(p, o, t) for t in TRIALS)) for p, o in product(PARTS, PEOPLE))]


def parts_across(*header):
    rows = []
    for o in PEOPLE:
        rows += [(once(o, t), t, *(x(p, o, t) for p in PARTS), "12.3") for t in TRIALS]
        rows += [("", word, *["0.1"] * 4, "") for word in ("Ave", "R")]
    return [header, *rows, ("Part average", "", *["12.2"] * 4, "")]


def people_across(*header):
    rows = ((once(p, t), t, *(x(p, o, t) for o in PEOPLE)) for p, t in product(PARTS, TRIALS))
    return [header, *rows]


BOTH_ACROSS = [(p, *(x(p, o, t) for o, t in product(PEOPLE, TRIALS))) for p in PARTS]
NAMED_TRIALS = [o + t for o, t in product(PEOPLE, TRIALS)]
LAYOUTS = {
    "long": long("Part No.", "Appraiser", "Trial", "Measurement (mm)"),
    "Russian": long("№ детали", "Контролёр", "Замер", "Результат, мм"),
    "German": long("Teil-Nr.", "Prüfer", "Messung", "Istmaß"),
    "an unknown heading": long("Sample", "Inspector", "Run", "Bore depth"),
    "a title block": [("Part:", "Bush"), ("Operator:", "all"), *long("part", "op", "rep", "y")],
    "trials": trials_across("Part", "Operator", "Trial 1", "Trial 2", "Trial 3"),
    "bare trials": trials_across("Деталь", "Оператор", 1, 2, 3),
    "ordinals": trials_across("Teil", "Prüfer", "1. Messung", "2. Messung", "3. Messung"),
    "parts": parts_across("Appraiser", "Trial", *(f"Part {p}" for p in PARTS), "Average"),
    "bare parts": [
        ("Appraiser", "Trial", "Part", "", "", "", "Average"),
        *parts_across("", "", *PARTS, ""),
    ],
    "people": people_across("Part", "Trial", "Operator Ann", "Operator Max"),
    "the label below": [
        ("", "Appraiser Ann", "", "", "Appraiser Max", "", ""),
        ("Part", *[f"Trial {t}" for t in TRIALS] * 2),
        *BOTH_ACROSS,
    ],
}
TRUTH = sorted((p, o, Decimal(x(p, o, t))) for p, o, t in CELLS)


def readings(data, **options):
    found = read_crossed(data, **options)
    return sorted(zip(found.parts, found.operators, found.values, strict=True))


def as_workbook(rows):
    def typed(cell):
        return float(cell) if str(cell).replace(".", "").isdigit() else cell

    return workbook({f"B{n}": list(map(typed, row)) for n, row in enumerate(rows, 3)})


@pytest.mark.parametrize("save", [csv, as_workbook])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_of_a_gauge_study(layout, save):
    assert readings(data := save(LAYOUTS[layout])) == TRUTH
    assert "4 parts, 2 appraisers, 3 trials" in str(read_crossed(data).said[0])


@pytest.mark.parametrize("gap", [" ", "     "])
@pytest.mark.parametrize("layout", ["trials", "an unknown heading"])
def test_columns_lined_up_by_spaces(layout, gap):
    rows = [[str(cell).replace("Bore ", "") for cell in row] for row in LAYOUTS[layout]]
    assert readings(csv(rows, gap)) == TRUTH


@pytest.mark.parametrize(
    ("rows", "option", "settled"),
    [
        (long("Part", "Who", "Trial", "value"), "--operator", {"operator": "who"}),
        (long("Thing", "Operator", "Trial", "value"), "--part", {"part": "Thing"}),
        (long("Part", "Operator", "Cavity", "Depth"), "--column", {"columns": ["depth"]}),
        (
            trials_across("Part", "Operator", "am", "noon", "pm"),
            "--column",
            {"columns": ["am", "noon", "pm"]},
        ),
        (people_across("Part", "Trial", *PEOPLE), "--column", {"columns": PEOPLE}),
        # Only the user knows that Ann and Max are people, and not two characteristics.
        (
            [("Part", "Ann", "", "", "Max", "", ""), ("", *TRIALS, *TRIALS), *BOTH_ACROSS],
            "“#3”.*--column",
            {"columns": [f"#{place}" for place in range(2, 8)]},
        ),
        ([("Part", *NAMED_TRIALS), *BOTH_ACROSS], "--column", {"columns": NAMED_TRIALS}),
        (
            trials_across("Part", "Operator", "M1", "M2", "M3"),
            "--column",
            {"columns": ["M1", "M2", "M3"]},
        ),
        (trials_across("Part", "Who", 1, 2, 3), "--operator", {"operator": "Who"}),
        (trials_across("Bush", "Operator", 1, 2, 3), "--part", {"part": "Bush"}),
    ],
)
def test_what_reads_in_two_ways_names_the_option_that_settles_it(rows, option, settled):
    with pytest.raises(InputError, match=option):
        read_crossed(csv(rows))
    assert readings(csv(rows), **settled) == TRUTH


@pytest.mark.parametrize(
    "headings",
    [
        [("Part", "A1", "A2", "A3", "B1", "B2", "B3")],
        [("Part", "A", "", "", "B", "", ""), ("", *TRIALS, *TRIALS)],
        [("", "A", "", "", "B", "", ""), ("Part", *[f"Trial {t}" for t in TRIALS] * 2)],
    ],
)
def test_a_and_b_are_appraisers(headings):
    truth = [(part, "AB"[PEOPLE.index(person)], value) for part, person, value in TRUTH]
    assert readings(csv([*headings, *BOTH_ACROSS])) == truth


def test_swapped_columns_get_a_hint():
    assert "swapped" in str(read_crossed(csv(long("operator", "part", "trial", "value"))).said[1])


def test_a_gauge_with_no_appraisers():
    rows = [("Part", "Trial 1", "Trial 2"), (1, 5, 6), (2, 7, 8)]
    assert "2 parts, one appraiser, 2 trials" in str(read_crossed(csv(rows)).said[0])


SIZES = [f"20.0{number * 37 % 89 + 10}" for number in range(12)]
NUMBERED = list(enumerate(SIZES, 1))
ALONE = [[Decimal(size)] for size in SIZES]


@pytest.mark.parametrize(
    ("rows", "left_out"),
    [
        ([("Nr", "Messwert"), *NUMBERED, ("Mittelwert", 20), ("s", 1), ("n", 12)], "14–16"),
        ([("№", "Значение"), ("", "мм"), ("ВГД", 21), *NUMBERED, (), ("Мин.", 20)], "2–3, 17"),
        ([("no", "value"), *NUMBERED, (13, ""), ("Checked by QA",)], "14–15"),
        ([("no", "value"), *NUMBERED[:5], ("no", "value"), *NUMBERED[5:]], "7"),
        ([("value", "what"), *((size, "") for size in SIZES), (20, "Mean")], "14"),
        ([("no", "value", "note"), *((n, size, "max" * (n == 3)) for n, size in NUMBERED)], ""),
        ([("who", "value"), *(("Max", size) for size in SIZES)], ""),
        ([("Measurement:", "Bore"), ("batch", "flowrate"), *NUMBERED], ""),
        ([(size,) for size in SIZES], ""),
    ],
)
def test_limits_and_summaries_are_left_out_and_named(rows, left_out):
    series = read_series(csv(rows))
    assert series.groups == ALONE
    assert [each.words["rows"] for each in series.said[1:]] == [left_out] * bool(left_out)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (csv([("no", "value"), *NUMBERED, ("Xquer", 20)]), "Row 14 has “Xquer”"),
        (csv([("no", "value"), *NUMBERED, (), ("", 20)]), "Row 15"),
        (csv([("no", "value"), (1, ""), *NUMBERED[1:]]), "row 2, column “value”"),
        (csv([("no", "D1", "D2"), *((n, size, size) for n, size in NUMBERED)]), "--column"),
        (csv([("x1", "x2", "X"), *(SIZES[n : n + 3] for n in range(9))]), "--column"),
        (b"n,value,remark\n1,12,5\n2,14,25\n3,15,1\n", "cut at their decimal comma"),
        (b"value,station\n7,012\n8,120\n", "cut at their decimal comma"),
    ],
)
def test_a_doubtful_series_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        read_series(data)


@pytest.mark.parametrize("separator", ",;")
def test_a_file_with_every_cell_quoted(separator):
    lines = (f'"{n}"{separator}"{size}"\n' for n, size in [("No", "Value"), *NUMBERED])
    assert read_series("".join(lines).encode()).groups == ALONE


@pytest.mark.parametrize("read", [read_series, read_crossed, read_pairs])
def test_an_empty_file_is_called_so(read):
    with pytest.raises(InputError, match="The file is empty"):
        read(b"\r\n")


def test_whole_numbers_beside_a_numbering_are_not_cut():
    data = csv([("value", "part"), *((7 + n % 2, f"{n:03}") for n in range(1, 9))], ",")
    assert len(read_series(data).groups) == 8


@pytest.mark.parametrize(
    ("header", "columns"), [(("x1", "x2", "x3"), ()), ((1, 2, 3), ()), ("abc", ["a", "b", "c"])]
)
def test_subgroups_across_the_row(header, columns):
    rows = [(f"{n}:00", *SIZES[n : n + 3], 20) for n in range(0, 12, 3)]
    groups = read_series(csv([("time", *header, "Mean"), *rows]), columns).groups
    assert groups == [list(map(Decimal, SIZES[n : n + 3])) for n in range(0, 12, 3)]


@pytest.mark.parametrize(
    ("names", "sizes", "code"),
    [("aabbaabbaabb", [2] * 6, "names_return"), ("abc" * 4, [4] * 3, "names_gathered")],
)
def test_subgroups_whose_names_come_back(names, sizes, code):
    series = read_series(csv([("at", "value"), *zip(names, SIZES, strict=True)]), subgroup="at")
    assert (list(map(len, series.groups)), series.said[1].code) == (sizes, code)


def test_subgroups_that_lie_partly_together_are_refused():
    with pytest.raises(InputError, match="some apart"):
        read_series(csv([("at", "value"), *zip("aabbccabcabc", SIZES, strict=True)]), subgroup="at")


def test_two_series_under_their_usual_headings():
    pairs = read_pairs(csv([("Втулка", "Замер 1", "Замер 2"), (1, 3, 4), ("Среднее", 3, 4)]))
    assert (pairs.first, pairs.second) == ([3], [4])


def test_a_row_of_units_may_have_dashes_and_a_reading_may_not():
    header, *rows = long("part", "operator", "trial", "value")
    assert readings(csv([header, "----", *rows])) == TRUTH
    with pytest.raises(InputError, match="row 3, column “value”"):
        read_crossed(csv([header, rows[0], (*rows[1][:3], "-"), *rows[2:]]))


TIMED = [(f"2031-04-{n:02} 09:30", size) for n, size in NUMBERED]


@pytest.mark.parametrize("save", [csv, as_workbook])
@pytest.mark.parametrize(
    "rows",
    [
        [("no", "value"), *NUMBERED, ("Xquer", 20)],
        [("no", "value"), *NUMBERED, ("3 sigma", 1)],
        [("no", "value"), *NUMBERED, ("", 20)],
        [("time", "value"), *TIMED, ("All week", 20)],
        [("serial", "value"), ("Upper", 21), *((f"SN-{n}", size) for n, size in NUMBERED)],
        [("no", "value"), ("Upper", 21), ("Lower", 19), *(("", size) for size in SIZES)],
        [("machine", "value"), *(("left", size) for size in SIZES), ("Max", 21), ("R", 1)],
        [("shift", "value"), *((1, size) for size in SIZES), ("Min", 19)],
        [("operator", "value"), *(("Ann", size) for size in SIZES), ("Moyenne", 20)],
        [("value", "note"), *((size, "") for size in SIZES), (20, "Mean")],
        [("value", "no"), *((size, n) for n, size in NUMBERED), (20, "Xquer")],
    ],
)
def test_a_summary_under_an_unknown_label_is_no_reading(rows, save):
    with pytest.raises(InputError, match="unlike the others"):
        read_series(save(rows))


def test_a_summary_among_an_appraisers_trials_is_no_trial():
    rows = [[{"Ave": "MW"}.get(cell, cell) for cell in row] for row in LAYOUTS["parts"]]
    with pytest.raises(InputError, match="has “MW”"):
        read_crossed(csv(rows))


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_small_table_beside_the_readings_takes_none_away(side):
    aside = [("", ""), ("Mean", 20), ("USL", 21), *[("", "")] * 10]
    pairs = zip(aside, ["value", *SIZES], strict=True)
    rows = [(*x, "", size) if side == "left" else (size, "", *x) for x, size in pairs]
    assert read_series(as_workbook(rows)).groups == ALONE


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Measurement", range(1, 13)),
        ("Result", [1, 1, 0] * 4),
        ("Размер", ["20.05"] * 12),
        ("Run 1", range(1, 13)),
        ("Value", ["20.05"] * 12),
    ],
)
def test_a_usual_heading_over_what_is_no_reading(heading, cells):
    data = csv([(heading, "Depth"), *zip(cells, SIZES, strict=True)])
    with pytest.raises(InputError, match="--column"):
        read_series(data)
    assert read_series(data, ["depth"]).groups == ALONE


@pytest.mark.parametrize(
    "rows",
    [
        long("Part", "Operator", "Measurement", "Depth"),
        trials_across("Part", "Operator", 1, 2, "d"),
        [("Part", "Operator", "Trial", "X1", "X2"), *((*row, 9) for row in long()[1:])],
        [("Part", "OD1", "OD2", "OD3", "ID1", "ID2", "ID3"), *BOTH_ACROSS],
        [("Part", "Trial", "A", "B", "S"), *((p, t, 5, 6, 7) for p, t in product(PARTS, TRIALS))],
    ],
)
def test_a_gauge_study_whose_readings_could_be_other_columns(rows):
    with pytest.raises(InputError, match="--column"):
        read_crossed(csv(rows))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (("Pos", "Value"), "{n},{size} mm"),
        (("Pos", "Depth"), "{n},{size} mm"),
        (("Cavity", "Bush"), "{n},{size}"),
        (("Subgroup", "Size", "Mean"), "{n},5,{size}"),
        (("No", "x1", "x2", "х3"), "{n},{size},{size},{size}"),
    ],
)
def test_no_count_is_read_for_the_sizes_and_no_column_of_them_is_dropped(header, row):
    with pytest.raises(InputError):
        read_series(csv([header, *(row.format(n=n, size=x).split(",") for n, x in NUMBERED)]))


@pytest.mark.parametrize(
    "headings",
    [
        [("Part", "Operator A", "Operator B", "Operator C.M.")],
        [("", "Operator", "", ""), ("Part", "A", "M", "S")],
    ],
)
def test_no_appraiser_is_dropped(headings):
    rows = [(p, *SIZES[n : n + 3]) for n, p in enumerate(PARTS * 2)]
    with pytest.raises(InputError, match="--column"):
        read_crossed(csv([*headings, *rows]))


def test_appraisers_over_trials_that_are_numbered_through():
    headings = [("", "Operator A", "", "Operator B", ""), ("Part", *(f"Trial {n}" for n in "1234"))]
    study = read_crossed(csv([*headings, *((p, *SIZES[:4]) for p in PARTS)]))
    assert study.operators == list("AABB" * 4)


def test_subgroups_down_the_columns_of_a_charts_form():
    rows = [(f"X{n + 1}", *SIZES[n::3]) for n in range(3)]
    groups = read_series(csv([("Subgroup", 1, 2, 3, 4), *rows, ("R", 1, 1, 1, 1)])).groups
    assert groups == [list(map(Decimal, SIZES[n : n + 3])) for n in range(0, 12, 3)]


def test_several_characteristics_are_not_pooled():
    def rows(*names):
        return csv([("Merkmal", "Wert"), *zip(names * 12, SIZES, strict=False)])

    assert read_series(rows("Breite")).groups == ALONE
    with pytest.raises(InputError, match="several characteristics"):
        read_series(rows("Breite", "Höhe"))

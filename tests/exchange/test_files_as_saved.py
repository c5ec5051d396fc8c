"""Studies as forms and other programs have them."""

from decimal import Decimal

import pytest

from station.exchange import Pointing, read_crossed, read_series
from station.model import InputError
from tests.exchange.test_study_tables import (
    ALONE,
    BOTH_ACROSS,
    NUMBERED,
    PARTS,
    PEOPLE,
    SIZES,
    TRIALS,
    TRUTH,
    as_workbook,
    csv,
    long,
    once,
    readings,
    trials_across,
    x,
)

HEAD = ("No", "Value")


def codes(read):
    return [each.code for each in read.said]


def test_a_header_that_comes_again():
    paged = read_series(csv([HEAD, *NUMBERED[:6], HEAD, *NUMBERED[6:]]))
    assert (paged.groups, codes(paged)) == (ALONE, ["read", "rows_left_out"])
    bare = csv(zip(["Value", *SIZES[:6], "Value", *SIZES[6:]]))
    with pytest.raises(InputError, match="--rows"):
        read_series(bare)
    assert read_series(bare, told=Pointing(rows="2-")).groups == ALONE
    with pytest.raises(InputError, match="comes again in row 9"):
        read_series(csv([HEAD, *NUMBERED[:6], (), HEAD, *enumerate(SIZES[6:], 1)]))


def test_a_gauge_study_in_blocks():
    header, *rows = trials_across("Part", "Operator", 1, 2, 3)
    assert readings(csv([header, *rows[::2], header, *rows[1::2]])) == TRUTH
    with pytest.raises(InputError, match="second table"):
        read_crossed(csv([header, *rows] * 2))


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("Characteristic Name", "ab"),
        ("Merkmalsbezeichnung", "ab"),
        ("Feature", "12"),
        ("Unit", ("mm", "in")),
    ],
)
def test_rows_of_several_kinds_are_not_pooled(heading, names):
    with pytest.raises(InputError, match="names several"):
        read_series(csv([(heading, "Value"), *zip(names * 6, SIZES, strict=True)]))


def form(label):
    rows = []
    for o in PEOPLE:
        rows += [(label(o, t), *(x(p, o, t) for p in PARTS), "12.3") for t in TRIALS]
        rows += [(word, *["0.1"] * 5) for word in (f"Average {o}", "R")]
    return [*rows, ("Part Average", *["12.2"] * 5)]


FORM = form(lambda o, t: f"{once(o, t)} {t}".strip())
OVER = ("Part", "", "", "", "Average")


@pytest.mark.parametrize("save", [csv, as_workbook])
@pytest.mark.parametrize(
    "rows",
    [
        [("Appraiser/Trial #", *OVER), ("", *PARTS, ""), *FORM],
        [("Оператор / № попытки", *PARTS, "Среднее"), *form(lambda o, t: f"{o}-{t}")],
        [
            ("APPRAISER/", *OVER),
            ("TRIAL #", *PARTS, ""),
            *((f"{n}. {label}", *cells) for n, (label, *cells) in enumerate(FORM, 1)),
        ],
    ],
)
def test_one_column_for_the_appraiser_and_the_trial(rows, save):
    assert readings(save(rows)) == TRUTH


@pytest.mark.parametrize("save", [csv, as_workbook, lambda rows: csv(rows, ",")])
@pytest.mark.parametrize(
    "rows", [[SIZES], [("Bore", *SIZES)], [("No", *range(1, 13)), ("Value", *SIZES)]]
)
def test_values_in_a_single_row(rows, save):
    assert read_series(save(rows)).groups == ALONE


def test_a_row_of_decimal_commas_between_commas_is_refused():
    with pytest.raises(InputError):
        read_series(b"20,05,20,07,20,06")


def test_a_name_in_another_letter_case_is_the_same_person():
    header, *rows = long("Part", "Operator", "Trial", "Value")
    rows = [(p, f"{o.lower()} " if t == "2" else o, t, size) for p, o, t, size in rows]
    assert readings(csv([header, *rows])) == TRUTH


def test_ranges_beside_the_trials_are_no_appraiser():
    names, rows = [o + t for o in "AB" for t in TRIALS], [(*row, 1, 2) for row in BOTH_ACROSS]
    ranged = read_crossed(csv([("Part", *names, "Range 1", "Range 2"), *rows]))
    assert ranged.operators == list("AAABBB" * 4)
    with pytest.raises(InputError, match="--column"):
        read_crossed(data := csv([("Part", *names, "R1", "R2"), *rows]))
    assert read_crossed(data, names) == ranged


def test_a_column_that_names_the_test_numbers_no_trials():
    header, *rows = trials_across("Part", "Operator", "x1", "x2", "x3")
    assert readings(csv([("Test", *header), *(("R&R", *row) for row in rows)])) == TRUTH


def test_names_that_pandas_made_distinct():
    names = [o + suffix for o in "AB" for suffix in ("", ".1", ".2")]
    with pytest.raises(InputError, match="--column"):
        read_crossed(data := csv([("Part", *names), *BOTH_ACROSS]))
    assert read_crossed(data, names).operators == list("AAABBB" * 4)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (trials_across("Part", "Operator", "Value", "Value", "Value"), "“#3”"),
        (trials_across("Part", "", "Trial 1", "Trial 2", "Trial 3"), "--operator"),
        (long("Part", "ID", "Trial", "Value"), "--operator"),
        (
            [("", "", "Ann", "", "", "Max", ""), ("Part", *TRIALS * 2), *BOTH_ACROSS],
            "--column",
        ),
        (
            [(*row, "d2" if "d1" in row else 1.5) for row in long("part", "op", "run", "d1")],
            "--col",
        ),
    ],
)
def test_a_doubtful_gauge_study_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        read_crossed(csv(rows))


def test_two_columns_of_one_name_get_advice_that_works():
    data = csv([HEAD * 2, *(row * 2 for row in NUMBERED)])
    with pytest.raises(InputError, match="“#2”"):
        read_series(data)
    assert read_series(data, ["#2"]).groups == ALONE


def test_a_trial_that_is_given_twice_gets_a_note():
    header, *rows = long("Part", "Operator", "Trial", "Value")
    assert codes(read_crossed(csv([header, *rows, *rows]))) == ["read", "trial_twice"]


TWOS = [SIZES[n : n + 2] for n in range(0, 12, 2)]
GROUPS = [list(map(Decimal, group)) for group in TWOS]
ROWS = [(n, *group) for n, group in enumerate(TWOS, 1)]


@pytest.mark.parametrize("save", [csv, as_workbook])
@pytest.mark.parametrize(
    ("rows", "groups"),
    [
        ([("№", "Значение"), (1, 2), *NUMBERED], ALONE),
        ([("№", "X1", "X2"), (1, 2, 3), *ROWS], GROUPS),
        ([("Wert Nr.", "Wert", "Attribut"), *((*x, 0) for x in NUMBERED), (13, 0, 255)], ALONE),
        ([("Subgroup", "Value", ""), ("", 1, 2), *ROWS], GROUPS),
        (
            [
                ("Sample", "", *range(1, 7)),
                ("Readings", 1, *SIZES[::2]),
                ("", 2, *SIZES[1::2]),
            ],
            GROUPS,
        ),
        (
            [
                ("Shift", "Value"),
                *zip(["Night", "1st", "2nd", "1st", "2nd", "1st"] * 2, SIZES, strict=True),
            ],
            ALONE,
        ),
        (
            [HEAD, (1, 2), *((n, 1 + n % 3) for n in range(2, 9))],
            [[1 + n % 3] for n in range(1, 9)],
        ),
    ],
)
def test_what_stands_around_a_series(rows, groups, save):
    assert read_series(save(rows)).groups == groups


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([("Subgroup", "Value"), *ROWS], "“#4”"),
        ([("Value", "Value.1"), *TWOS], "--column"),
        ([("Obs", "Depth"), *((n, n * 7 % 5) for n in range(1, 9))], "--column"),
        ([HEAD, *NUMBERED[:-1], ("11a", SIZES[-1])], "has “11a”"),
        ([HEAD, *NUMBERED[:6], ("So far", 20), *NUMBERED[6:]], "has “So far”"),
        ([("No", *range(1, 25)), *((n, *SIZES * 2) for n in (1, 2, 3))], "a row or a column"),
    ],
)
def test_a_series_that_reads_in_two_ways(rows, words):
    with pytest.raises(InputError, match=words):
        read_series(as_workbook(rows))


def test_a_first_zero_is_asked_about_where_it_may_be_a_heading():
    with pytest.raises(InputError, match="--rows 2-"):
        read_series(csv(zip([0, *SIZES])))
    assert read_series(csv(zip([0, *SIZES])), told=Pointing(rows="2-")).groups == ALONE
    assert len(read_series(csv(zip("0111111"))).groups) == 7

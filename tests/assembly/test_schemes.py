"""The six examples against the figures of ISO 13778, and what a scheme may not be."""

from decimal import Decimal

import pytest

from station.assembly import select_shells, shipped_schemes
from station.model import InputError, Scheme, validated

# A row for each journal from 46.000, a letter for each housing from 50.000.
TABLE_8 = (
    "dddccccccbbbbbbaaaa",
    "ddddccccccbbbbbbaaa",
    "dddddccccccbbbbbbaa",
    "ddddddccccccbbbbbba",
    "eddddddccccccbbbbbb",
    "eeddddddccccccbbbbb",
    "eeeddddddccccccbbbb",
    "eeeeddddddccccccbbb",
    "eeeeeddddddccccccbb",
    "eeeeeeddddddccccccb",
    "feeeeeeddddddcccccc",
    "ffeeeeeeddddddccccc",
    "fffeeeeeeddddddcccc",
    "ffffeeeeeeddddddccc",
    "fffffeeeeeeddddddcc",
    "ffffffeeeeeeddddddc",
    "gffffffeeeeeedddddd",
    "ggffffffeeeeeeddddd",
    "gggffffffeeeeeedddd",
)
TABLE_9 = {"a": "AA", "b": "AB", "c": "BB", "d": "BC", "e": "CC", "f": "CD", "g": "DD"}
MICRON, HAIR = Decimal("0.001"), Decimal("0.0001")


def example(number):
    return shipped_schemes()[f"iso13778-{number}"]


def content(number):
    return example(number).model_dump(mode="json", exclude_none=True)


def pair(number, housing, journal):
    return "".join(select_shells(example(number), Decimal(housing), Decimal(journal)).shells)


@pytest.mark.parametrize(
    ("number", "most"),
    [(1, "0.074"), (2, "0.070"), (3, "0.058"), (4, "0.044"), (5, "0.050"), (6, "0.044")],
)
def test_printed_clearance(number, most):
    scheme = example(number)
    assert scheme.clearance.range == (Decimal("0.026"), Decimal(most))
    # Whole micrometres never reach the lower end of scheme 6.
    assert scheme.worst_case() == (Decimal("0.027" if number == 6 else "0.026"), Decimal(most))
    assert validated(Scheme, content(number)) == scheme


@pytest.mark.parametrize(
    ("number", "table"),
    [
        (3, ["AA AA AA", "BB BB BB", "CC CC CC"]),
        (4, ["CC DD EE", "BB CC DD", "AA BB CC"]),
        (5, ["BB BC CC", "AB BB BC", "AA AB BB"]),
    ],
)
def test_tables_3_5_and_7_at_both_ends_of_every_grade(number, table):
    for ends in (("0", "0.0061", "0.0121"), ("0.006", "0.012", "0.018")):
        found = [
            " ".join(pair(number, 50 + Decimal(h), 46 + Decimal(j)) for h in ends) for j in ends
        ]
        assert found == table


def test_every_cell_of_table_8():
    assert [len(row) for row in TABLE_8] == [19] * 19
    found = [[pair(6, 50 + h * MICRON, 46 + j * MICRON) for h in range(19)] for j in range(19)]
    assert found == [[TABLE_9[letter] for letter in row] for row in TABLE_8]


def test_scheme_6_rounds_each_size_and_owns_up_to_the_result():
    assert (pair(6, "50.0024", "46"), pair(6, "50.0025", "46")) == ("BC", "BB")
    found = select_shells(example(6), Decimal("50.0024"), Decimal("46"))
    assert (found.clearance_max_mm, found.in_range) == (Decimal("0.0444"), False)


def test_clearance_and_alternatives():
    found = select_shells(example(2), Decimal("50.010"), Decimal("46.004"))
    assert (found.clearance_min_mm, found.clearance_max_mm) == (Decimal("0.050"), Decimal("0.058"))
    assert [found.shells, *(each.shells for each in found.alternatives)] == [("B", "B"), ("A", "C")]


@pytest.mark.parametrize("number", range(1, 7))
@pytest.mark.parametrize(
    ("housing", "journal", "words"),
    [
        ("49.9999", "46", "housing: .* 50.000 to 50.018"),
        ("50.0181", "46", "housing: .* 50.000 to 50.018"),
        ("50", "45.9999", "journal: .* 46.000 to 46.018"),
        ("50", "46.0181", "journal: .* 46.000 to 46.018"),
    ],
)
def test_a_size_outside_is_refused(number, housing, journal, words):
    with pytest.raises(InputError, match=words):
        pair(number, housing, journal)


@pytest.mark.parametrize(
    ("number", "edges", "grades"),
    [
        (1, (1972, 1978), "A"),
        (2, (1970, 1974, 1978, 1982), "ABC"),
        (4, (1975, 1978, 1981, 1984, 1987, 1990), "ABCDE"),
        (5, (1972, 1978, 1984, 1990), "ABC"),
        (6, (1970, 1976, 1982, 1988, 1994), "DCBA"),
    ],
)
def test_a_wall_on_a_boundary_fits_both_grades(number, edges, grades):
    sides = [set(), *map(set, grades), set()]
    for edge, below, above in zip(edges, sides, sides[1:], strict=False):
        walls = (edge * MICRON + step for step in (-HAIR, 0, HAIR))
        found = [{each.grade for each in example(number).grades_for(wall)} for wall in walls]
        assert found == [below, below | above, above]


@pytest.mark.parametrize(
    ("wall", "grades"), [("1.9772", "CB"), ("1.9778", "BC"), ("1.9781", "B"), ("1.9808", "AB")]
)
def test_overlapping_grades_come_best_centred_first(wall, grades):
    assert "".join(each.grade for each in example(3).grades_for(Decimal(wall))) == grades


def test_swell_and_expansion_add_to_the_clearance():
    grown = content(4) | {
        "housing_swell": {"min_mm": "0.002", "max_mm": "0.005"},
        "thermal_expansion": {"min_mm": "-0.001", "max_mm": "0.010"},
    }
    with pytest.raises(InputError, match=r"C\+C can give a clearance of 0.027 to 0.059"):
        validated(Scheme, grown)
    scheme = validated(Scheme, grown | {"clearance": {"min_mm": "0.027", "max_mm": "0.059"}})
    found = select_shells(scheme, Decimal("50.003"), Decimal("46.003"))
    assert (found.clearance_min_mm, found.clearance_max_mm) == (Decimal("0.033"), Decimal("0.053"))


@pytest.mark.parametrize(
    ("number", "path", "value", "code", "words"),
    [
        (5, "shells.1.min_mm", "1.980", "gap_between_grades", "between grades A and B"),
        (5, "housings.2.min_mm", "50.014", "gap_between_grades", "50.012 to 50.014"),
        (5, "journals.0.max_mm", "46.004", "gap_between_grades", "journals"),
        (5, "shells.1.min_mm", "1.9785", "gap_between_grades", "between grades A and B"),
        (5, "shells.1.grade", "A", "duplicate_grade", "Grade A"),
        (5, "shells.1.colour", "red", "duplicate_colour", "red"),
        (5, "shells.1.colour", "mauve", "not_a_choice", "violet"),
        (5, "shells.1.grade", "B=", "bad_grade", "shells.1.grade"),
        (5, "shells.0.min_mm", "1.979", "swapped_limits", "shells.0"),
        (5, "housings.0.grade", None, "unnamed_grade", "housings"),
        (5, "cells.0.pairs", [["B", "Z"]], "unknown_grade", "no grade Z"),
        (5, "cells.0.housing", "Z", "unknown_grade", "no grade Z"),
        (5, "cells.0.housing", "B", "uncovered_cell", "Housing A with journal A is in 0"),
        (5, "cells.0.housing", None, "uncovered_cell", "Housing B with journal A is in 2"),
        (5, "cells.0.pairs", [["B", "B"], ["A", "B"]], "clearance_exceeded", "A+B"),
        (5, "clearance.max_mm", "0.0499", "clearance_exceeded", "0.050"),
        (5, "clearance.min_mm", "0.0261", "clearance_exceeded", "0.026"),
        (5, "cells", [], "cells_or_matrix", "either"),
        (5, "shels", [], "unknown_key", "Did you mean shells"),
        (6, "matrix.bands.3.max_mm", "4.001", "uncovered_cell", "4.002 mm is in 0"),
        (6, "matrix.bands.3.max_mm", "4.003", "uncovered_cell", "4.003 mm is in 2"),
        (6, "matrix.bands.6.max_mm", "4.017", "uncovered_cell", "4.018 mm is in 0"),
        (6, "matrix.bands.6.pairs", [["A", "B"]], "clearance_exceeded", "A+B"),
    ],
)
def test_an_unsound_scheme_is_refused(number, path, value, code, words):
    table = data = content(number)
    *steps, key = path.split(".")
    for step in steps:
        table = table[int(step) if step.isdigit() else step]
    table[key] = value
    with pytest.raises(InputError) as caught:
        validated(Scheme, data)
    assert caught.value.message.code == code
    assert words in str(caught.value)


def test_a_colour_twice_is_reported_for_its_own_series():
    lower = [shell | {"colour": "red"} for shell in content(5)["shells"]]
    with pytest.raises(InputError, match=r"^lower_shells: Two grades are red"):
        validated(Scheme, content(5) | {"lower_shells": lower})

"""Whatever comes in gives the right value or a clear refusal."""

import contextlib
from decimal import Decimal, InvalidOperation
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from station.exchange import Pointing, parse_toml, read_crossed, read_pairs, read_series
from station.model import InputError, OwnCharacteristic, parse_number, validated
from tests.exchange.test_study_tables import LAYOUTS, as_workbook, csv

WORDS = ["part", "operator", "value", "Trial 1", "Trial 2", "first", "second", "x1", "x2", "Mean"]
CELLS = st.sampled_from([*WORDS, "", "", "1", "2", "1,5", "2.5", "A", "B", "mm", '"', "1e99", "²"])
SIZES = st.decimals(-9999, 9999, places=4)
BOOK = as_workbook(LAYOUTS["parts"])


def read_every_way(data):
    for read in (read_series, read_crossed, read_pairs):
        with contextlib.suppress(InputError):
            assert read(data).said


@given(st.lists(st.lists(CELLS, max_size=6), max_size=9), st.sampled_from(";,\t "))
def test_any_table(rows, separator):
    read_every_way(csv(rows, separator))


@given(st.sampled_from(list(LAYOUTS)), st.data())
def test_a_study_with_one_cell_changed(layout, choices):
    rows = [list(row) for row in LAYOUTS[layout]]
    row = choices.draw(st.sampled_from(rows))
    row[choices.draw(st.integers(0, len(row) - 1))] = choices.draw(CELLS)
    read_every_way(csv(rows))


@given(st.binary(max_size=60), st.integers(0, len(BOOK)))
def test_any_bytes(noise, place):
    read_every_way(noise)
    read_every_way(BOOK[:place] + noise + BOOK[place + len(noise) :])


@given(
    st.lists(SIZES, min_size=1, max_size=8),
    st.sampled_from([";,", ";.", ",.", "\t,", " ."]),
    st.sampled_from(["utf-8", "utf-16", "cp1251"]),
)
def test_a_series_comes_back_as_it_was_written(sizes, marks, encoding):
    rows = [(n, str(size).replace(".", marks[1])) for n, size in enumerate(sizes)]
    data = csv([("Номер", "Значение"), *rows], marks[0]).decode().encode(encoding)
    assert read_series(data, told=Pointing(encoding=encoding)).groups == [[size] for size in sizes]


def number_in(text):
    """As Python reads it, but with no underscore, a short exponent and a size below 10¹²."""
    try:
        number = Decimal(text.replace(",", ".").replace("−", "-"))
    except InvalidOperation:
        return None
    exponent = text.lower().partition("e")[2].strip("+-− ")
    return number if "_" not in text and len(exponent) <= 2 and abs(number) < 10**12 else None


@given(st.text("0123456789.,eE+-− _", max_size=12))
def test_any_number(text):
    if (number := number_in(text)) is None:
        with pytest.raises(InputError, match="not a number"):
            parse_number(text)
    else:
        assert parse_number(text) == number


def formula_in(text):
    return validated(OwnCharacteristic, {"name": "c", "label": "c", "formula": text}).worked_out


@given(st.lists(st.sampled_from(["a", "b", "mean", "range", *"()-,;*. "]), max_size=8).map("".join))
def test_any_formula(text):
    with contextlib.suppress(InputError):
        names = formula_in(text).names
        assert not set(text) & set("*.")
        assert all(name in text for name in names)


@pytest.mark.parametrize(
    ("text", "operation"),
    [("b - a", "difference"), ("mean(b, a)", "mean"), ("range(b,a)", "range")],
)
def test_a_formula_is_read_and_one_more_sign_spoils_it(text, operation):
    assert formula_in(text) == (operation, ("b", "a"))
    for place, sign in product(range(len(text) + 1), "*.()"):
        with pytest.raises(InputError, match="is not a formula"):
            formula_in(text[:place] + sign + text[place:])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[spc]\nrules = [1e99999999]", "spc.rules.0: A number may have 40 digits"),
        ("a = 1e-99999999", "40 digits"),
        ("a = 1e" + "9" * 30, "40 digits"),
        ("a = " + "9" * 9000, "40 digits"),
        ("a = 0x" + "f" * 9000, "40 digits"),
        ("a = 1," + "9" * 9000, "40 digits"),
        (".".join(["k"] * 10_000) + " = 1", "nested 16 deep"),
        ("[" + " . ".join(['"k"'] * 10_000) + "]", "nested 16 deep"),
        ("a = " + "[" * 20 + "]" * 20, "nested 16 deep"),
        ("a = " + "{a = " * 9000, "nested 16 deep"),
        ("a = [" + "1," * 50_001 + "]", "over 50000 values"),
    ],
    ids=lambda text: text[:24],
)
def test_toml_is_bounded(text, words):
    with pytest.raises(InputError, match=words):
        parse_toml(text)

"""A table is read rightly or asked about, and the answer then gives the right result."""

import random
from collections import Counter
from decimal import Decimal

import pytest

from station.exchange import Pointing, read_crossed, read_decisions, read_series, read_table
from station.language import ENGLISH
from station.model import InputError
from station.reports import Export, StudyOptions, evaluate_study
from station.store import Filter
from tests.support.office import Office, varied

OF_VALUES = ("Value", "Messwert", "Значение", "X", "Runout um", "D1", "dia2", "Wall value")
OF_PARTS = ("Part", "Teil", "Serial", "Bush", "Pos", "No")
OF_PEOPLE = ("Operator", "Prüfer", "Who", "Оценщик")
SUMMARIES = ("Mean", "Среднее", "USL", "Moyenne", "3 sigma", "Schnitt")
DFQ = (
    "K0100 2\r\nK1001 B-23\r\nK2002/1 Diameter\r\nK2110/1 23.035\r\nK2111/1 23.075\r\n"
    "K2002/2 Wall\r\nK2110/2 0\r\nK2120/2 2\r\nK2111/2 1,5\r\n"
    "23.05\x140\x0f1.49\x140\r\n0\x14255\x0f1.48\r\nK0009/0 a note\r\n"
    "K0001/1 23.06\r\nK0001/2 9\r\nK0002/2 256\r\nK0001/1 23.04\r\n"
)


def saved(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows).encode()


def others(chance):
    """Columns that are no readings, though most have numbers."""
    every = {
        "Machine": lambda _: 1,
        "Spindle": lambda n: n % 2 + 1,
        "Nominal size": lambda _: "23.05",
        "Temperature": lambda _: round(chance.gauss(21, 0.3), 1),
        "Spare1": lambda n: n // 4 + 1,
        "Spare2": lambda n: "AB"[n % 2],
        "D2": lambda _: round(chance.gauss(30, 0.01), 3),
        "Comment": lambda n: "ok" if n % 3 else "",
    }
    return chance.sample(list(every.items()), chance.choice([0, 0, 1, 2, 3]))


def laid_out(chance, labels, values):
    """Gives the file, with its header's row, its rows of readings and its columns' places."""
    columns = [(name, its.__getitem__) for name, its in labels]
    rest = [(chance.choice(OF_VALUES), values.__getitem__), *others(chance)]
    wanted = rest[0]
    chance.shuffle(rest)
    columns += rest
    rows = chance.choice(
        [[], [["Study of bush 23"]], [["Gauge", "G-7"], ["Date", "2030-06-30"], []]]
    )
    rows = [*rows, [name for name, _ in columns]]
    header = len(rows)
    rows += [[cell(n) for _, cell in columns] for n in range(len(values))]
    span = f"{header + 1}-{len(rows)}"
    for word in chance.sample(SUMMARIES, chance.choice([0, 0, 1, 2])) if labels else ():
        rows.append([word, *("23.07" if each is wanted else "" for each in columns[1:])])
    told = Pointing(header=header, rows=span)
    return saved(rows, chance.choice(",;\t")), told, f"#{columns.index(wanted) + 1}"


def readings(chance, count):
    return [Decimal(f"{chance.gauss(23.05, 0.01):.3f}") for _ in range(count)]


def series(chance):
    values = readings(chance, chance.randint(8, 40))
    labels = [(chance.choice(OF_PARTS), range(1, 99))] if chance.random() < 0.7 else []
    data, told, column = laid_out(chance, labels, values)
    truth = [[each] for each in values]
    return lambda: read_series(data).groups, read_series(data, [column], told=told).groups, truth


def crossed(chance):
    cells = [
        (str(p), who, t) for p in range(1, chance.randint(4, 7)) for who in "AB" for t in (1, 2)
    ]
    parts, people, trials = map(list, zip(*cells, strict=True))
    values = readings(chance, len(cells))
    labels = [(chance.choice(OF_PARTS), parts), (chance.choice(OF_PEOPLE), people)]
    data, told, column = laid_out(
        chance, labels + [("Trial", trials)] * chance.randrange(2), values
    )

    def read(*said):
        found = read_crossed(data, *said)
        return found.parts, found.operators, found.values

    return read, read([column], "#1", "#2", told), (parts, people, values)


@pytest.mark.long
def test_no_layout_of_a_thousand_is_misread_in_silence():
    outcomes = Counter()
    for seed in range(1000):
        by_itself, once_pointed_at, truth = (series, crossed)[seed % 2](random.Random(seed))
        assert once_pointed_at == truth, seed
        try:
            assert by_itself() == truth, seed
            outcomes["read"] += 1
        except InputError:
            outcomes["asked"] += 1
    assert min(outcomes["read"], outcomes["asked"]) > 150


def test_a_block_for_each_appraiser():
    rows = []
    for who, offset in (("Anna", 0), ("Boris", 5)):
        rows += [[f"Operator: {who}"], ["Part", "Trial 1", "Trial 2"]]
        rows += [[part, part + offset, part + offset + 1] for part in (1, 2, 3)] + [[]]
    found = read_crossed(saved(rows))
    assert found.operators == ["Anna"] * 6 + ["Boris"] * 6
    assert found.values == [1, 2, 2, 3, 3, 4, 6, 7, 7, 8, 8, 9]


def test_columns_are_renamed_and_keep_their_unit():
    told = Pointing(map=["Ref=reference", "#3=value"])
    table = read_table(b"Ref,Value,Ist (um)\n2,9,2.5\n", ["reference", "value"], told=told)
    assert (table.numbers("reference"), table.numbers("value")) == ([2], [Decimal("2.5")])
    with pytest.raises(InputError, match="is in µm"):
        table.numbers("value", "mm")
    with pytest.raises(InputError, match=r"seem to be “Ref”, “Ist”.*--map"):
        read_table(b"Ref,Ist\n2,2.5\n", ["reference", "value"])


def figures(data, kind="capability", **options):
    return evaluate_study(data, StudyOptions(kind=kind, **options), ENGLISH).figures


def test_a_type_1_study_is_of_one_reference():
    data = saved([("Reference", "Value"), *((10 + n // 5, f"1{n // 5}.00{n}") for n in range(10))])
    with pytest.raises(InputError, match="several references"):
        figures(data, "type1", reference="10", tolerance="1")
    assert figures(data, "type1", reference="10", tolerance="1", rows="2-6")["n"] == 5


def test_a_q_das_file_gives_the_values_that_count_and_their_limits():
    with pytest.raises(InputError, match="“Diameter”, “Wall”"):
        figures(DFQ.encode())
    diameter, wall = figures(DFQ.encode(), sheet="diameter"), figures(DFQ.encode(), column=["Wall"])
    assert [diameter[key] for key in ("n", "lower", "upper")] == [3, 23.035, 23.075]
    assert [wall[key] for key in ("n", "mean", "lower", "upper")] == pytest.approx(
        [2, 1.485, None, 1.5]
    )


def test_our_own_q_das_file_is_read(store):
    Office(store).parts(12)
    found = figures(b"".join(Export(Filter(), "dfq").chunks(store)), sheet="Δz")
    mean = sum(float(each) - 1.001 for each in varied(12)) / 12
    assert [found[key] for key in ("n", "mean", "lower")] == pytest.approx([12, mean, -0.065])


@pytest.mark.parametrize("names", [("Bore", "OD"), ("Diameter", "X"), ("D", "d"), ("1", "10.0")])
def test_no_q_das_characteristic_is_chosen_by_its_name(names):
    data = "K0100 2\nK2002/1 {}\nK2002/2 {}\nK2101/2 5\nK2113/2 2\n1\x0f5\n2\x0f6\n".format(*names)
    with pytest.raises(InputError, match="--sheet"):
        figures(data.encode(), upper="9")
    found = figures(data.encode(), sheet=names[1])
    assert (found["n"], found["mean"], found["upper"]) == (2, 5.5, 7)


def test_a_file_with_no_header_loses_no_reading():
    data = saved((n, f"10.00{n}", "OK") for n in range(1, 9))
    assert len(read_series(data, ["#2"]).groups) == 8


@pytest.mark.parametrize("form", ["Op{} Trial{}", "Op {} Trial {}", "Prüfer {} Messung {}"])
def test_appraisers_and_trials_in_one_row_of_headings(form):
    header = ["Part", *(form.format(who, trial) for who in (1, 2) for trial in (1, 2))]
    assert read_crossed(saved([header, (1, 1, 2, 3, 4), (2, 5, 6, 7, 8)])).operators == [
        *"11221122"
    ]


def test_an_appraiser_in_another_letter_case_is_the_same_one():
    rows = [("Part", "Operator", "Value"), (1, "Ann", 1), (2, "ANN", 0), (1, "Bob", 1)]
    assert read_decisions(saved(rows)).operators == ["Ann", "Ann", "Bob"]


@pytest.mark.parametrize("minus", "-−–")
def test_minus_one_is_no_decision(minus):
    with pytest.raises(InputError, match="is no decision"):
        read_decisions(f"Part;Operator;Value\n1;Ann;1\n2;Ann;{minus}1\n".encode())

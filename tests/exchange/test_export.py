import csv
import io
import json
import tempfile
import warnings
import zipfile
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from station.exchange import FORMATS, Selection, decode
from station.exchange._out._xlsx import write_xlsx
from station.methods import set_up
from station.model import (
    Characteristic,
    Decision,
    InputError,
    NotFoundError,
    Purpose,
    Record,
    StationError,
    Verdict,
)
from station.reports import Export
from station.runtime.workers import stream_from_worker
from station.store import Filter
from tests.support import evidence, examples
from tests.support.processes import command
from tests.support.shipped import DOCUMENTS, RECIPES

with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
    from aqdefreader import DfqFile  # It imports chardet by an old name.

WHEN = datetime.fromisoformat("2030-06-30T14:05:09+03:00")
HOSTILE = [
    "=1+1",
    "  @SUM(A1)",
    "\t-2",
    "+7",
    "{=A1}",
    "<r>&</r>",
    'a;"b",c',
    "007",
    "Ж\r\n\x0f\x14\x85K1001 x",
]


def size(value="-0.030", name="size", lower="-0.05", upper="0.010"):
    return Characteristic(name=name, label="Δ size", value=value, lower=lower, upper=upper)


def answer(value):
    return Characteristic(
        name="clean", label="Clean", value=value, lower=1, upper=1, attribute=True
    )


def record(*found, lot="L1", serial=None, **state):
    cycle = evidence.cycle(job=evidence.job(lot), serial=serial, started_at=WHEN)
    verdict = Verdict(outcome="pass", characteristics=found or (size(),))
    return Record(
        number=1, cycle=cycle, verdict=verdict, lot=lot, **{"counts": True, "attempt": 1} | state
    )


def selection(*records, **changes):
    names = dict.fromkeys(c.name for each in records for c in each.verdict.characteristics)
    return replace(Selection(records, [examples.recipe()], list(names)), **changes)


def written(form, *records, **changes):
    return b"".join(FORMATS[form].write(selection(*records, **changes)))


def csv_rows(data, separator=","):
    return list(
        csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=separator)
    )


def sheets(data):
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
    return [[dict(zip(header, row, strict=True)) for row in rows] for header, *rows in grids]


def dfq(data, encoding="utf-8-sig"):
    [part] = DfqFile(data.decode(encoding).splitlines()).get_parts()
    return part.get_characteristics()


def values(characteristic):
    return [each.value for each in characteristic.get_measurements()]


def test_csv_in_both_dialects():
    voided = record(decision=Decision.VOID, attempt=2, counts=False)
    [plain] = csv_rows(written("csv", voided))
    assert (plain["size"], plain["started_at"]) == ("-0.030", "2030-06-30T14:05:09+03:00")
    assert (plain["decision"], plain["attempt"], plain["counts"]) == ("void", "2", "0")
    data = written("csv-ru", voided)
    [russian] = csv_rows(data, ";")
    assert data.startswith(b"\xef\xbb\xbfid;")
    assert (russian["size"], russian["started_at"]) == ("-0,030", "30.06.2030 14:05:09")


@pytest.mark.parametrize(("form", "separator"), [("csv", ","), ("csv-ru", ";")])
def test_formulas_stay_text_in_csv(form, separator):
    rows = csv_rows(written(form, *(record(serial=text) for text in HOSTILE)), separator)
    assert [row["serial"] for row in rows] == [f"'{text}" for text in HOSTILE[:4]] + HOSTILE[4:]


def test_characteristics_never_take_another_column():
    names = ["lot", "size", "size_lower"]
    [row] = csv_rows(written("csv", record(*(size(n, name) for n, name in enumerate(names)))))
    assert (row["lot"], row["value.lot"]) == ("L1", "0")
    assert (row["size_lower"], row["value.size_lower"]) == ("-0.05", "2")


def test_a_workbook_has_numbers_dates_and_text():
    data = written("xlsx", *(record(serial=text) for text in HOSTILE[:-1]))
    [rows] = sheets(data)
    assert [row["serial"] for row in rows] == HOSTILE[:-1]
    assert (rows[0]["size"], rows[0]["size_upper"]) == (-0.03, 0.01)
    assert rows[0]["started_at"] == WHEN.replace(tzinfo=None)
    xml = zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
    assert b'state="frozen"' in xml
    assert b"<f" not in xml


def test_a_full_sheet_is_followed_by_another():
    data = b"".join(write_xlsx(selection(*(record(size(n)) for n in range(5))), sheet_rows=3))
    assert [[row["size"] for row in rows] for rows in sheets(data)] == [[0, 1], [2, 3], [4]]


@pytest.mark.parametrize("form", ["xlsx", "dfq"])
def test_a_reader_that_leaves_leaves_no_file(form, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    chunks = FORMATS[form].write(selection(record()))
    next(chunks)
    del chunks
    assert not list(tmp_path.iterdir())


def test_dfq_reads_back():
    rough = size("1.2", "roughness", None, "1.25")
    records = [
        record(size("0.004"), answer(1)),
        record(size("9"), answer(0), counts=False),
        record(size("-0.031"), answer(0), rough),
    ]
    data = written("dfq", *records)
    both, clean, one = dfq(data)
    assert data.decode("utf-8-sig").startswith("K0100 3\r\n")
    assert {line.count(b"\x0f") for line in data.splitlines()[1:] if line[:1] != b"K"} == {2}
    assert (values(both), values(one)) == ([0.004, -0.031], [1.2])
    keys = ("K2110", "K2111", "K2120", "K2121", "K2022", "K2004")
    assert list(map(both.get_data, keys)) == ["-0.05", "0.010", 1, 1, 3, 0]
    assert list(map(one.get_data, keys)) == [None, "1.25", 0, 1, 2, 0]
    assert clean.get_data("K2004") == 1
    assert [each.error_count for each in clean.get_measurements()] == [0, 1]
    last = both.get_last_measurement()
    assert (last.datetime, last.batch_no) == (WHEN.replace(tzinfo=None), "#L1")


def test_a_dfq_can_be_split_by_press_operator_purpose_and_subgroup():
    def piece(press, operator, purpose, subgroup):
        one = record(size(), answer(1))
        trace = (("Coil", "C-7"), ("Press", press))
        job = one.cycle.job.model_copy(update={"trace": trace, "order": "PO-7", "purpose": purpose})
        changes = {"job": job, "operator": operator, "subgroup": subgroup}
        return one.model_copy(update={"cycle": one.cycle.model_copy(update=changes)})

    def lines(key):
        found = (x.partition("/")[2].split(" ", 1) for x in text.splitlines() if x[:5] == key)
        return [(int(index), value) for index, value in found]

    pieces = [
        piece("Пресс 1", "olga", Purpose.FIRST_OFF, "a"),
        piece("Пресс 1", "olga", Purpose.FIRST_OFF, "a"),
        piece("P2", "otto", Purpose.PATROL, "b"),
    ]
    recipes = [examples.recipe(trace=["Coil", "Press"])]
    data = written("dfq", *pieces, recipes=recipes)
    text = data.decode("utf-8-sig")
    machines, people, gauges = (dict(lines(key)) for key in ("K4063", "K4093", "K4073"))
    for characteristic in dfq(data):
        read = characteristic.get_measurements()
        assert [(machines[x.machine_no], people[x.controller_no]) for x in read] == [
            *[("Пресс 1", "olga")] * 2,
            ("P2", "otto"),
        ]
        assert {gauges[x.control_no] for x in read} == {f"bench-1 {examples.TOOLING_ID}"}
    each = {key: [value for _, value in lines(key)] for key in ("K0015", "K0061", "K0080", "K0081")}
    purposes = [dict(lines("K4273"))[int(number)] for number in each.pop("K0061")]
    assert purposes == ["first_off", "first_off", "patrol"]
    assert each == {"K0015": ["10", "10", "0"], "K0080": [*"aab"], "K0081": [*"121"]}
    assert (lines("K0053")[0], lines("K0054")[0]) == ((0, "PO-7"), (0, "C-7"))
    [alone] = dfq(written("dfq", pieces[2], recipes=recipes))[0].get_measurements()
    assert machines[alone.machine_no] == "P2"


@pytest.mark.parametrize("name", RECIPES)
def test_dfq_for_every_method(name):
    limits = set_up(DOCUMENTS[name]).plan.limits
    found = [Characteristic(**dict(limit), value=1) for limit in limits]
    read = dfq(written("dfq", record(*found), recipes=[DOCUMENTS[name]]))
    for limit, each in zip(limits, read, strict=True):
        stated = [each.get_data(key) for key in ("K2110", "K2111")]
        expected = [None, None] if limit.attribute else [limit.lower, limit.upper]
        assert [None if n is None else Decimal(n) for n in stated] == expected
        assert values(each) == [0 if limit.attribute else 1]
        assert len(each.get_data("K2001")) <= 20


def test_a_dfq_in_utf_8_is_marked_unless_it_is_plain_ascii():
    plain = Characteristic(name="size", label="Size", value="1", lower="0", upper="2")
    assert written("dfq", record(plain)).startswith(b"K0100 ")
    for each in (record(plain, lot="Партия"), record()):
        assert written("dfq", each).startswith(b"\xef\xbb\xbfK0100 ")
    assert written("dfq", record(lot="Партия"), encoding="windows-1251").startswith(b"K0100 ")


def test_text_cannot_break_a_dfq():
    records = [record(lot=text * 9, serial=text * 30) for text in HOSTILE]
    data = written("dfq", *records, encoding="windows-1251")
    assert decode(data, "windows-1251").splitlines() == data.decode("cp1251").splitlines()
    [found] = dfq(data, "cp1251")
    assert values(found) == [-0.03] * len(HOSTILE)
    assert found.get_last_measurement().batch_no == "#Ж     K1001 xЖ"
    assert {len(line) for line in data.splitlines() if line.startswith(b"K0014/0 ")} == {48}


@pytest.mark.parametrize(
    ("records", "changes", "message"),
    [
        (
            [record(), record(size(upper="0.02"), lot="L2")],
            {},
            "size change on 2030-06-30, in lot L2",
        ),
        ([record()], {"recipes": [DOCUMENTS[name] for name in RECIPES]}, "Choose one recipe"),
        ([record(counts=False)], {}, "None of these records counts"),
        ([record(serial="Ж1")], {"encoding": "windows-1252"}, "“Ж”, which windows-1252"),
    ],
)
def test_dfq_refuses_before_its_first_byte(records, changes, message):
    with pytest.raises(InputError, match=message):
        next(FORMATS["dfq"].write(selection(*records, **changes)))


@pytest.fixture
def filled(store):
    recorder = evidence.Recorder(store)
    recorder.zero()
    return [recorder.part(reading, lot) for reading, lot in (("0.970", "L1"), ("0.960", "L2"))]


async def test_in_a_process_of_its_own(filled, store):
    chunks = [chunk async for chunk in stream_from_worker(Export(Filter(), "json").chunks, store)]
    assert [each["id"] for each in json.loads(b"".join(chunks))] == [each.id for each in filled]
    with pytest.raises(StationError, match="No record has"):
        await anext(stream_from_worker(Export(Filter(lot="none"), "json").chunks, store))


@pytest.mark.parametrize(
    ("export", "message"),
    [
        (Export(Filter(recipe="none"), "csv"), "recipe: No record has “none”"),
        (Export(Filter(), "csv", "windows-1251"), "Only DFQ"),
        (Export(Filter(since=date(2030, 2, 1), until=date(2030, 1, 1)), "csv"), "Swap them"),
    ],
)
def test_refusals_come_before_the_stream(store, export, message):
    with pytest.raises((InputError, NotFoundError), match=message):
        export.chunks(store)


def test_the_command(filled, tmp_path):
    (tmp_path / "station.toml").write_text(
        'station = "bench-1"\n[database]\nurl = "sqlite:///station.db"'
    )
    usual = ("export", "--format", "dfq", "--out", "out.dfq", "--since", "2020-01-01", "--lot")
    assert command(*usual, "L2", "--encoding", "windows-1251", cwd=tmp_path).returncode == 0
    refused = command(*usual, "L3", cwd=tmp_path)
    assert (refused.returncode, "No record has “L3”" in refused.stderr) == (2, True)
    assert values(dfq((tmp_path / "out.dfq").read_bytes(), "cp1251")[0]) == [float(filled[1].value)]

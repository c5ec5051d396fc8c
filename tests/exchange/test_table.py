import io
import zipfile
from decimal import Decimal

import pytest
import xlsxwriter

from station.exchange import Pointing, read_table, table_file
from station.exchange._in._source import LARGEST_TABLE
from station.model import InputError

BOTH = ("first", "second")
VALUES = [[Decimal("-1.5"), 0], [Decimal("0.3"), 4]]


def values(data):
    table = read_table(data, BOTH)
    return [table.numbers(name, "µm") for name in BOTH]


def workbook(*sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for address, cells in rows.items():
                sheet.write_row(address, cells)
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "first,second\n-1.5,0.3\n0,4",
        "first;second;\r\n−1,5;0,3;\r\n;;\r\n0;4;\r\n",
        'Study, rig 2\n\n"n"\t SECOND (um) \tFirst, µm\n1\t0,3\t-1,5\n\n2\t4\t0\n',
        '"first, мкм","second [μm]"\n"-1,5","0,3"\n0,+4\n',
        "sep=|\nfirst|second\n-1.5|3e-1\n0|4\n",
    ],
)
def test_forms_of_csv(text):
    assert values(text.encode()) == VALUES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("stated", [None, "windows-1251"])
def test_a_byte_order_mark_beats_what_is_stated(encoding, stated):
    data = "\ufeffКто;value\nИванов;1\n".encode(encoding)
    table = read_table(data, ["value"], ["кто", "part"], Pointing(encoding=stated))
    assert (table.texts("кто"), len(table), "part" in table) == (["Иванов"], 1, False)


@pytest.mark.parametrize("header", ["value", "Value, mm", "value,mm"])
def test_one_column_with_decimal_commas(header):
    table = read_table(f"{header}\n34,045\n34,051\n".encode(), ["value"])
    assert table.numbers("value") == [Decimal("34.045"), Decimal("34.051")]


def test_two_columns_with_units_are_not_one_with_decimal_commas():
    assert read_table(b"value (mm),part (no)\n34,5\n", ["value"]).numbers("value") == [34]


def test_workbook():
    rows = {"B2": ["Title"], "B4": BOTH, "B5": ["−1,5", 0.1 + 0.2], "B7": [0, 4, "a note"]}
    assert values(workbook({}, {"A1": ["Cover"]}, rows)) == VALUES
    assert read_table(workbook({"A1": ["part"], "A2": [100]}), ["part"]).texts("part") == ["100"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "The file is empty"),
        ("Title\n\nfirst;second\n1;x\n", "row 4, column “second”: “x”"),
        ("sep=;\nfirst;second\n;1\n", "row 2, column “first”: The cell is empty"),
        ("first,second\n1,5,2,5\n", "Row 2 ends at cell 4"),
        ("first,second,note\n1,2\n", "Row 2 ends at cell 2"),
        ("first, µm,second, µm\n1,5,2,5\n", "--map"),
        ("first,second,FIRST\n1,2,3\n", "“first” more than once"),
        ("first;second\n1,5;1\n2.5;1\n", "row 3, column “first”: 2.5 has another"),
        ('first,second\n"1,234",1\n', "1,234 can be read in two ways"),
        ("first;second\n998;1\n1.002;1\n", "row 3, column “first”: 1.002 can be read"),
        ("first\tsecond\n998\t1\n1,002\t1\n", "1,002 can be read"),
        ("first;second\n1.234,5;1\n", "not a number"),
        ("first;second\n1 234;1\n", "not a number"),
        ("first;second\nNaN;1\n", "not a number"),
        ('first;second;note\n1;2;"open\n3;4;\n', "Row 2 has a stray quotation mark"),
        ("first (mm);second\n1;2\n", "is in mm, but µm"),
    ],
)
def test_csv_refusals(text, words):
    with pytest.raises(InputError, match=words):
        values(text.encode())


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ([{"C3": BOTH, "C5": [1, True]}], "row 5, column “second”"),
        ([{"A1": BOTH}, {"A1": BOTH}], "--sheet"),
        ([{"A1": BOTH, "XFD90000": [1]}], "over the limit"),
    ],
)
def test_workbook_refusals(sheets, words):
    with pytest.raises(InputError, match=words):
        values(workbook(*sheets))


def test_a_failed_formula_is_not_a_blank_row():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["value", 1, None, 3])
        sheet.write_formula("A3", "=1/0", None, "#DIV/0!")
    with pytest.raises(InputError, match="cell A3"):
        read_table(file.getvalue(), ["value"])


def test_damaged_workbook():
    with pytest.raises(InputError, match="damaged"):
        values(workbook({"A1": BOTH})[:900])


def test_limits():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(65 * 1024 * 1024))
    long = b"first,second\n" + b"1,2\n" * 100_000
    for data in (packed.getvalue(), long, b" " * (LARGEST_TABLE + 1)):
        with pytest.raises(InputError, match="over the limit"):
            values(data)


def test_errors_name_the_file(tmp_path):
    path = tmp_path / "study.csv"
    path.write_bytes(b"value\nx\n")
    with pytest.raises(InputError, match=r"study\.csv: row 2"), table_file(path) as data:
        read_table(data, ["value"]).numbers("value")
    with pytest.raises(InputError, match=r"study\.csv: None of"), table_file(path) as data:
        read_table(data, BOTH)


def test_what_is_out_of_sight_does_not_matter():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, hidden = book.add_worksheet(), book.add_worksheet()
        sheet.write_column("A1", ["value", 1, 3])
        sheet.write_formula("C2", "=1/0", None, "#DIV/0!")
        sheet.write_blank("XFD900000", None, book.add_format({"border": 1}))
        hidden.write_formula("A2", "=1/0", None, "#DIV/0!")
        hidden.write("XFD900000", 1)
        hidden.hide()
    assert read_table(file.getvalue(), ["value"]).numbers("value") == [1, 3]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Втулка 30А34х20", "cp1251"),
        ("ВТУЛКА №5, 6 кН", "cp1251"),
        ("Größe 34 ± 1 µm", "cp1252"),
        ("Ø34×20", "cp1252"),
        ("40Б44х25", "cp1251"),
        ("轴承12", "gbk"),
        ("铜套", "gbk"),
        ("Втулка свертная", "cp866"),
        ("Втулка", "koi8-r"),
        ("ブッシュ", "shift_jis"),
        ("Łożysko", "cp1250"),
        ("Dvořák", "windows-1250"),
        ("Bush", "utf-16le"),
        ("Втулка", "UTF-16BE"),
    ],
)
def test_what_is_not_utf_8_is_refused_until_its_encoding_is_stated(name, encoding):
    data = f"id;n\n{name};1".encode(encoding)
    with pytest.raises(InputError, match="--encoding"):
        read_table(data, ["id"])
    assert read_table(data, ["id"], told=Pointing(encoding=encoding)).texts("id") == [name]


@pytest.mark.parametrize("encoding", ["punycode", "zlib", "klingon", "a\0"])
def test_what_is_no_encoding(encoding):
    with pytest.raises(InputError, match="no encoding"):
        read_table(b"id\n1", ["id"], told=Pointing(encoding=encoding))


def test_a_wrong_encoding_replaces_no_character():
    with pytest.raises(InputError, match="not text in gbk"):
        read_table("id\nДом\n".encode("cp1251"), ["id"], told=Pointing(encoding="gbk"))


def test_text_that_looks_the_same_is_the_same():
    data = "id\nJos\u00e9\nJose\u0301\nA\u00a01\u200b".encode()
    assert read_table(data, ["id"]).texts("id") == ["José", "José", "A 1"]


def test_a_summary_is_not_one_more_row():
    with pytest.raises(InputError, match="Row 4, “Mean”"):
        values(b"id,first,second\nR,1,2\nS,3,4\nMean,2,3\n")

import io
from decimal import Decimal

import pytest
import xlsxwriter

from station.exchange import DocumentList, ListPointing
from station.methods import parse_recipe, parse_tooling
from station.model import InputError
from station.runtime.resources import shipped
from tests.support.processes import command
from tests.support.shipped import CONTENT, DOCUMENTS, RECIPES

EXAMPLE = (shipped("config") / "examples/parts.csv").read_text("utf-8")
# Lists, such as a scheme's grades, do not fit in a row.
FLAT = [name for name in RECIPES if not {"scheme", "characteristics"} & set(CONTENT[name])]


def read(text, encoding="utf-8", **told):
    listed = DocumentList(text.encode(encoding), ListPointing(encoding=encoding, **told))
    return listed.documents(parse_recipe)


def cells(content):
    for key, value in content.items():
        if isinstance(value, dict):
            yield from ((k if key == "part" else f"{key}.{k}", v) for k, v in value.items())
        else:
            yield key, value


def test_a_workbook_gives_the_same_recipes_as_toml():
    rows = [dict(cells(CONTENT[name])) for name in FLAT]
    header, file = list(dict.fromkeys(key for row in rows for key in row)), io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row(1, 0, [name.upper() for name in header])
        for number, row in enumerate(rows, 2):
            sheet.write_row(
                number,
                0,
                [
                    " ".join(map(str, cell)) if isinstance(cell, list) else cell
                    for cell in map(row.get, header)
                ],
            )
    assert DocumentList(file.getvalue(), ListPointing()).documents(parse_recipe) == [
        DOCUMENTS[name] for name in FLAT
    ]


def test_as_a_russian_spreadsheet_saves_it():
    text = EXAMPLE.replace(",", ";").replace(".", ",").replace("drawing,", "drawing.")
    text = text.replace("yes", "Да").replace(";no", ";нет").replace("×", "на")
    first, second, shell = read(text, "cp1251")
    assert (first.guard_band, second.guard_band) == (False, True)
    assert (first.drawing.checking_load_n, second.drawing.checking_load_n) == (None, 12500)
    assert (shell.name, shell.part.crush_min_mm) == ("Half bearing 64 на 24", Decimal("0.04"))


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("width_mm", "widht_mm", "row 2, column “widht_mm”: .*Did you mean width_mm"),
        ("drawing.", "drawnig.", "row 3, column “drawnig.checking_load_n”: .*mean drawing"),
        (",40,2,", ",forty,2,", "row 3, column “width_mm”: “forty” is not a number"),
        (",40,2,", ",,2,", "row 3, column “width_mm”: This is missing"),
        ("12500", '"12,500"', "row 3, column “drawing.checking_load_n”: .*two ways"),
        ("30A34x40", "30A34x20", "row 3, column “id”: Row 2 has this id too"),
        ("iso3548-crush-a", "iso3548", "row 4, column “method”"),
        ("yes", "perhaps", "row 3, column “guard_band”"),
        ("crush_min_mm", "part.width_mm", "row 4, column “part.width_mm”: Another column"),
        ("crush_min_mm", "Width_mm", "Row 1 names the column “width_mm” more than once"),
        ("crush_min_mm", "", "Column 11 has no name"),
        (EXAMPLE.partition("\n")[2], "", "needs 1 to 2000 rows"),
    ],
)
def test_refusals_name_the_place(right, wrong, message):
    with pytest.raises(InputError, match=message):
        read(EXAMPLE.replace(right, wrong))


def test_the_command_imports_all_or_nothing(tmp_path):
    command("init", tmp_path)
    (tmp_path / "bad.csv").write_text(EXAMPLE.replace("0.040", "x"), "utf-8")
    refused = command("import", "bad.csv", cwd=tmp_path)
    assert refused.returncode == 2
    assert "bad.csv: row 4, column “crush_min_mm”" in refused.stderr
    assert command("import", "examples/parts.csv", cwd=tmp_path).stdout.splitlines() == [
        f"recipe {name}: version 1" for name in ("30A34x20", "30A34x40", "shell-64x24")
    ]


def test_the_command_takes_a_catalogue_with_its_own_headings(tmp_path):
    command("init", tmp_path)
    (tmp_path / "p.csv").write_text("Art.;d;D;L;Weight\nP2015;20;23;15;11\n", "utf-8")
    assert "“Art.”, “d”, “D”" in command("import", "p.csv", cwd=tmp_path).stderr
    columns = ("Art.=id", "d=bore_mm", "D=outside_diameter_mm", "L=width_mm")
    for_all = ("method=iso3547-a", "material=steel-plastic", "lining_mm=0.3", "size=usual")
    told = [*(f"--map={each}" for each in columns), *(f"--set={each}" for each in for_all)]
    said = [command("import", "p.csv", *told, *x, cwd=tmp_path).stdout for x in (["--dry-run"], [])]
    assert said == ["recipe P2015: new\n", "recipe P2015: version 1\n"]
    (tmp_path / "p.csv").write_text("Art.;d;D;L\nP2015;20;23;16\n", "utf-8")
    wider = command("import", "p.csv", *told, "--set=lining_mm=0.4", "--dry-run", cwd=tmp_path)
    assert wider.stdout.splitlines()[1:] == ["  Part · Width, mm: 15 -> 16"]


TOOLS = [
    ["id", "kind", "thickness_mm", "calibration_due"],
    ["Reference 1", "thickness-master", "2", "2030-06-30"],
    ["Total 2", "thickness-master", "3", "2030-06-30"],
]


def as_csv(rows):
    return "\n".join(";".join(row) for row in rows).encode()


def as_xlsx(rows):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return file.getvalue()


@pytest.mark.parametrize("saved", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    ("total", "label"),
    [
        (["Total", "", "5", ""], "Total"),
        (["TOTAL: 2"], "TOTAL: 2"),
        (["", "Итого", "2", ""], "Итого"),
        (["Всего по цеху:", "2"], "Всего по цеху:"),
    ],
)
def test_a_total_row_is_named_as_the_cause(saved, total, label):
    data = saved([*TOOLS, total])
    with pytest.raises(InputError, match=f"Row 4, “{label}”, looks like a limit or a summary"):
        DocumentList(data, ListPointing())
    tools = DocumentList(data, ListPointing(rows="2-3")).documents(parse_tooling)
    assert [tool.id for tool in tools] == ["Reference 1", "Total 2"]


def test_a_total_row_ends_a_list_of_parts():
    with pytest.raises(InputError, match="Row 5, “Итого”, looks like"):
        read(EXAMPLE + "Итого,3\n")


def test_an_id_that_is_like_a_summary_is_taken():
    assert len(DocumentList(as_csv(TOOLS), ListPointing()).documents(parse_tooling)) == 2
    named = as_csv([*TOOLS, ["Total", *TOOLS[1][1:]]])
    assert DocumentList(named, ListPointing(rows="2-")).documents(parse_tooling)[-1].id == "Total"

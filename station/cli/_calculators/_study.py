"""Studies from a file. They need no station."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from station.cli._calculators._pdf import write_pdf
from station.cli._options import (
    FOUND_WRONG,
    Header,
    Json,
    Renamed,
    Rows,
    Sheet,
    Spoken,
    Stated,
    pointing,
)
from station.cli._terminal import print_json, print_table

if TYPE_CHECKING:
    from station.language import Language
    from station.reports import Block

app = typer.Typer(help="Evaluate a study from a CSV or XLSX file.", no_args_is_help=True)

File = Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, XLSX or Q-DAS file.")]
Columns = Annotated[
    list[str] | None,
    typer.Option(metavar="C", help="The column of values. Repeat it for several across the row."),
]
Subgroup = Annotated[
    str | None, typer.Option(metavar="C", help="The column that names each value's subgroup.")
]
Limit = Annotated[str | None, typer.Option(metavar="X", help="A limit, in the values' unit.")]
_TOLERANCE = typer.Option(metavar="T", help="The upper limit less the lower.")
Out = Annotated[Path | None, typer.Option(metavar="FILE.pdf", help="Write the report too.")]


def _add_rig_study(kind: str, summary: str) -> None:
    @app.command(kind, help=summary)
    def study(
        file: Annotated[
            Path, typer.Argument(metavar="FILE", help="Columns first and second, in µm.")
        ],
        diameter: Annotated[
            str, typer.Option(metavar="D", help="The bushes' outside diameter, in mm.")
        ],
        limit: Annotated[
            str | None, typer.Option(metavar="MM", help="The agreed limit; needed above 150 mm.")
        ] = None,
        encoding: Stated = None,
        sheet: Sheet = None,
        header: Header = None,
        rows: Rows = None,
        renamed: Renamed = None,
        out: Out = None,
        language: Spoken = "en",
        json: Json = False,
    ) -> None:
        options = {
            "diameter": diameter,
            "limit": limit,
            **pointing(encoding, sheet, header, rows, renamed),
        }
        if not _evaluate(kind, file, options, out, language, json)["passed"]:
            raise typer.Exit(FOUND_WRONG)


_add_rig_study("uncertainty", "The rig's uncertainty u, from 24 bushes measured twice.")
_add_rig_study("comparability", "How far apart two series on the same 24 bushes lie.")


@app.command()
def capability(
    file: File,
    column: Columns = None,
    subgroup: Subgroup = None,
    lower: Limit = None,
    upper: Limit = None,
    spread: Annotated[
        Literal["range", "deviation"], typer.Option(help="What estimates sigma within subgroups.")
    ] = "range",
    encoding: Stated = None,
    sheet: Sheet = None,
    header: Header = None,
    rows: Rows = None,
    renamed: Renamed = None,
    out: Out = None,
    language: Spoken = "en",
    json: Json = False,
) -> None:
    """Cp, Cpk, Pp and Ppk of values in time order."""
    columns = {
        "column": column,
        "subgroup": subgroup,
        **pointing(encoding, sheet, header, rows, renamed),
    }
    options = columns | {"lower": lower, "upper": upper, "spread": spread}
    _evaluate("capability", file, options, out, language, json)


@app.command()
def grr(
    file: File,
    tolerance: Annotated[str | None, _TOLERANCE] = None,
    alpha: Annotated[
        str, typer.Option(metavar="P", help="Pool the interaction above this p.")
    ] = "0.05",
    part: Annotated[str | None, typer.Option(metavar="C", help="The column of parts.")] = None,
    operator: Annotated[str | None, typer.Option(metavar="C", help="That of appraisers.")] = None,
    column: Columns = None,
    encoding: Stated = None,
    sheet: Sheet = None,
    header: Header = None,
    rows: Rows = None,
    renamed: Renamed = None,
    out: Out = None,
    language: Spoken = "en",
    json: Json = False,
) -> None:
    """Gauge R&R by ANOVA, of parts that each appraiser has measured several times."""
    columns = {
        "column": column,
        "part": part,
        "operator": operator,
        **pointing(encoding, sheet, header, rows, renamed),
    }
    _evaluate("grr", file, columns | {"tolerance": tolerance, "alpha": alpha}, out, language, json)


@app.command()
def type1(
    file: File,
    reference: Annotated[str, typer.Option(metavar="X", help="The reference's true value.")],
    tolerance: Annotated[str, _TOLERANCE],
    column: Columns = None,
    encoding: Stated = None,
    sheet: Sheet = None,
    header: Header = None,
    rows: Rows = None,
    renamed: Renamed = None,
    out: Out = None,
    language: Spoken = "en",
    json: Json = False,
) -> None:
    """Cg and Cgk, from repeated readings of one reference."""
    options = {
        "column": column,
        **pointing(encoding, sheet, header, rows, renamed),
        "reference": reference,
    }
    _evaluate("type1", file, options | {"tolerance": tolerance}, out, language, json)


def _add_plain_study(kind: str, summary: str, columns: str) -> None:
    @app.command(kind, help=summary)
    def study(
        file: Annotated[Path, typer.Argument(metavar="FILE", help=columns)],
        encoding: Stated = None,
        sheet: Sheet = None,
        header: Header = None,
        rows: Rows = None,
        renamed: Renamed = None,
        out: Out = None,
        language: Spoken = "en",
        json: Json = False,
    ) -> None:
        _evaluate(kind, file, pointing(encoding, sheet, header, rows, renamed), out, language, json)


_add_plain_study(
    "linearity",
    "Linearity and bias, from readings of several references.",
    "Columns reference and value.",
)
_add_plain_study(
    "attribute",
    "Attribute agreement, of parts that each appraiser has judged several times.",
    "Columns part, operator, value and, if known, reference; 1 is good.",
)


@app.command()
def stability(
    file: File,
    column: Columns = None,
    encoding: Stated = None,
    sheet: Sheet = None,
    header: Header = None,
    rows: Rows = None,
    renamed: Renamed = None,
    out: Out = None,
    language: Spoken = "en",
    json: Json = False,
) -> None:
    """Whether the readings of one reference, in time order, are in control."""
    _evaluate(
        "stability",
        file,
        {"column": column, **pointing(encoding, sheet, header, rows, renamed)},
        out,
        language,
        json,
    )


def _evaluate(
    kind: str, file: Path, given: dict[str, Any], out: Path | None, spoken: Spoken, json: bool
) -> dict[str, object]:
    """Writes the report if asked, then prints the figures as JSON, or else the report."""
    from station.exchange import table_file
    from station.language import LANGUAGES
    from station.model import printable, validated
    from station.reports import StudyOptions, evaluate_study

    stated = {key: value for key, value in given.items() if value is not None}
    options = validated(StudyOptions, stated | {"kind": kind, "name": printable(file.name)})
    with table_file(file) as data:
        found = evaluate_study(data, options, LANGUAGES[spoken])
    if out:
        write_pdf(out, found.report)
    if json:
        # Only a study of the rig has a diameter, and its JSON has no "read".
        print_json(found.figures | ({} if options.diameter else {"read": found.read}))
        for note in found.read[1:]:
            print(note, file=sys.stderr)
    else:
        print(f"{found.report.title}. {found.report.subtitle}")
        _print_blocks(found.report.blocks, LANGUAGES[spoken])
    return found.figures


def _print_blocks(blocks: Sequence["Block"], language: "Language") -> None:
    from station.reports import Facts, Grid, Text, Verdict

    _ = language.text
    for block in blocks:
        match block:
            case Facts(items) if items:
                print_table("", (_("Quantity"), _("Value")), items)
            case Grid(header, rows):
                print_table("", header, rows)
            case Text(text):
                print(text)
            case Verdict(text=text, detail=detail):
                print(f"{text}. {detail}")

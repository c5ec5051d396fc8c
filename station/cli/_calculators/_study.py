"""Studies from a file. They need no station."""

import sys
from collections.abc import Callable, Sequence
from inspect import Signature, signature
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


def _file(content: str) -> Any:
    return typer.Argument(metavar="FILE", help=content)


File = Annotated[Path, _file("A CSV, XLSX or Q-DAS file.")]
Pairs = Annotated[Path, _file("Columns first and second, in µm.")]
Diameter = Annotated[str, typer.Option(metavar="D", help="The bushes' outside diameter, in mm.")]
Agreed = Annotated[
    str | None, typer.Option(metavar="MM", help="The agreed limit; needed above 150 mm.")
]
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


def _study(declared: Callable[..., None]) -> None:
    """Add a command with the name, help and options of `declared`, then those of every study."""

    def command(
        encoding: Stated = None,
        sheet: Sheet = None,
        header: Header = None,
        rows: Rows = None,
        renamed: Renamed = None,
        out: Out = None,
        language: Spoken = "en",
        json: Json = False,
        **own: Any,
    ) -> None:
        file = own.pop("file")
        given = own | pointing(encoding, sheet, header, rows, renamed)
        _evaluate(declared.__name__, file, given, out, language, json)

    # Typer reads a command's options from its signature.
    *shared, _own = signature(command).parameters.values()
    every = [*signature(declared).parameters.values(), *shared]
    command.__signature__ = Signature(every)  # type: ignore[attr-defined]
    app.command(declared.__name__, help=declared.__doc__)(command)


@_study
def uncertainty(file: Pairs, diameter: Diameter, limit: Agreed = None) -> None:
    """The rig's uncertainty u, from 24 bushes measured twice."""


@_study
def comparability(file: Pairs, diameter: Diameter, limit: Agreed = None) -> None:
    """How far apart two series on the same 24 bushes lie."""


@_study
def capability(
    file: File,
    column: Columns = None,
    subgroup: Subgroup = None,
    lower: Limit = None,
    upper: Limit = None,
    spread: Annotated[
        Literal["range", "deviation"], typer.Option(help="What estimates sigma within subgroups.")
    ] = "range",
) -> None:
    """Cp, Cpk, Pp and Ppk of values in time order."""


@_study
def grr(
    file: File,
    tolerance: Annotated[str | None, _TOLERANCE] = None,
    alpha: Annotated[
        str, typer.Option(metavar="P", help="Pool the interaction above this p.")
    ] = "0.05",
    part: Annotated[str | None, typer.Option(metavar="C", help="The column of parts.")] = None,
    operator: Annotated[str | None, typer.Option(metavar="C", help="That of appraisers.")] = None,
    column: Columns = None,
) -> None:
    """Gauge R&R by ANOVA, of parts that each appraiser has measured several times."""


@_study
def type1(
    file: File,
    reference: Annotated[str, typer.Option(metavar="X", help="The reference's true value.")],
    tolerance: Annotated[str, _TOLERANCE],
    column: Columns = None,
) -> None:
    """Cg and Cgk, from repeated readings of one reference."""


@_study
def linearity(file: Annotated[Path, _file("Columns reference and value.")]) -> None:
    """Linearity and bias, from readings of several references."""


@_study
def attribute(
    file: Annotated[
        Path, _file("Columns part, operator, value and, if known, reference; 1 is good.")
    ],
) -> None:
    """Attribute agreement, of parts that each appraiser has judged several times."""


@_study
def stability(file: File, column: Columns = None) -> None:
    """Whether the readings of one reference, in time order, are in control."""


def _evaluate(
    kind: str, file: Path, given: dict[str, Any], out: Path | None, spoken: Spoken, json: bool
) -> None:
    """Writes the report if asked, then prints the figures as JSON, or else the report."""
    from station.exchange import table_file
    from station.language import LANGUAGES
    from station.model import printable, validated
    from station.reports import StudyOptions, evaluate_study

    is_of_the_rig = kind in ("uncertainty", "comparability")
    stated = {key: value for key, value in given.items() if value is not None}
    options = validated(StudyOptions, stated | {"kind": kind, "name": printable(file.name)})
    with table_file(file) as data:
        found = evaluate_study(data, options, LANGUAGES[spoken])
    if out:
        write_pdf(out, found.report)
    if json:
        print_json(found.figures if is_of_the_rig else found.figures | {"read": found.read})
        for note in found.read[1:]:
            print(note, file=sys.stderr)
    else:
        print(f"{found.report.title}. {found.report.subtitle}")
        _print_blocks(found.report.blocks, LANGUAGES[spoken])
    if is_of_the_rig and not found.figures["passed"]:
        raise typer.Exit(FOUND_WRONG)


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

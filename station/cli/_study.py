"""Studies from a file. They need no station."""

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._options import FOUND_WRONG, Json, Spoken
from station.cli._statistics import capability, file_facts, grr, type1, write_pdf
from station.cli._terminal import print_json, print_table

if TYPE_CHECKING:
    from station.reports import RigResult, RigStudy

app = typer.Typer(help="Evaluate a study from a CSV or XLSX file.", no_args_is_help=True)

_SERIES = ("first", "second")
_JSON_PLACES = 9
# No indicator of a rig resolves this many µm, while a lot's Δz in mm stays within it.
_LEAST_SPREAD = Decimal("0.2")


File = Annotated[Path, typer.Argument(metavar="FILE", help="Columns first and second, in µm.")]
Diameter = Annotated[str, typer.Option(metavar="D", help="The bushes' outside diameter, in mm.")]
Limit = Annotated[
    str | None, typer.Option(metavar="MM", help="The agreed limit; needed above 150 mm.")
]
Out = Annotated[Path | None, typer.Option(metavar="FILE.pdf", help="Write the form too.")]


def _add_rig_study(kind: "RigStudy", summary: str) -> None:
    @app.command(kind, help=summary)
    def study(
        file: File,
        diameter: Diameter,
        limit: Limit = None,
        out: Out = None,
        language: Spoken = "en",
        json: Json = False,
    ) -> None:
        from station.reports import RigResult

        size = _length(diameter, "--diameter")
        agreed = None if limit is None else _length(limit, "--limit")
        result = RigResult(kind, *_series(file), limit=_limit(kind, size, agreed))
        if out:
            _write_form(out, result, file, size, language, agreed=agreed is not None)
        (_print_json if json else _print_figures)(result)
        if not result.passed:
            raise typer.Exit(FOUND_WRONG)


_add_rig_study("uncertainty", "The rig's uncertainty u, from 24 bushes measured twice.")
_add_rig_study("comparability", "How far apart two series on the same 24 bushes lie.")
app.command()(capability)
app.command()(grr)
app.command()(type1)


def _length(text: str, option: str) -> Decimal:
    from station.model import InputError, parse_number, say

    try:
        if (length := parse_number(text)) <= 0:
            raise InputError(say("not_positive", "Give a length above 0, in mm."))
    except InputError as error:
        raise error.at(option) from None
    return length


def _limit(kind: "RigStudy", diameter: Decimal, agreed: Decimal | None) -> Decimal:
    from station.model import InputError, say
    from station.standards import OutOfTableError, iso12307

    try:
        tabled: Decimal = getattr(iso12307.RIG_LIMITS[diameter], kind)
    except OutOfTableError as error:
        if agreed is not None:
            return agreed
        problem = say(
            "limit_by_agreement",
            "{table} covers diameters up to {highest} mm, not {size} mm. "
            "Give the agreed limit with --limit.",
            table=error.table,
            highest=error.highest,
            size=diameter,
        )
        raise InputError(problem) from None
    if agreed is not None and agreed > tabled:
        problem = say(
            "limit_too_wide",
            "The standard's limit for this diameter is {limit} mm. --limit may only tighten it.",
            limit=tabled,
        )
        raise InputError(problem)
    return agreed or tabled


def _series(file: Path) -> tuple[list[Decimal], list[Decimal]]:
    """Both columns, in mm."""
    from station.exchange import read_table_file
    from station.model import InputError, say
    from station.standards import MICROMETRE, iso12307

    table = read_table_file(file, _SERIES)
    first, second = (table.numbers(name, "µm") for name in _SERIES)
    if len(table) != iso12307.STUDY_BUSHES:
        problem = say(
            "study_size",
            "The study takes exactly {wanted} bushes, but the file has {found}. "
            "Give one row for each bush.",
            wanted=iso12307.STUDY_BUSHES,
            found=len(table),
        )
        raise InputError(problem.at(str(file)))
    if 0 < max(first + second) - min(first + second) < _LEAST_SPREAD and not table.unit("first"):
        problem = say(
            "looks_like_mm",
            "These values look like mm. Give them in µm; "
            "if they are in µm, head the column “first (µm)”.",
        )
        raise InputError(problem.at(str(file)))
    return [um * MICROMETRE for um in first], [um * MICROMETRE for um in second]


def _write_form(
    out: Path, result: "RigResult", file: Path, diameter: Decimal, spoken: Spoken, *, agreed: bool
) -> None:
    from station.language import LANGUAGES
    from station.reports import rig_form

    language = LANGUAGES[spoken]
    _ = language.text
    facts = {
        _("Outside diameter, mm"): language.number(diameter),
        _("Source of the limit"): _("Agreement") if agreed else _("ISO 12307-1, table 6"),
        **file_facts(file, language),
    }
    form = rig_form(result.kind, result.first, result.second, result.limit, facts, language)
    write_pdf(out, form)


def _print_json(result: "RigResult") -> None:
    print_json(
        {
            "value_mm": result.rounded(_JSON_PLACES),
            "limit_mm": result.limit,
            "passed": result.passed,
            "diameter_equivalent_mm": round(result.on_diameter, _JSON_PLACES),
        }
    )


def _print_figures(result: "RigResult") -> None:
    from station.language import ENGLISH

    print_table(f"ISO 12307-1: {result.kind}", ("Quantity", "Value"), result.figures(ENGLISH))
    verdict = result.verdict(ENGLISH)
    print(f"{verdict.text}. {verdict.detail}")

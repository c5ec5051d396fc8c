"""The command that works out a drawing's test data."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._admin._documents import in_folders
from station.cli._options import CONFIG, FOUND_WRONG, Json, Spoken, Stated, read_station
from station.cli._terminal import print_json, print_table

if TYPE_CHECKING:
    from station.language import Language
    from station.methods import Serving, Setup
    from station.model import Figure, Message, Tooling


def plan(
    recipe: Path,
    tooling: Annotated[Path | None, typer.Option(metavar="FILE", help="Check this too.")] = None,
    json: Json = False,
    language: Spoken = "en",
    encoding: Stated = None,
    sheet: Annotated[
        Path | None,
        typer.Option(
            "--sheet", "--out", metavar="FILE", help="Write the toolmaker's sheet, a PDF."
        ),
    ] = None,
    stock: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Say which of this tooling could serve. Or a folder."),
    ] = None,
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Say which of this station's tooling could.")
    ] = None,
) -> None:
    """Work out the test data for a drawing. Needs no station."""
    from station.exchange import read_document
    from station.judgement import tooling_problems
    from station.language import LANGUAGES
    from station.methods import admit_recipe, admit_tooling, serving, set_up
    from station.model import now

    tools = read_document(tooling, admit_tooling, encoding) if tooling else None
    setup = set_up(read_document(recipe, admit_recipe, encoding), tools)
    problems = tooling_problems(setup, now().date())
    known = _stock_here() if sheet and not (stock or config) else _stock(stock, config, encoding)
    others = None if known is None else serving(setup.recipe, known)
    if sheet:
        from station.cli._calculators._pdf import write_pdf
        from station.reports import toolmakers_sheet

        write_pdf(sheet, toolmakers_sheet(setup, others, LANGUAGES[language]))
    if json:
        result = _plan_json(setup, problems)
        if others is not None:
            result["stock"] = [
                {"id": tool.id, "correction_mm": mm, "calibration_due": str(tool.calibration_due)}
                for tool, mm in others
            ]
        print_json(result)
    else:
        _print_plan(setup, LANGUAGES[language])
        if others is not None:
            _print_stock(others, LANGUAGES[language])
    for problem in problems:
        print(problem, file=sys.stderr)
    if problems:
        raise typer.Exit(FOUND_WRONG)


def _stock_here() -> "list[Tooling] | None":
    """The tooling of this folder's station. None if there is no station, or it has never run."""
    from station.model import InputError

    try:
        return _stock(None, CONFIG) if CONFIG.exists() else None
    except InputError as error:
        if error.message.code != "no_database":
            raise
        return None


def _stock(
    files: list[Path] | None, config: Path | None, encoding: str | None = None
) -> "list[Tooling] | None":
    from station.exchange import read_document
    from station.methods import admit_tooling

    found = [read_document(path, admit_tooling, encoding) for path in in_folders(files or [])]
    if config is None:
        return found if files else None
    from station.quality import Catalogue

    with read_station(config).store() as store:
        return [*found, *Catalogue(store).stock()]


def _print_stock(others: "list[Serving]", language: "Language") -> None:
    _ = language.text
    rows = ((x.id, language.number(c), language.day(x.calibration_due)) for x, c in others)
    header = (_("Tooling"), _("Correction C"), _("Calibration due"))
    if others:
        print_table(_("Tooling in stock that could serve instead"), header, rows)
    else:
        print(_("No fitting tooling"))


def _plan_json(setup: "Setup", problems: list["Message"]) -> dict[str, object]:
    figures = setup.plan.figures
    advice = [each for each in setup.advice if each not in setup.departures]
    return {
        "id": setup.recipe.id,
        "method": setup.method.name,
        "editions": list(setup.editions),
        "limits": [{"name": x.name, "lower": x.lower, "upper": x.upper} for x in setup.plan.limits],
        **{figure.key: figure.value for figure in figures},
        "computed": {f.key: f.computed for f in figures if f.computed is not None},
        "drawing_block": list(map(str, setup.plan.drawing_block)),
        "advice": [{"code": each.code, "message": str(each)} for each in advice],
        "departures": list(map(str, setup.departures)),
        "problems": [{"code": each.code, "message": str(each)} for each in problems],
    }


def _print_plan(setup: "Setup", language: "Language") -> None:
    from station.exchange import limits_text

    _, plan = language.text, setup.plan
    title = f"{setup.recipe.id}: {_(setup.method.title)}"
    header = (_("Quantity"), _("Working"), _("Value"), _("Source"))
    print(f"{_('Standard')}: {'; '.join(map(_, setup.editions))}")
    print_table(title, header, (_row(figure, language) for figure in plan.figures))
    limits = ((_(x.label), f"{limits_text(x, language)} {_(x.unit)}") for x in plan.limits)
    print_table(_("Limits"), (_("Characteristic"), _("Limits")), limits)
    if plan.drawing_block:
        print(_("For the drawing:"), *map(language.say, plan.drawing_block), sep="\n  ")
    for advice in setup.advice:
        print(language.say(advice))


def _row(figure: "Figure", language: "Language") -> tuple[str, ...]:
    _ = language.text
    value = f"{language.number(figure.value)} {_(figure.unit)}"
    working = language.working(figure.working)
    if figure.computed is None:
        return _(figure.label), working, value, language.cited(figure.clause)
    return _(figure.label), f"{working} → {language.number(figure.computed)}", value, _("Drawing")

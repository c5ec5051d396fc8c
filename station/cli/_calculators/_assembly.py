"""Commands for selective assembly. They need no station."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._options import FOUND_WRONG, Header, Json, Renamed, Rows, Sheet, Stated, pointing
from station.cli._terminal import print_json, print_table

if TYPE_CHECKING:
    from decimal import Decimal

    from station.assembly import Fit, Pairing
    from station.model import Scheme

_SchemeName = Annotated[
    str, typer.Option("--scheme", metavar="iso13778-N|FILE", help="An example, or your own.")
]
_Size = Annotated[str, typer.Option(metavar="MM", help="The measured diameter.")]
_Stock = Annotated[str, typer.Option(metavar="A=10,B=4", help="The shells at hand, by grade.")]
_AnyPair = Annotated[
    bool, typer.Option("--any-pair", help="Allow every pair whose clearance is in range.")
]


def select(
    scheme: _SchemeName, housing: _Size, journal: _Size, encoding: Stated = None, json: Json = False
) -> None:
    """Choose the two shells for a housing and a journal (ISO 13778)."""
    from station.assembly import select_shells
    from station.exchange import read_toml

    chosen = _scheme(scheme, partial(read_toml, encoding=encoding))
    found = select_shells(chosen, _size(housing, "housing"), _size(journal, "journal"))
    if json:
        print_json(found.model_dump(mode="json"))
        return
    rows = (_cells(chosen, pairing) for pairing in (found, *found.alternatives))
    print_table(f"{chosen.id}, the preferred pair first", ("Shells", "Clearance, mm"), rows)
    print(f"The scheme's worst case is {found.worst_case_min_mm} to {found.worst_case_max_mm} mm.")


def fit(
    file: Path,
    scheme: _SchemeName,
    stock: _Stock,
    any_pair: _AnyPair = False,
    encoding: Stated = None,
    sheet: Sheet = None,
    header: Header = None,
    rows: Rows = None,
    renamed: Renamed = None,
    json: Json = False,
) -> None:
    """Fit as many positions as the stock allows. FILE has housing, journal and optionally id."""
    from station.assembly import fit_shells, list_positions, parse_stock
    from station.exchange import Pointing, read_fit_list, read_utf8_toml, table_file
    from station.model import validated

    # The stated encoding is the list's. It would garble a scheme that is in UTF-8.
    chosen = _scheme(scheme, read_utf8_toml)
    available = parse_stock(stock, chosen)
    told = validated(Pointing, pointing(encoding, sheet, header, rows, renamed))
    with table_file(file) as data:
        positions = list_positions(*read_fit_list(data, told))
        found = fit_shells(chosen, positions, available, any_pair)
    if json:
        print_json(found.model_dump(mode="json"))
    else:
        _print_fit(chosen, found)
    if found.unfitted:
        print(f"Positions left without shells: {found.unfitted}.", file=sys.stderr)
        raise typer.Exit(FOUND_WRONG)


def _scheme(name: str, read: Callable[..., "Scheme"]) -> "Scheme":
    from station.assembly import shipped_schemes
    from station.model import InputError, Scheme, printable, say, validated

    examples = shipped_schemes()
    if name in examples:
        return examples[name]
    if not Path(name).exists():
        problem = say(
            "unknown_scheme",
            "There is no such file or scheme. Name a file, or one of {choices}.",
            choices=", ".join(examples),
        )
        raise InputError(problem.at(printable(name)))
    return read(Path(name), lambda table: validated(Scheme, table))


def _size(text: str, key: str) -> "Decimal":
    from station.model import InputError, parse_number

    try:
        return parse_number(text)
    except InputError as error:
        raise error.at(key) from None


def _cells(scheme: "Scheme", pairing: "Pairing | None") -> tuple[str, str]:
    if pairing is None:
        return "none", ""
    grades = map(scheme.shell, scheme.in_stock(pairing.shells))
    shells = " + ".join(f"{shell.grade} {shell.colour}" for shell in grades)
    warning = "" if pairing.in_range else ", outside the scheme's range"
    return shells, f"{pairing.clearance_min_mm} to {pairing.clearance_max_mm}{warning}"


def _print_fit(scheme: "Scheme", found: "Fit") -> None:
    print_table(
        f"{scheme.id}: {found.fitted} of {len(found.positions)} positions fitted",
        ("Position", "Housing, mm", "Journal, mm", "Shells", "Clearance, mm"),
        (
            (each.id, str(each.housing_mm), str(each.journal_mm), *_cells(scheme, each.pairing))
            for each in found.positions
        ),
    )
    counts = (found.used, found.left, found.short)
    rows = ((grade, *(str(each.get(grade, 0)) for each in counts)) for grade in found.used)
    print_table("Stock", ("Grade", "Used", "Left", "Short"), rows)
    if found.refit:
        print("So few are enough only with other pairs. Fit the list again when they arrive.")

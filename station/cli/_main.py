"""The table of commands, and errors as sentences."""

import io
import sys
from typing import Annotated

import typer

from station import __version__
from station.cli._admin import (
    _backup,
    _benches,
    _documents,
    _prepare,
    _records,
    _tls,
    _tokens,
    _users,
)
from station.cli._calculators import _assembly, _plan, _sample, _study
from station.cli._collector import collecting_seldom
from station.cli._init import _command as _init
from station.cli._options import BAD_INPUT
from station.cli._rig import _commission, _doctor, _replay
from station.cli._service import _commands as _serve

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.command()(_serve.demo)
app.command()(_init.init)
app.command()(_init.autostart)
app.command()(_prepare.prepare)
app.command()(_serve.run)
app.command()(_serve.simulate)
app.command()(_doctor.doctor)
app.command()(_commission.commission)
app.command()(_replay.replay)
app.add_typer(_users.app, name="user")
app.add_typer(_tokens.app, name="token")
app.add_typer(_benches.app, name="bench")
app.command()(_tls.tls)
app.command("import")(_documents.import_files)
app.command()(_plan.plan)
app.command()(_sample.sample)
app.command()(_records.audit)
app.command()(_backup.backup)
app.command()(_backup.restore)
app.command("begin-anew")(_backup.begin_anew)
app.command()(_records.export)
app.command()(_records.certificate)
app.add_typer(_study.app, name="study")
app.command()(_assembly.select)
app.command()(_assembly.fit)


def _show_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """The software of a gauge bench for plain bearings."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page has no Δ or π.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
    try:
        with collecting_seldom():
            app(prog_name="gauge-station")
    except Exception as error:
        print(_sentence(error), file=sys.stderr)
        sys.exit(BAD_INPUT)


def _sentence(error: Exception) -> str:
    from station.model import StationError

    if isinstance(error, StationError):
        return str(error)
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}. Check the path, its permissions and the disk."
    raise error

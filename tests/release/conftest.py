import io
import shlex
import sys

import pytest

from station.cli import main


@pytest.fixture
def gauge_station(monkeypatch, capsys, tmp_path):
    """The program's entry point in this process, which spares each command the imports."""
    monkeypatch.chdir(tmp_path)

    def run(line, stdin=""):
        monkeypatch.setattr(sys, "argv", ["gauge-station", *shlex.split(line)])
        monkeypatch.setattr(sys, "stdin", io.StringIO(stdin))
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code or 0, *capsys.readouterr()

    return run

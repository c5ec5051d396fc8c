"""Builds the package for Windows, on Linux: python windows/build.py [FOLDER]

It needs micromamba, which fetches a Windows Python from conda-forge.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from station import __version__

HERE = Path(__file__).resolve().parent
PYTHON = "3.11"
# pip reads a wheel's markers for the system that it runs on, and would leave these out.
ONLY_ON_WINDOWS = ("colorama", "tzdata")
# Later ones need parts of the C library that Wine 8 lacks, and what is shipped must be tried.
HELD_BACK = {"numpy": "1.26.4", "scipy": "1.13.1"}
UNUSED = (
    "conda-meta",
    "etc",
    "include",
    "libs",
    "Scripts",
    "Tools",
    "Library/include",
    "Library/lib",
)


def build(out: Path) -> Path:
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        package = scratch / "GaugeStation"
        _add_python(package / "python")
        _add_the_station(package / "python/Lib/site-packages", scratch)
        for source in sorted((HERE / "files").iterdir()):
            # cmd.exe misreads a script whose lines end as on Linux.
            (package / source.name).write_text(source.read_text("utf-8"), "utf-8", newline="\r\n")
        name = out / f"gauge-station-{__version__}-windows"
        return Path(shutil.make_archive(str(name), "zip", scratch, package.name))


def _add_python(folder: Path) -> None:
    wanted = ("--platform", "win-64", "--channel", "conda-forge", f"python={PYTHON}")
    _run("micromamba", "create", "--quiet", "--yes", "--always-copy", "--prefix", folder, *wanted)
    # pip and its kin are put where Linux has them. Windows would take `lib` for `Lib`.
    for unused in (*UNUSED, "lib", "bin"):
        shutil.rmtree(folder / unused, ignore_errors=True)
    for symbols in folder.rglob("*.pdb"):
        symbols.unlink()


def _add_the_station(target: Path, scratch: Path) -> None:
    pip = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
    _run(*pip, "wheel", "--no-deps", "--wheel-dir", scratch, HERE.parent)
    [wheel] = scratch.glob("*.whl")
    pins = (HERE.parent / "requirements.lock").read_text("utf-8")
    for name, version in HELD_BACK.items():
        pins = re.sub(rf"(?m)^{name}==.*", f"{name}=={version}", pins)
    (scratch / "pins.txt").write_text(pins, "utf-8")
    _run(
        *(*pip, "install", "--target", target, "--constraint", scratch / "pins.txt"),
        *("--platform", "win_amd64", "--python-version", PYTHON, "--only-binary", ":all:"),
        *("--no-compile", "--no-warn-conflicts", wheel, *ONLY_ON_WINDOWS),
    )
    shutil.rmtree(target / "bin", ignore_errors=True)
    # It names the folder that the wheel was built in.
    for origin in target.glob("*.dist-info/direct_url.json"):
        origin.unlink()
    # Their paths are too long for Windows to unpack in a deep folder.
    for tests in [path for name in HELD_BACK for path in (target / name).rglob("tests")]:
        shutil.rmtree(tests, ignore_errors=True)


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


if __name__ == "__main__":
    if not shutil.which("micromamba"):
        sys.exit("This needs micromamba. Install it, and try again.")
    print(build(Path(sys.argv[1] if sys.argv[1:] else "dist").resolve()))

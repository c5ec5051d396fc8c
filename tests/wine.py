"""Takes the Windows package from its first start to a certificate: python -m tests.wine FOLDER

It needs Debian's wine, wine64, binutils-mingw-w64-x86-64 and chromium.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

from playwright.sync_api import expect, sync_playwright

from simulators import Simulator, Wiring
from station import __version__
from tests.support.first_start import COMPANY, LOT, FirstStart
from tests.support.pages import NO_WAITING
from tests.support.processes import wait_for

NEEDED = ("wine", "wineserver", "x86_64-w64-mingw32-ld", "chromium")
PATIENCE_S = 90
# Python under Wine does not start with a file for its output.
PIPES = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
PIPES |= {"encoding": "utf-8", "errors": "replace"}
# Rust's libraries want this of Windows 10, and Wine 8 has only the older function.
RANDOM_BYTES = "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"


class Windows:
    """A Wine of its own, with the package unpacked where a user might put it."""

    def __init__(self, folder, archive):
        prefix = folder / "wine"
        self.environment = {
            **{key: os.environ[key] for key in ("PATH", "HOME")},
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "LANG": "C.UTF-8",
            # No offer to fetch .NET, and no browser of the host's.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winebrowser.exe,iexplore.exe=",
        }
        prefix.mkdir()
        self.boot()
        self.run("winecfg", "-v", "win10")
        with zipfile.ZipFile(archive) as package:
            package.extractall(prefix / "drive_c/Цех 2")
        self.home = prefix / "drive_c/Цех 2/GaugeStation"
        (folder / "random.def").write_text(RANDOM_BYTES)
        library = prefix / "drive_c/windows/system32/bcryptprimitives.dll"
        link = [
            "x86_64-w64-mingw32-ld",
            "--shared",
            "-e",
            "0",
            "-o",
            library,
            folder / "random.def",
        ]
        subprocess.run(link, check=True)
        # Wine lacks the calls by which pyserial lists the ports.
        lister = self.home / "python/Lib/site-packages/serial/tools/list_ports_windows.py"
        lister.write_text("def comports(include_links=False):\n    return []\n")

    def boot(self):
        """Or the first program's pipes would be held open by the services that it starts."""
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        for command in (["wineserver", "--persistent"], ["wine", "wineboot"]):
            subprocess.run(command, env=self.environment, check=True, **quiet)

    def run(self, *command, cwd=None):
        options = {"env": self.environment, "cwd": cwd, "timeout": PATIENCE_S, **PIPES}
        ended = subprocess.run(["wine", *command], check=False, **options)
        return ended.returncode, ended.stdout

    def double_click(self, script, *arguments):
        return self.run("cmd", "/c", script, *arguments, cwd=self.home)

    @contextmanager
    def station(self):
        """Gives its address. It ends as in a power cut."""

        def listen():
            for text in process.stdout:
                print(text, end="")
                printed.append(text)

        def address():
            assert process.poll() is None, "the station ended"
            return re.search(r"http://\S+", "".join(printed))

        line, printed = ["wine", "cmd", "/c", "Gauge Station.cmd", "--port", "0"], []
        with subprocess.Popen(line, env=self.environment, cwd=self.home, **PIPES) as process:
            threading.Thread(target=listen, daemon=True).start()
            try:
                yield wait_for(address, "its address", PATIENCE_S)[0]
            finally:
                self.pull_the_plug()

    def pull_the_plug(self):
        """Ends only the programs of this Wine."""
        for option in ("--kill", "--wait"):
            subprocess.run(["wineserver", option], env=self.environment, check=False)


def walk(url, rig):
    with Simulator(seed=3, wiring=Wiring(rig=rig)) as simulator, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        context = browser.new_context(viewport={"width": 1280, "height": 720}, has_touch=True)
        context.add_init_script(NO_WAITING)
        context.set_default_timeout(PATIENCE_S * 1000)
        expect.set_options(timeout=PATIENCE_S * 1000)
        return FirstStart(context.new_page(), url, simulator).walk()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the package is")
    parser.add_argument("--rig", default="controller", choices=("controller", "valve", "manual"))
    options = parser.parse_args()
    if lacking := [name for name in NEEDED if not shutil.which(name)]:
        sys.exit(f"Not found: {', '.join(lacking)}.\n{__doc__}")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        windows = Windows(folder, options.folder / f"gauge-station-{__version__}-windows.zip")
        began = time.monotonic()
        with windows.station() as url:
            certificate = walk(url, options.rig)
            assert all(words in certificate for words in (COMPANY, LOT)), certificate
            print(f"From the first start to a certificate in {time.monotonic() - began:.0f} s.")
            status, text = windows.double_click("Gauge Station.cmd")
            assert (status, "running already" in text) == (0, True), text
        try:
            windows.boot()
            for command in (("gauge-station.cmd", "audit"), ("Start at boot.cmd",)):
                status, text = windows.double_click(*command)
                assert status == 0, text
            task = ElementTree.parse(windows.home / "bench/autostart/station-task.xml")
            assert task.findtext(".//{*}Command") == r'"C:\Цех 2\GaugeStation\python\python.exe"'
            print("Start at boot:", *windows.double_click("Start at boot.cmd", "install"))
        finally:
            windows.pull_the_plug()
    print("The package works under Wine.")


if __name__ == "__main__":
    main()

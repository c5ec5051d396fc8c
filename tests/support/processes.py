"""The installed command, run as a user runs it."""

import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

PROGRAM = (sys.executable, "-m", "station")
PATIENCE_S = 30


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def command(*arguments, stdin="", cwd=None):
    return subprocess.run(
        [*PROGRAM, *map(str, arguments)],
        input=stdin,
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        check=False,
        timeout=120,
    )


def wait_for(condition, what="the condition"):
    """Looks less often as time passes, so as to leave the processor to what it waits for."""
    began = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - began
        assert waited < PATIENCE_S, f"gave up waiting for {what}"
        time.sleep(min(0.005 + waited / 5, 0.1))
    return result


@contextmanager
def serving(*arguments, program=PROGRAM, cwd=None):
    """Gives the process, with the address that it printed as `url`."""
    line = [*program, *map(str, arguments)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, encoding="utf-8", cwd=cwd) as process:
        try:
            found = next(
                filter(None, (re.search(r"https?://\S+", s) for s in process.stdout)), None
            )
            assert found, "the station ended before it served"
            process.url = found[0]
            yield process
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE_S)
            finally:
                process.kill()

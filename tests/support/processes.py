"""The installed command, run as a user runs it."""

import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from tests.support.forked import Forked

PROGRAM = (sys.executable, "-m", "station")
PATIENCE_S = 30
STDERR = 2
# Set by conftest.py for each test. Benchmarks and the full campaign start a new interpreter.
forking = False


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def started(arguments, streams, cwd, program=PROGRAM):
    arguments = list(map(str, arguments))
    if forking and program == PROGRAM:
        process = Forked(arguments, streams, cwd)
    else:
        stdin, stdout, stderr = streams
        line = [*program, *arguments]
        process = subprocess.Popen(line, stdin=stdin, stdout=stdout, stderr=stderr, cwd=cwd)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def new_interpreter():
    """Commands in this block are not forked, so their imports and their way out are tested too."""
    with patch(f"{__name__}.forking", False):
        yield


def command(*arguments, stdin="", cwd=None):
    with ExitStack() as stack:
        files = [stack.enter_context(_text_file(text)) for text in (stdin, "", "")]
        with started(arguments, [file.fileno() for file in files], cwd) as process:
            status = process.wait(120)
        return subprocess.CompletedProcess(arguments, status, *map(_written, files[1:]))


@contextmanager
def _text_file(text):
    with tempfile.TemporaryFile("w+", encoding="utf-8") as file:
        file.write(text)
        file.seek(0)
        yield file


def _written(file):
    file.seek(0)
    return file.read()


def wait_for(condition, what="the condition", patience_s=PATIENCE_S):
    """Looks less often as time passes, so as to leave the processor to what it waits for."""
    began = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - began
        assert waited < patience_s, f"gave up waiting for {what}"
        time.sleep(min(0.005 + waited / 5, 0.1))
    return result


@contextmanager
def serving(*arguments, program=PROGRAM, cwd=None):
    """Gives the process, with the address that it printed as `url`."""
    ours, theirs = os.pipe()
    with os.fdopen(ours, encoding="utf-8") as printed, ExitStack() as stack:
        with os.fdopen(theirs, "wb"), _text_file("") as nothing:
            streams = (nothing.fileno(), theirs, STDERR)
            process = stack.enter_context(started(arguments, streams, cwd, program))
        try:
            found = next(filter(None, (re.search(r"https?://\S+", s) for s in printed)), None)
            assert found, "the station ended before it served"
            process.url = found[0]
            yield process
        finally:
            process.terminate()
            process.wait(PATIENCE_S)

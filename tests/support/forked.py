"""The command in a process of its own, forked from one that has done the slow imports."""

import multiprocessing
import os
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from multiprocessing import forkserver
from multiprocessing.connection import Connection

from jinja2 import FileSystemBytecodeCache

from station.runtime import workers

AVAILABLE = sys.platform == "linux"
IMPORTED = ["tests.support.warm", __name__]
# Set by conftest.py for each test. If not, a station starts its workers as it does for a user.
lending = False
# Set by conftest.py: where this run keeps its compiled templates.
templates = None
_WAY_IN = {"_forkserver_address", "_forkserver_authkey"}


def preload():
    """The station's own workers come from the same server, if they are started in this process."""
    if AVAILABLE:
        multiprocessing.set_forkserver_preload(IMPORTED)


def share_templates(folder):
    """Each is compiled once for all processes. Jinja may fold translations into it."""
    from station.web._presentation import _render

    unshared = _render._environment

    def shared(language, extra):
        environment = unshared(language, extra)
        environment.bytecode_cache = FileSystemBytecodeCache(str(folder), f"{language.code}-%s")
        return environment

    _render._environment = shared


class Forked:
    """As much of Popen as the tests use. The three descriptors stay the caller's."""

    def __init__(self, arguments, streams, cwd=None):
        preload()
        context = multiprocessing.get_context("forkserver")
        self.args = arguments
        with ExitStack() as stack:
            # Only as a connection can a descriptor be handed to the new process.
            ends = [stack.enter_context(Connection(os.dup(each))) for each in streams]
            given = (arguments, ends, cwd, dict(os.environ), _server_to_lend(), templates)
            self._process = context.Process(target=_run, args=given)
            self._process.start()
        self.pid = self._process.pid
        self.terminate, self.kill = self._process.terminate, self._process.kill

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self._process.exitcode is None:
            raise subprocess.TimeoutExpired(self.args, timeout)
        return self._process.exitcode


def _server_to_lend():
    """What a client must know of the running server. Since Python 3.14 that includes a key."""
    if not lending:
        return None
    forkserver.ensure_running()
    known = vars(forkserver._forkserver)
    return {name: known[name] for name in known.keys() & _WAY_IN}


def _borrow(server, environment):
    """The station's workers come from our server. One of its own would import everything again."""
    vars(forkserver._forkserver).update(server, ensure_running=lambda: None)
    workers._context = multiprocessing.get_context("forkserver")
    workers._work = partial(_work, environment)


def _work(environment, pipe):
    _take_on(environment)
    workers._work(pipe)


def _take_on(environment):
    os.environ.clear()
    os.environ.update(environment)


def _run(arguments, ends, cwd, environment, server, templates):
    from station.cli import main

    for number, end in enumerate(ends):
        with end:
            os.dup2(end.fileno(), number)
    sys.stdin, sys.stdout, sys.stderr = (
        os.fdopen(number, mode, encoding="utf-8", closefd=False)
        for number, mode in enumerate("rww")
    )
    os.chdir(cwd or os.curdir)
    _take_on(environment)
    if server:
        _borrow(server, environment)
    if templates:
        share_templates(templates)
    sys.argv = ["gauge-station", *arguments]
    main()

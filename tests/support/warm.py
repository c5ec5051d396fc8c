"""Imported by the process that commands are forked from: what each would otherwise do anew."""

# ruff: noqa: E402, F401

import gc
import mimetypes
import os

# Or numpy starts threads, and a process with threads cannot safely fork.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# Nothing made here is garbage. A station takes the threshold for its usual one.
gc.set_threshold(20_000)
gc.disable()

import encodings.idna
import multiprocessing.popen_fork
import multiprocessing.popen_forkserver

import alembic.command
import anyio._backends._asyncio
import babel.numbers
import psycopg
import pytest
import rich.table
import scipy.special
import sqlalchemy.dialects.postgresql.psycopg
import sqlalchemy.dialects.sqlite
import uvicorn.lifespan.off

import station.audit
import station.cli._demo._run
import station.cli._demo._simulate
from station.language import LANGUAGES
from station.language._catalogue import catalogue
from station.model import Frozen


def _build(model):
    """Our models put this off until their first use."""
    model.model_rebuild(raise_errors=False)
    for each in model.__subclasses__():
        _build(each)


_build(Frozen)
for code in LANGUAGES:
    catalogue(code).plural_form(1)
mimetypes.init()
gc.freeze()
gc.enable()

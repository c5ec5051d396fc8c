"""Imported by the process that commands are forked from: what each would otherwise do anew."""

import gc
import os

# Or numpy starts threads, and a process with threads cannot safely fork.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import alembic.command  # noqa: F401
import psycopg  # noqa: F401
import pytest  # noqa: F401
import rich.table  # noqa: F401
import scipy.special  # noqa: F401
import sqlalchemy.dialects.postgresql.psycopg  # noqa: F401

import station.cli._demo  # noqa: F401
from station.model import Frozen


def _build(model):
    """Our models put this off until their first use."""
    model.model_rebuild(raise_errors=False)
    for each in model.__subclasses__():
        _build(each)


_build(Frozen)
gc.freeze()

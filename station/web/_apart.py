"""Runs heavy work in a process of its own, where it takes neither the bench's time nor memory."""

import asyncio
import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

_Result = TypeVar("_Result")


async def run_apart(work: Callable[..., _Result], *arguments: object) -> _Result:
    return await asyncio.to_thread(_run, work, *arguments)


def _run(work: Callable[..., _Result], *arguments: object) -> _Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()

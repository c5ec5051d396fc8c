"""The script that draws charts in a browser. Making it takes seconds, so it is kept on disk."""

import asyncio
import os
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from station.runtime.workers import run_in_worker


def cache_folder() -> Path:
    """The account's own folder, since we run code from it. It may be missing or read-only."""
    return user_cache_path("gauge-station", appauthor=False)


class ChartsScript:
    def __init__(self) -> None:
        self._file = cache_folder() / f"charts-{version('vl-convert-python')}.js"
        self._making: asyncio.Task[bytes] | None = None

    def prepare(self) -> None:
        """Start making the script, so that the first reader need not wait. Needs a running loop."""
        if not self._kept():
            self._made()

    async def text(self) -> bytes:
        return self._kept() or await asyncio.shield(self._made())

    def _kept(self) -> bytes:
        try:
            return self._file.read_bytes()
        except OSError:
            return b""

    def _made(self) -> asyncio.Task[bytes]:
        if self._making is None or (self._making.done() and self._making.exception()):
            self._making = asyncio.create_task(run_in_worker(_make, self._file))
        return self._making


def _make(file: Path) -> bytes:
    """Bundle Vega, Vega-Lite and Vega-Embed, and cache the script if the folder is writable."""
    import vl_convert

    script = vl_convert.javascript_bundle().encode()  # type: ignore[call-arg]
    draft = file.with_suffix(f".{os.getpid()}.part")
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as stream:
                stream.write(script)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
    return script

"""The service's log. A thread of its own writes it, so no disk can hold a cycle up."""

import logging
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from logging.handlers import QueueHandler, QueueListener, RotatingFileHandler
from pathlib import Path
from queue import SimpleQueue
from threading import Thread

from station import __version__
from station.model import LogSettings, Record

_log = logging.getLogger(__name__)
_MOST_WAITING, _LONGEST_MESSAGE, _PATIENCE_S = 10_000, 4000, 2
_MOST_A_MINUTE = 30


@contextmanager
def logged(settings: LogSettings, folder: Path, station: str) -> Iterator[None]:
    """Log to a file, and warnings to standard error too. Libraries log only from warnings up."""
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    terminal.addFilter(lambda record: record.name != __name__)  # The command says these itself.
    files = _Files(folder / settings.folder / f"{station}.log", settings)
    for outlet in (files, terminal):
        outlet.setFormatter(_Lines())
    queued = _Queued(SimpleQueue())
    queued.addFilter(_Ration())
    writer = QueueListener(queued.queue, files, terminal, respect_handler_level=True)
    writer.start()
    logging.getLogger().addHandler(queued)
    _set_level(settings)
    _log.info("Starting %s, release %s", station, __version__)
    try:
        yield
    except Exception as error:
        _log.error("Gave up: %s", error)
        raise
    finally:
        _log.info("Stopped %s", station)
        logging.getLogger().removeHandler(queued)
        # In a thread, so that a disk that hangs cannot keep us here.
        finishing = Thread(target=_finish, args=(writer, files), daemon=True)
        finishing.start()
        finishing.join(_PATIENCE_S)


def _finish(writer: QueueListener, files: logging.Handler) -> None:
    writer.stop()
    with suppress(OSError):
        files.close()


def log_through(send: Callable[[logging.LogRecord], None], settings: LogSettings) -> None:
    """Send this process's log entries to the bench's process, which alone writes the log."""
    logging.getLogger().addHandler(_Sender(send))
    _set_level(settings)


def _set_level(settings: LogSettings) -> None:
    for ours in ("station", "drivers"):
        logging.getLogger(ours).setLevel(settings.level.upper())


def log_cycle(record: Record) -> None:
    cycle, verdict = record.cycle, record.verdict
    _log.info(
        "Cycle %s: %s %s, lot %r, serial %r, operator %r, reasons %s",
        *(cycle.id, cycle.kind.value, verdict.outcome.value, record.lot, cycle.serial),
        *(cycle.operator, [reason.code for reason in verdict.reasons]),
    )


class _Lines(logging.Formatter):
    """Indents and escapes, so that no text inside an entry can look like a new entry."""

    def format(self, record: logging.LogRecord) -> str:
        at = datetime.fromtimestamp(record.created).astimezone().isoformat(timespec="milliseconds")
        lines = [f"{at} {record.levelname} {record.getMessage()[:_LONGEST_MESSAGE]}"]
        trace = _trace(record)
        if trace:
            lines += trace.split("\n")
        return "\n    ".join(map(_escaped, lines))


def _trace(record: logging.LogRecord) -> str | None:
    if record.exc_info:
        return logging.Formatter().formatException(record.exc_info)
    return record.exc_text


class _Sender(logging.Handler):
    def __init__(self, send: Callable[[logging.LogRecord], None]) -> None:
        super().__init__()
        self._send = send

    def emit(self, record: logging.LogRecord) -> None:
        kept = {key: getattr(record, key) for key in ("name", "levelno", "levelname", "created")}
        self._send(
            logging.makeLogRecord(kept | {"msg": record.getMessage(), "exc_text": _trace(record)})
        )


def _escaped(text: str) -> str:
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


class _Ration(logging.Filter):
    """Lets each source warn only so often, or a flood would push all else out of the log."""

    def __init__(self) -> None:
        super().__init__()
        self._minute = 0
        self._counts: Counter[str] = Counter()

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.WARNING:
            return True
        minute = int(record.created // 60)
        if minute != self._minute:
            self._minute, self._counts = minute, Counter()
        self._counts[record.name] += 1
        if self._counts[record.name] == _MOST_A_MINUTE:
            record.msg, record.args = f"{record.getMessage()} (No more such this minute.)", None
        return self._counts[record.name] <= _MOST_A_MINUTE


class _Queued(QueueHandler):
    """Drops entries while the writer is far behind."""

    queue: SimpleQueue[logging.LogRecord]

    def emit(self, record: logging.LogRecord) -> None:
        # The writer formats it, since a traceback reads source files from the disk.
        if self.queue.qsize() < _MOST_WAITING:
            self.enqueue(record)


class _Files(RotatingFileHandler):
    """Full files get a date, not a number: on Windows a reader can stop any renaming half-way."""

    def __init__(self, path: Path, settings: LogSettings) -> None:
        size = round(settings.megabytes * 1e6)
        super().__init__(path, maxBytes=size, encoding="utf-8", delay=True)
        self._path, self._keep, self._complained = path, settings.keep, False

    def emit(self, record: logging.LogRecord) -> None:
        if self.stream is None:
            with suppress(OSError):  # Opening the file will then say what is wrong.
                self._path.parent.mkdir(0o700, parents=True, exist_ok=True)
                self._path.touch(0o600)
        super().emit(record)

    def doRollover(self) -> None:  # noqa: N802
        self._close_file()
        with suppress(OSError):  # The file then grows until its reader lets go.
            self._path.rename(f"{self._path}.{datetime.now(UTC):%Y%m%dT%H%M%S%fZ}")
            self._path.touch(0o600)
            dated = re.compile(rf"{re.escape(self._path.name)}\.\d{{8}}T\d{{12}}Z")
            full = (path for path in self._path.parent.iterdir() if dated.fullmatch(path.name))
            for old in sorted(full, reverse=True)[self._keep :]:
                old.unlink()

    def handleError(self, record: logging.LogRecord) -> None:  # noqa: N802
        error = sys.exception()
        self._close_file()
        if not self._complained:
            self._complained = True
            with suppress(OSError):
                print(f"The log cannot be written ({error}). Work goes on.", file=sys.stderr)

    def _close_file(self) -> None:
        """Close the file. The next entry opens it again."""
        stream, self.stream = self.stream, None
        if stream:
            with suppress(OSError):
                stream.close()

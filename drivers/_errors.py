"""The one error that a device raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum, auto


class Failure(StrEnum):
    UNREACHABLE = auto()
    SILENT = auto()
    GARBLED = auto()
    REPORTED = auto()
    UNIT_CHANGED = auto()
    STALE = auto()
    REFUSED = auto()


class Symptom(StrEnum):
    """A detail of a failure that points to a cause in the wiring or the settings."""

    NO_PORT = auto()
    PORT_BUSY = auto()
    NO_PERMISSION = auto()
    CONNECTION_REFUSED = auto()
    HUNG_UP = auto()
    PARITY = auto()
    CHECKSUM = auto()
    ECHO = auto()
    NO_ECHO = auto()
    NO_SUCH_UNIT = auto()
    OTHER_UNIT = auto()
    NO_SUCH_REGISTER = auto()
    NO_SUCH_CHANNEL = auto()
    NOT_SERVED = auto()
    HELD = auto()
    NO_LINE_CONTROL = auto()


class FailedDevice(StrEnum):
    """Which device it was, where a frame is made of several."""

    LOAD_CELL = auto()
    OUTPUT_MODULE = auto()


class DeviceError(Exception):
    """A device failed; `detail` is a short clause that names the cause."""

    culprit: FailedDevice | None = None

    def __init__(self, failure: Failure, detail: str, symptom: Symptom | None = None) -> None:
        super().__init__(failure, detail)
        self.failure = failure
        self.detail = detail
        self.symptom = symptom

    @property
    def may_mean_over_range(self) -> bool:
        """Some gauges report over-range as a plain error code, one with no known symptom."""
        return self.failure is Failure.REPORTED and self.symptom is None

    def __str__(self) -> str:
        return self.detail


@contextmanager
def blamed_on(culprit: FailedDevice) -> Iterator[None]:
    try:
        yield
    except DeviceError as error:
        error.culprit = culprit
        raise


def silence(port: str, timeout_s: float | None) -> DeviceError:
    within = "" if timeout_s is None else f" within {timeout_s * 1000:.0f} ms"
    return DeviceError(Failure.SILENT, f"{port} did not answer{within}")


def closed(port: str) -> DeviceError:
    return DeviceError(Failure.UNREACHABLE, f"{port} has been closed")


def conflict(detail: str) -> DeviceError:
    """For settings that cannot work."""
    return DeviceError(Failure.UNREACHABLE, detail)

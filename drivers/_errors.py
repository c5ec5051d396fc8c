"""The one error that a device raises."""

from enum import StrEnum, auto


class Failure(StrEnum):
    UNREACHABLE = auto()
    SILENT = auto()
    GARBLED = auto()
    REPORTED = auto()
    UNIT_CHANGED = auto()
    STALE = auto()
    REFUSED = auto()


class DeviceError(Exception):
    """A device failed; `detail` is a short clause that names the cause."""

    def __init__(self, failure: Failure, detail: str) -> None:
        super().__init__(failure, detail)
        self.failure = failure
        self.detail = detail

    def __str__(self) -> str:
        return self.detail

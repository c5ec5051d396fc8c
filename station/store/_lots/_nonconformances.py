"""Nonconformance reports. There are few, so they are read straight from the journal."""

from typing import Any

from sqlalchemy import Connection

from station.model import (
    Attached,
    ConflictError,
    FileContent,
    Nonconformance,
    NonconformanceWritten,
    NotFoundError,
    printable,
    say,
)
from station.store._journal._chain import Journal, Writer, entries_of

REPORT_CHANGED = say("stale.report", "The report has changed. Look at it again.")


class Nonconformances:
    def __init__(self, log: Journal) -> None:
        self._journal = log

    def all(self) -> list[Nonconformance]:
        """Newest first."""
        with self._journal.database.reading() as connection:
            return list(_reports(connection).values())[::-1]

    def get(self, number: str) -> Nonconformance:
        with self._journal.database.reading() as connection:
            return _named(connection, number)

    def open_ones(self, writer: Writer) -> list[Nonconformance]:
        return [each for each in _reports(writer.connection).values() if not each.closed_at]

    def open(self, writer: Writer, actor: str, **facts: Any) -> Nonconformance:
        """In the caller's transaction, so that a lot is not rejected without its report."""
        station = self._journal.station
        ours = [each for each in _reports(writer.connection) if each.startswith(f"NC-{station}-")]
        # With digits of the head, a station that is put back from a backup repeats no number.
        number = f"NC-{station}-{len(ours) + 1:04}-{writer.head.hash.hex()[:4].upper()}"
        report = Nonconformance(number=number, opened_by=actor, **facts)
        writer.append(NonconformanceWritten(report=report), actor)
        return report

    def change(
        self,
        writer: Writer,
        seen: Nonconformance,
        actor: str,
        content: FileContent | None = None,
        **changes: Any,
    ) -> Nonconformance:
        """Refuses if the report is closed, or is no longer as it was `seen`."""
        report = _named(writer.connection, seen.number)
        if report.closed_at:
            raise ConflictError(say("report_closed", "This report is closed, and cannot change."))
        if report != seen:
            raise ConflictError(REPORT_CHANGED)
        report = report.model_copy(update=changes)
        writer.append(NonconformanceWritten(report=report), actor, content)
        return report

    def attach(self, number: str, name: str, data: bytes, actor: str) -> Nonconformance:
        file = Attached.of(name, data)
        with self._journal.writing() as writer:
            report = _named(writer.connection, number)
            files = (*(each for each in report.attachments if each.digest != file.digest), file)
            content = FileContent.of(data)
            return self.change(writer, report, actor, content, attachments=files)

    def file(self, number: str, digest: str) -> tuple[Attached, bytes]:
        """It is with the first entry of the report that names it."""
        with self._journal.database.reading() as connection:
            entries = entries_of(connection, NonconformanceWritten)
        for entry, event in entries:
            for file in event.report.attachments if event.report.number == number else ():
                if file.digest == digest:
                    return file, self._journal.attachment(entry.number, FileContent).data
        raise NotFoundError(say("not_found", "There is nothing at this address."))


def _reports(connection: Connection) -> dict[str, Nonconformance]:
    written = entries_of(connection, NonconformanceWritten)
    return {event.report.number: event.report for _, event in written}


def _named(connection: Connection, number: str) -> Nonconformance:
    report = _reports(connection).get(number)
    if report is None:
        problem = say("unknown_report", "There is no report {number}.", number=printable(number))
        raise NotFoundError(problem)
    return report

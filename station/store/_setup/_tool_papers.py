"""The calibration certificates of tooling, as files."""

from station.model import (
    Attached,
    FileContent,
    InputError,
    NotFoundError,
    ToolPaperFiled,
    Version,
    say,
)
from station.store._journal._chain import Journal


class ToolPapers:
    def __init__(self, log: Journal) -> None:
        self._journal = log

    def of(self, tooling: str) -> list[ToolPaperFiled]:
        """Newest first."""
        filed = (event for _, event in reversed(self._journal.every(ToolPaperFiled)))
        return [each for each in filed if each.tooling.id == tooling]

    def add(self, tooling: Version, name: str, data: bytes, actor: str) -> None:
        if not data:
            raise InputError(say("empty_file", "This file is empty."))
        event = ToolPaperFiled(tooling=tooling, file=Attached.of(name, data))
        with self._journal.writing() as writer:
            writer.append(event, actor, FileContent.of(data))

    def file(self, tooling: str, digest: str) -> tuple[Attached, bytes]:
        for entry, event in self._journal.every(ToolPaperFiled):
            if (event.tooling.id, event.file.digest) == (tooling, digest):
                return event.file, self._journal.attachment(entry.number, FileContent).data
        raise NotFoundError(say("not_found", "There is nothing at this address."))

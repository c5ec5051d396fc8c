"""Certificates as they were issued."""

from base64 import b64decode

from sqlalchemy import func, select

from station.model import CertificateIssued, Papers
from station.store._journal._chain import Journal
from station.store._sql._tables import journal


class Certificates:
    def __init__(self, log: Journal) -> None:
        self._journal = log

    def count(self) -> int:
        """How many this station has issued."""
        mine = journal.c.station + "" == self._journal.station
        query = select(func.count()).where(journal.c.kind == CertificateIssued.kind, mine)
        return self._journal.database.scalar(query) or 0

    def pdfs(self, entry: int) -> dict[str, bytes]:
        """A certificate's PDF in each language."""
        papers = self._journal.attachment(entry, Papers)
        return {language: b64decode(pdf) for language, pdf in papers.pdfs.items()}

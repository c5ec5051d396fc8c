"""Certificates as they were issued."""

from base64 import b64decode

from sqlalchemy import func, select

from station.model import CertificateIssued, Papers
from station.store._journal._chain import Journal
from station.store._journal._entry import unpack
from station.store._sql._tables import journal


class Certificates:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def count(self) -> int:
        """How many this station has issued."""
        mine = journal.c.station + "" == self._journal.station
        query = select(func.count()).where(journal.c.kind == CertificateIssued.kind, mine)
        with self._database.reading() as connection:
            return connection.scalar(query) or 0

    def pdfs(self, entry: int) -> dict[str, bytes]:
        """By language."""
        with self._database.reading() as connection:
            packed = connection.scalar(select(journal.c.evidence).where(journal.c.number == entry))
        return {code: b64decode(pdf) for code, pdf in unpack(Papers, packed or b"").pdfs.items()}

"""Writes one station's fixture: its database, and what this release says is in it."""

import hashlib
import json
import sqlite3
from contextlib import closing

from station.model import CertificateIssued
from station.reports import Export
from station.store import Filter

LARGEST_BYTES = 500_000


def lots_of(store):
    """Each lot's state and counts, and the digests of its certificates' own bytes."""
    found = {}
    for listed in store.lots.page(1000, None):
        lot = store.evaluations.fresh(listed)
        issued = [x for x in store.lots.audit_events(lot) if isinstance(x.event, CertificateIssued)]
        found[f"{lot.station} {lot.name}"] = {
            "state": lot.state.value,
            "tally": lot.summary.tally.model_dump(mode="json"),
            "open_findings": [finding.cause for finding in lot.summary.findings],
            "certificates": {x.event.number: _digests(store, x.number) for x in issued},
        }
    return found


def _digests(store, entry):
    pdfs = store.certificates.pdfs(entry)
    return {language: hashlib.sha256(pdf).hexdigest() for language, pdf in pdfs.items()}


def keep(store, folder):
    folder.mkdir(parents=True, exist_ok=True)
    lots = json.dumps(lots_of(store), ensure_ascii=False, indent=1)
    (folder / "lots.json").write_text(f"{lots}\n", encoding="utf-8")
    database = folder / "station.sqlite"
    store.backups.write(database)
    with closing(sqlite3.connect(database)) as file:
        file.executescript("PRAGMA page_size = 1024; VACUUM")
    database.chmod(0o644)
    assert database.stat().st_size < LARGEST_BYTES
    for form in ("json", "csv"):
        chunks = Export(Filter(), form, "utf-8").chunks(store, lambda *_: None)
        (folder / f"records.{form}").write_bytes(b"".join(chunks))
    heads = "".join(f"{head}\n" for head in store.journal.heads())
    (folder / "head.txt").write_text(heads, encoding="utf-8")

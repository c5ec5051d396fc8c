"""A release's two documents and its export, as they were when it was signed."""

import csv

from station.language import ENGLISH
from station.reports import Export
from station.reports._certificate._certificate import certificate
from station.reports._certificate._lot_report import lot_report
from station.reports._certificate._papers import LotPapers
from station.store import Filter


def documents_of(store, lot, maker, issue):
    papers = LotPapers(store, lot, store.evaluations.before(lot, lot.changed + 1), maker, issue)
    return lot_report(papers, ENGLISH), certificate(papers, ENGLISH)


def exported_fates(store, lot):
    wanted = Filter(lot=lot.name, station=lot.station)
    text = b"".join(Export(wanted, "csv").chunks(store)).decode("utf-8-sig")
    return {row["id"]: row["part.fate"] for row in csv.DictReader(text.splitlines())}

"""The API's files at addresses for people, where a refusal is a page and not JSON."""

from fastapi import APIRouter

from station.web._api._lots._nonconformances import as_a_document, attachment
from station.web._api._lots._papers import dimensional_report, lot_certificate, lot_report
from station.web._api._records._export import export
from station.web._api._records._process import process_report
from station.web._api._studies._routes import report

router = APIRouter()
router.add_api_route("/export", export)
router.add_api_route("/lot/certificate", lot_certificate)
router.add_api_route("/lot/report", lot_report)
router.add_api_route("/lot/dimensional-report", dimensional_report)
router.add_api_route("/nonconformance/report", as_a_document)
router.add_api_route("/nonconformance/file", attachment)
router.add_api_route("/process/report", process_report)
router.add_api_route("/studies/{study_id}/report", report)

"""Reports on stored records, as data that a page and a PDF both show."""

from station.reports._benches import bench_comparison, comparability_between
from station.reports._certificate import certificate, certificate_pdf
from station.reports._export import Export
from station.reports._process import process_report
from station.reports._study import study_report, study_verdict

__all__ = [
    "Export",
    "bench_comparison",
    "certificate",
    "certificate_pdf",
    "comparability_between",
    "process_report",
    "study_report",
    "study_verdict",
]

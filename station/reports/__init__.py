"""Reports on stored records, as data that a page and a PDF both show."""

from station.reports._benches import bench_comparison, comparability_between
from station.reports._certificate import certificate
from station.reports._export import Export, export_to_file
from station.reports._process import process_report
from station.reports._study import study_report

__all__ = [
    "Export",
    "bench_comparison",
    "certificate",
    "comparability_between",
    "export_to_file",
    "process_report",
    "study_report",
]

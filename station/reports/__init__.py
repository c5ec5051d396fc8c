"""Reports and charts, as data that a page and a PDF both show. Begin at _layouts/_report.py."""

from station.reports._addresses import address_of
from station.reports._benches import bench_comparison, comparability_between
from station.reports._certificate._dimensional import DimensionalReport, dimensional_file
from station.reports._certificate._printing import (
    PaperKind,
    issued_paper,
    print_certificate,
    unissued_paper,
    unissued_report,
)
from station.reports._charts._cycle import force_chart, gap_chart
from station.reports._charts._spc import (
    control_chart,
    drift_chart,
    histogram_chart,
    pareto_chart,
    standard_chart,
)
from station.reports._export import Export
from station.reports._from_file._evaluation import Evaluation, evaluate_study
from station.reports._from_file._options import StudyOptions
from station.reports._gauge_plan import GaugePlan, standard_stability
from station.reports._labels._content import (
    Label,
    failed_part_label,
    grade_label,
    job_label,
    lot_label,
    reject_label,
)
from station.reports._labels._layout import laid_out
from station.reports._labels._zpl import as_zpl
from station.reports._layouts._budget import budget_report, system_report
from station.reports._layouts._commissioning import RESULTS, commissioning_report
from station.reports._layouts._pdf import read_logo, render_pdf
from station.reports._layouts._report import (
    Block,
    Chart,
    Facts,
    Grid,
    Heading,
    Report,
    Text,
    Verdict,
)
from station.reports._layouts._rig_form import RigResult, rig_form
from station.reports._layouts._statistics_words import explain_problem
from station.reports._nonconformance import nonconformance_report
from station.reports._process import ProcessView
from station.reports._study import study_report, study_verdict
from station.reports._toolmaker import has_a_sheet, toolmakers_sheet

__all__ = [
    "RESULTS",
    "Block",
    "Chart",
    "DimensionalReport",
    "Evaluation",
    "Export",
    "Facts",
    "GaugePlan",
    "Grid",
    "Heading",
    "Label",
    "PaperKind",
    "ProcessView",
    "Report",
    "RigResult",
    "StudyOptions",
    "Text",
    "Verdict",
    "address_of",
    "as_zpl",
    "bench_comparison",
    "budget_report",
    "commissioning_report",
    "comparability_between",
    "control_chart",
    "dimensional_file",
    "drift_chart",
    "evaluate_study",
    "explain_problem",
    "failed_part_label",
    "force_chart",
    "gap_chart",
    "grade_label",
    "has_a_sheet",
    "histogram_chart",
    "issued_paper",
    "job_label",
    "laid_out",
    "lot_label",
    "nonconformance_report",
    "pareto_chart",
    "print_certificate",
    "read_logo",
    "reject_label",
    "render_pdf",
    "rig_form",
    "standard_chart",
    "standard_stability",
    "study_report",
    "study_verdict",
    "system_report",
    "toolmakers_sheet",
    "unissued_paper",
    "unissued_report",
]

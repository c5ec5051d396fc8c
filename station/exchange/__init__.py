"""Files in and out."""

from station.exchange._capability_report import capability_blocks, capability_report
from station.exchange._charts import browser_bundle, force_chart, gap_chart
from station.exchange._export import FORMATS, FormatName
from station.exchange._gauge_reports import grr_report, type1_report
from station.exchange._part_list import read_part_list, read_part_list_file
from station.exchange._pdf import render_pdf
from station.exchange._report import (
    Block,
    Chart,
    Facts,
    Grid,
    Heading,
    Report,
    Signatures,
    Text,
    Verdict,
)
from station.exchange._rig_form import RigResult, RigStudy, rig_form
from station.exchange._selection import Encoding, Selection
from station.exchange._spc_charts import control_chart, drift_chart, histogram_chart, pareto_chart
from station.exchange._statistics_words import explain_problem
from station.exchange._table import LARGEST_TABLE, Table, read_table, read_table_file
from station.exchange._text import decode, require_size
from station.exchange._toml import LARGEST_TOML, parse_toml, read_document, read_toml
from station.exchange._views import MessageView, RecordView, as_number, limits_text, spelled

__all__ = [
    "FORMATS",
    "LARGEST_TABLE",
    "LARGEST_TOML",
    "Block",
    "Chart",
    "Encoding",
    "Facts",
    "FormatName",
    "Grid",
    "Heading",
    "MessageView",
    "RecordView",
    "Report",
    "RigResult",
    "RigStudy",
    "Selection",
    "Signatures",
    "Table",
    "Text",
    "Verdict",
    "as_number",
    "browser_bundle",
    "capability_blocks",
    "capability_report",
    "control_chart",
    "decode",
    "drift_chart",
    "explain_problem",
    "force_chart",
    "gap_chart",
    "grr_report",
    "histogram_chart",
    "limits_text",
    "pareto_chart",
    "parse_toml",
    "read_document",
    "read_part_list",
    "read_part_list_file",
    "read_table",
    "read_table_file",
    "read_toml",
    "render_pdf",
    "require_size",
    "rig_form",
    "spelled",
    "type1_report",
]

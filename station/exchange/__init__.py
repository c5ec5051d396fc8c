"""Files in and out."""

from station.exchange._charts import browser_bundle, force_chart, gap_chart
from station.exchange._export import FORMATS, Selection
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
from station.exchange._table import LARGEST_TABLE, Table, read_table, read_table_file
from station.exchange._toml import read_document, read_toml
from station.exchange._views import MessageView, RecordView, as_number, spelled

__all__ = [
    "FORMATS",
    "LARGEST_TABLE",
    "Block",
    "Chart",
    "Facts",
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
    "force_chart",
    "gap_chart",
    "read_document",
    "read_table",
    "read_table_file",
    "read_toml",
    "render_pdf",
    "rig_form",
    "spelled",
]

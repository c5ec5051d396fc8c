"""Reads users' files (`_in`: TOML, CSV, XLSX) and exports records (`_out`; begin at `FORMATS`)."""

from station.exchange._in._cells import text_of
from station.exchange._in._crossed import read_crossed
from station.exchange._in._decisions import read_decisions
from station.exchange._in._document_list import DocumentList, ListPointing
from station.exchange._in._fit_list import read_fit_list
from station.exchange._in._headings import folded, meaning_of
from station.exchange._in._pointing import Pointing
from station.exchange._in._qdas import is_qdas, qdas_recipe
from station.exchange._in._series import read_pairs, read_series
from station.exchange._in._source import Source, table_file
from station.exchange._in._table import Table, read_table
from station.exchange._in._text import decode, require_size
from station.exchange._in._toml import (
    LARGEST_TOML,
    is_toml,
    parse_toml,
    read_document,
    read_toml,
    read_utf8_toml,
    strict_toml,
)
from station.exchange._in._workbook import is_workbook
from station.exchange._out._export import FORMATS, FormatName
from station.exchange._out._selection import Encoding, Selection
from station.exchange._out._views import (
    GradeView,
    MessageView,
    RecordView,
    as_number,
    limits_text,
    spelled,
)
from station.exchange._out._xlsx import Sheet, write_workbook

__all__ = [
    "FORMATS",
    "LARGEST_TOML",
    "DocumentList",
    "Encoding",
    "FormatName",
    "GradeView",
    "ListPointing",
    "MessageView",
    "Pointing",
    "RecordView",
    "Selection",
    "Sheet",
    "Source",
    "Table",
    "as_number",
    "decode",
    "folded",
    "is_qdas",
    "is_toml",
    "is_workbook",
    "limits_text",
    "meaning_of",
    "parse_toml",
    "qdas_recipe",
    "read_crossed",
    "read_decisions",
    "read_document",
    "read_fit_list",
    "read_pairs",
    "read_series",
    "read_table",
    "read_toml",
    "read_utf8_toml",
    "require_size",
    "spelled",
    "strict_toml",
    "table_file",
    "text_of",
    "write_workbook",
]

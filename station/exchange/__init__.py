"""Files in and out."""

from station.exchange._charts import browser_bundle, force_chart, gap_chart
from station.exchange._export import FORMATS, Selection
from station.exchange._toml import read_toml
from station.exchange._views import MessageView, RecordView, as_number

__all__ = [
    "FORMATS",
    "MessageView",
    "RecordView",
    "Selection",
    "as_number",
    "browser_bundle",
    "force_chart",
    "gap_chart",
    "read_toml",
]

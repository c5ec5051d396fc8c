"""Indicator protocols, without I/O. A new one is a module and a line in the table."""

from collections.abc import Mapping

from drivers._codecs._codec import Codec, Line, garbled
from drivers._codecs._mitutoyo_mux import MITUTOYO_MUX

PROTOCOLS: Mapping[str, Codec] = {
    "mitutoyo-mux": MITUTOYO_MUX,
}

__all__ = ["PROTOCOLS", "Codec", "Line", "garbled"]

"""Indicator protocols, without I/O. To add one, write a `Codec` and list it in `PROTOCOLS`."""

from collections.abc import Mapping

from drivers._codecs._codec import LONGEST_REPLY, Codec, Shown, Unit, garbled
from drivers._codecs._custom import custom
from drivers._codecs._heidenhain_nd import HEIDENHAIN_ND
from drivers._codecs._keyence_dl import KEYENCE_DL
from drivers._codecs._mahr_c1202 import MAHR_C1202
from drivers._codecs._mitutoyo_idh import MITUTOYO_IDH
from drivers._codecs._mitutoyo_mux import MITUTOYO_MUX
from drivers._codecs._opto_rs import OPTO_RS, OPTO_RS_SIMPLEX
from drivers._codecs._starrett_iq import STARRETT_IQ

PROTOCOLS: Mapping[str, Codec] = {
    "mitutoyo-mux": MITUTOYO_MUX,
    "mitutoyo-idh": MITUTOYO_IDH,
    "opto-rs": OPTO_RS,
    "opto-rs-simplex": OPTO_RS_SIMPLEX,
    "heidenhain-nd": HEIDENHAIN_ND,
    "keyence-dl": KEYENCE_DL,
    "mahr-c1202": MAHR_C1202,
    "starrett-iq": STARRETT_IQ,
}

__all__ = ["LONGEST_REPLY", "PROTOCOLS", "Codec", "Shown", "Unit", "custom", "garbled"]

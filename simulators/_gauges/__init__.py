"""The gauges that speak text. A new protocol is one module and one line in the table."""

from simulators._gauges._custom import Custom, custom_settings
from simulators._gauges._device import GaugeDevice
from simulators._gauges._gauge import Gauge, Reading
from simulators._gauges._heidenhain_nd import HeidenhainNd
from simulators._gauges._keyence_dl import KeyenceDl
from simulators._gauges._mahr_c1202 import MahrC1202
from simulators._gauges._mitutoyo_idh import MitutoyoIdh
from simulators._gauges._mitutoyo_mux import MitutoyoMux
from simulators._gauges._opto_rs import OptoRs
from simulators._gauges._starrett_iq import StarrettIq

__all__ = ["GAUGES", "GaugeDevice", "Reading", "custom_settings"]

GAUGES: dict[str, Gauge] = {
    "mitutoyo-mux": MitutoyoMux(),
    "mitutoyo-idh": MitutoyoIdh(),
    "opto-rs": OptoRs(),
    "heidenhain-nd": HeidenhainNd(),
    "keyence-dl": KeyenceDl(),
    "mahr-c1202": MahrC1202(),
    "starrett-iq": StarrettIq(),
    "custom": Custom(),
}

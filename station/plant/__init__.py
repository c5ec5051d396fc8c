"""Links to the plant's service, MQTT, e-mail, webhooks and printers. Begin with `_links.py`."""

from station.plant._client import PlantClient
from station.plant._forwarder import NO_PLANT, OUTDATED, catch_up
from station.plant._link import LinkStatus, OutwardLink
from station.plant._links import Links, outward_links
from station.plant._printer import send_to_printer

__all__ = [
    "NO_PLANT",
    "OUTDATED",
    "LinkStatus",
    "Links",
    "OutwardLink",
    "PlantClient",
    "catch_up",
    "outward_links",
    "send_to_printer",
]

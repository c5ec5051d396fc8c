"""Links to the plant database, MQTT, e-mail, webhooks and printers. Begin with `_links.py`."""

from station.plant._forwarder import catch_up
from station.plant._link import LinkStatus
from station.plant._links import Links
from station.plant._printer import send_to_printer

__all__ = ["LinkStatus", "Links", "catch_up", "send_to_printer"]

"""A label printer on the network."""

import socket

from station.model import PrinterSettings, UnavailableError, say

_TIMEOUT_S = 3


def send_to_printer(printer: PrinterSettings, zpl: str) -> None:
    """Send a label; this blocks. The printer never answers, so a lack of labels goes unseen."""
    try:
        with socket.create_connection((printer.host, printer.port), _TIMEOUT_S) as connection:
            connection.sendall(zpl.encode())
    except (OSError, UnicodeError) as error:
        raise UnavailableError(
            say(
                "printer_offline",
                "The label printer does not answer ({detail}). Check its cable and its power.",
                detail=error,
            )
        ) from None

"""The station's certificate."""

import ssl
from pathlib import Path

from station.model import InputError, WebSettings, say


def tls_context(settings: WebSettings, folder: Path) -> ssl.SSLContext | None:
    if not settings.certificate_file:
        return None
    certificate = folder / settings.certificate_file
    key = folder / (settings.key_file or settings.certificate_file)
    for path in (certificate, key):
        _require_readable(path)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        # With no password given, OpenSSL would wait for one at a terminal that a service lacks.
        context.load_cert_chain(certificate, key, password="")
    except OSError:
        problem = say(
            "bad_certificate",
            "{certificate} and {key} must be a certificate and its own key, "
            "in PEM form and with no passphrase.",
            certificate=str(certificate),
            key=str(key),
        )
        raise InputError(problem) from None
    return context


def _require_readable(path: Path) -> None:
    try:
        path.open("rb").close()
    except OSError as error:
        problem = say(
            "no_certificate",
            "This cannot be read ({detail}). Check certificate_file and key_file under [web].",
            detail=error.strerror,
        )
        raise InputError(problem.at(str(path))) from None

"""Which servers the links trust."""

import ssl
from pathlib import Path

from station.model import InputError, Message, say


def trusting(
    folder: Path,
    place: str,
    ca_file: str | None,
    certificate_file: str | None = None,
    key_file: str | None = None,
) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=folder / ca_file if ca_file else None)
        if certificate_file:
            key = folder / key_file if key_file else None
            context.load_cert_chain(folder / certificate_file, key, password="")
    except OSError as error:
        problem = say(
            "unreadable_ca",
            "A certificate or key cannot be read ({detail}). Check the files.",
            detail=error.strerror or error,
        )
        raise InputError(problem.at(place)) from None
    if ca_file:
        # From Python 3.13 on, a plant's own authority would be refused for want of a key usage.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


def distrust(error: BaseException | None) -> Message | None:
    """Explain the error if the server's certificate caused it; otherwise give None."""
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__context__
    if not isinstance(error, ssl.SSLCertVerificationError):
        return None
    return say(
        "untrusted_certificate",
        "The server's certificate is not accepted ({detail}). Check its name and dates, "
        "and give its authority as ca_file.",
        detail=error.verify_message,
    )

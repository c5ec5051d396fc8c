"""Notices by e-mail. Those that wait together go in one message."""

import logging
import smtplib
import socket
from base64 import b64encode
from collections.abc import Sequence
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime
from pathlib import Path

from station.language import Language
from station.model import EmailSettings, UnavailableError, say
from station.plant._messenger import TIMEOUT_S, Messenger, Notice
from station.plant._tls import trusting
from station.store import Store

_log = logging.getLogger(__name__)
_SIGNED_IN = 235
_PORTS = {"starttls": 587, "tls": 465, "none": 25}


class Mailer(Messenger):
    name = "email"
    at_a_time = 50

    def __init__(
        self,
        store: Store,
        settings: EmailSettings,
        language: Language,
        link: str | None,
        folder: Path,
    ) -> None:
        super().__init__(store, language, link)
        self._settings = settings
        self._tls = trusting(folder, "notify.email", settings.ca_file)

    def _send(self, notices: Sequence[Notice]) -> None:
        settings = self._settings
        try:
            with self._connect() as server:
                if settings.security == "starttls":
                    server.starttls(context=self._tls)
                if settings.username:
                    _sign_in(server, settings.username, settings.password)
                refused = server.send_message(self._letter(notices))
                if refused:
                    _log.warning("The mail server refused %s", ", ".join(refused))
        except (OSError, UnicodeError) as error:
            raise UnavailableError(
                say(
                    "mail_unavailable",
                    "The mail server does not take the message ({detail}). Check [notify.email].",
                    detail=error,
                )
            ) from None

    def _connect(self) -> smtplib.SMTP:
        settings, own = self._settings, _own_name()
        port = settings.port or _PORTS[settings.security]
        if settings.security == "tls":
            return smtplib.SMTP_SSL(settings.host, port, own, timeout=TIMEOUT_S, context=self._tls)
        return smtplib.SMTP(settings.host, port, own, TIMEOUT_S)

    def _letter(self, notices: Sequence[Notice]) -> EmailMessage:
        first = notices[0]
        more = f" (+{len(notices) - 1})" if len(notices) > 1 else ""
        letter = EmailMessage(SMTP.clone(cte_type="7bit"))
        # A header would take a name such as =?utf-8?q?…?= for an encoded word, and decode it.
        letter["Subject"] = f"{first.station}: {first.title}{more}".replace("=?", "= ?")
        letter["From"], letter["To"] = self._settings.sender, ", ".join(self._settings.to)
        letter["Date"] = format_datetime(notices[-1].at)
        # The same if it is sent again, so that a mail program shows it once.
        mark = f"{first.id.rpartition(':')[2]}.{len(notices)}"
        letter["Message-ID"] = f"<{mark}@{self._settings.sender.partition('@')[2]}>"
        letter["Auto-Submitted"] = "auto-generated"
        paragraphs = [f"{self._language.time(notice.at)}\n{notice.text}" for notice in notices]
        letter.set_content("\n\n".join(paragraphs))
        return letter


def _own_name() -> str:
    """SMTP greets in ASCII, and a PC may be named in any script."""
    try:
        return socket.gethostname().encode("idna").decode()
    except UnicodeError:
        return "localhost"


def _sign_in(server: smtplib.SMTP, name: str, password: str) -> None:
    """smtplib sends only ASCII. RFC 4616 has UTF-8."""
    if (name + password).isascii():
        server.login(name, password)
        return
    server.ehlo_or_helo_if_needed()
    secret = b64encode(f"\0{name}\0{password}".encode()).decode()
    code, answer = server.docmd("AUTH", f"PLAIN {secret}")
    if code != _SIGNED_IN:
        raise smtplib.SMTPAuthenticationError(code, answer)

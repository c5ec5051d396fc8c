"""Notices as JSON, posted to one address."""

import hmac
from collections.abc import Sequence
from pathlib import Path

import httpx

from station.language import Language
from station.model import UnavailableError, WebhookSettings, say
from station.plant._messenger import TIMEOUT_S, Messenger, Notice
from station.plant._tls import trusting
from station.store import Store

# A chat takes these for a link or a call to everyone, and a lot's name must stay text.
_HARMLESS = str.maketrans({"<": "‹", ">": "›", "[": "⟦", "]": "⟧", "@": "＠"})


class Webhook(Messenger):
    name = "webhook"

    def __init__(
        self,
        store: Store,
        settings: WebhookSettings,
        language: Language,
        link: str | None,
        folder: Path,
    ) -> None:
        super().__init__(store, language, link)
        self._url, self._secret = settings.url, settings.secret
        self._tls = trusting(folder, "notify.webhook", settings.ca_file)

    def _send(self, notices: Sequence[Notice]) -> None:
        for notice in notices:
            lines = (notice.title.translate(_HARMLESS), notice.detail.translate(_HARMLESS))
            text = "\n".join(line for line in (*lines, notice.link) if line)
            problem = self._post(notice.model_copy(update={"text": text}))
            if problem:
                raise UnavailableError(
                    say(
                        "webhook_unavailable",
                        "The webhook does not take the message ({detail}). Check [notify.webhook].",
                        detail=problem,
                    )
                )

    def _post(self, notice: Notice) -> str | None:
        """Post it, following no redirect. Gives any problem, never with the address in it."""
        body = notice.model_dump_json().encode()
        headers = {"Content-Type": "application/json"}
        if self._secret:
            signature = hmac.new(self._secret.encode(), body, "sha256").hexdigest()
            headers["X-Gauge-Signature"] = f"sha256={signature}"
        try:
            # As a stream, so that the answer's body, of whatever size, is never read.
            with httpx.stream(
                "POST",
                self._url,
                content=body,
                headers=headers,
                verify=self._tls,
                timeout=TIMEOUT_S,
            ) as answer:
                return None if answer.is_success else f"HTTP {answer.status_code}"
        except (ImportError, ValueError, httpx.InvalidURL):
            # Their text may quote a part of the proxy's password.
            return "its address, or the HTTP proxy's in the environment, cannot be used"
        except httpx.HTTPError as error:
            return str(error) or type(error).__name__

"""A bench's requests to its plant's service."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from pathlib import Path
from typing import Any

from station.model import PlantSettings, UnavailableError, say
from station.plant._tls import distrust, trusting
from station.store import MOST_ENTRIES, BenchReport, PlantReply

# Short, so that a link that has died in silence is soon tried anew. Entries add to it, since
# they may wait at the plant behind other benches' backlogs.
_PATIENCE_S, _AN_ENTRY_S = 4, 0.1


class PlantClient:
    def __init__(self, settings: PlantSettings, folder: Path, language: str = "en") -> None:
        import httpx  # Only here, since it is slow to import and most benches have no plant.

        self._token = settings.token
        self._http = httpx.Client(
            base_url=f"{settings.url}/api/v1",
            headers={"Accept-Language": language, "Content-Type": "application/json"},
            verify=trusting(folder, "plant", settings.ca_file),
            timeout=_PATIENCE_S,
            trust_env=False,  # A proxy is for the way out of the plant, and need not see the token.
        )

    def close(self) -> None:
        self._http.close()

    def exchange(self, report: BenchReport) -> PlantReply:
        # Without a mark, the plant compares the whole set-up.
        entries = len(report.entries) if report.mark else MOST_ENTRIES
        patience = _PATIENCE_S + _AN_ENTRY_S * entries
        timeouts = (_PATIENCE_S, patience, patience, patience)  # The first is for connecting.
        return self._ask("POST", "/link", content=report.model_dump_json(), timeout=timeouts)

    def own_entries(self, after: int) -> PlantReply:
        return self._ask("GET", "/link/journal", params={"after": after})

    def accepts(self, name: str, password: str) -> bool:
        """Signs in at the plant, and out again."""
        with _explained():
            body = json.dumps({"name": name, "password": password})
            answer = self._http.post("/sessions", content=body)
            if answer.status_code == HTTPStatus.UNAUTHORIZED:
                return False
            token = answer.raise_for_status().json()["token"]
            self._http.cookies.clear()
            self._http.delete("/sessions/current", headers=_bearer(token))
        return True

    def _ask(self, method: str, path: str, **options: Any) -> PlantReply:
        with _explained():
            answer = self._http.request(method, path, headers=_bearer(self._token), **options)
            return PlantReply.model_validate_json(answer.raise_for_status().content)


def _bearer(token: str) -> dict[str, str]:
    return {"Authorization": f"Bearer {token}"}


@contextmanager
def _explained() -> Iterator[None]:
    import httpx

    try:
        yield
    except httpx.HTTPStatusError as error:
        detail = f"HTTP {error.response.status_code}"
        with suppress(ValueError, KeyError, TypeError):
            detail = error.response.json()["message"]
        problem = say("plant_refuses", "The plant says: {detail}", detail=detail)
        raise UnavailableError(problem) from None
    except (httpx.HTTPError, ValueError, KeyError) as error:
        is_http = isinstance(error, httpx.HTTPError)
        problem = say(
            "plant_unavailable",
            "The plant's service does not answer ({detail}). Check the network, and url under "
            "[plant].",
            detail=(is_http and str(error)) or type(error).__name__,
        )
        raise UnavailableError(distrust(error) or problem) from None

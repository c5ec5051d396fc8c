"""The links that the settings ask for."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Self

from station.language import ENGLISH, Language
from station.model import MqttSettings, NotifySettings
from station.plant._client import PlantClient
from station.plant._forwarder import Forwarder
from station.plant._link import Link, LinkStatus, OutwardLink
from station.plant._mailer import Mailer
from station.plant._messenger import Messenger
from station.store import Store

# What is unsent stays in the journal, so there is no need to wait for a network that is down.
_PATIENCE_S = 2


class Links:
    def __init__(
        self,
        store: Store,
        mqtt: MqttSettings | None = None,
        plant: PlantClient | None = None,
        folder: Path = Path(),
        notify: NotifySettings | None = None,
        language: Language = ENGLISH,
        signed_out: Callable[[str], None] = lambda name: None,
    ) -> None:
        """`signed_out` is told of each account whose sessions the plant ends."""
        self._links: list[Link] = [Forwarder(store, plant, signed_out)] if store.joined else []
        self._links += outward_links(store, mqtt, notify, folder, language)

    @property
    def notifies(self) -> bool:
        return any(isinstance(link, Messenger) for link in self._links)

    def __enter__(self) -> Self:
        for link in self._links:
            link.begin()
        return self

    def __exit__(self, *_: object) -> None:
        for link in self._links:
            link.stopping.set()
        for link in self._links:
            link.thread.join(_PATIENCE_S)

    def tell(self, state: str) -> None:
        """Pass on the bench's state, for the plant's overview and the retained status."""
        for link in self._links:
            link.state = state

    def statuses(self) -> list[LinkStatus]:
        return [link.status for link in self._links]


def outward_links(
    store: Store,
    mqtt: MqttSettings | None,
    notify: NotifySettings | None,
    folder: Path,
    language: Language,
) -> Iterator[OutwardLink]:
    if mqtt:
        from station.plant._publisher import Publisher  # Only then is its client needed.

        yield Publisher(store, mqtt, folder)
    if notify and notify.email:
        yield Mailer(store, notify.email, language, notify.link, folder)
    if notify and notify.webhook:
        from station.plant._webhook import Webhook  # Likewise: it imports httpx.

        yield Webhook(store, notify.webhook, language, notify.link, folder)

"""What every route works with."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Depends, Request

from station.bench import Bench, PageGuide
from station.language import LANGUAGES, Language
from station.model import Message, PrinterSettings, QualitySettings, WebSettings
from station.plant import Links
from station.quality import Catalogue, Rollout, Setups
from station.runtime.channel import Services
from station.runtime.charts_script import ChartsScript
from station.settings import Station
from station.store import Filter, Store
from station.web._access._passwords import Passwords
from station.web._access._sessions import Sessions
from station.web._web_process._line import BenchLine, bench_services
from station.web._web_process._process import WebProcess

# The actor of the first entries of a station that was set up in the browser.
FIRST_START = "first start"
LANGUAGE_COOKIE = "language"
# How long a page waits for the lots' evaluations, when many have changed at once.
PATIENCE_S = 1


@dataclass(frozen=True)
class Extension:
    """More routes for the bench's process, and a folder of `templates` and `static` files."""

    router: APIRouter
    folder: Path


@dataclass(kw_only=True)
class BaseSite:
    """What the routes of both processes need. Each process has its own copy."""

    station: Station
    store: Store
    quality: QualitySettings
    # Whether this is the plant's own service.
    plant: bool
    # Whether it is one, or could become one: it has no devices, and no plant of its own.
    takes_benches: bool
    extension_folder: Path | None = None
    sessions: Sessions = field(init=False)
    _has_begun_work: bool | None = field(init=False, default=None)

    @property
    def settings(self) -> WebSettings:
        return self.station.settings.web

    @property
    def printer(self) -> PrinterSettings | None:
        return self.station.settings.printer

    @property
    def is_being_set_up(self) -> bool:
        """From the first start in the browser until the first part."""
        if self._has_begun_work is None:
            self._has_begun_work = self.store.journal.first_actor() != FIRST_START
        if not self._has_begun_work:
            self._has_begun_work = self.plant or self.store.records.exceed(Filter(), 0)
        return not self._has_begun_work

    def take_up(self, station: Station) -> None:
        """Puts into force the saved settings that need no restart."""
        self.station, self.quality = station, station.quality()


@dataclass(kw_only=True)
class BenchSite(BaseSite):
    bench: Bench
    web_process: WebProcess
    # The acceptance test that a page has begun, or the last one.
    acceptance: PageGuide | None = None

    def __post_init__(self) -> None:
        self.sessions = Sessions(self.store, self.settings)
        self.bench.pedal.is_signed_in = self.store.accounts.is_signed_in

    @property
    def services(self) -> Services:
        return bench_services(self.bench, self.store, self.sessions)


@dataclass(kw_only=True)
class Site(BaseSite):
    """What the routes of the web process need."""

    bench: BenchLine
    links: Links = field(init=False)
    # Starts the links, the backups and the export anew, with the settings as they are now.
    resume_duties: Callable[[], None] = field(init=False)
    setups: Setups = field(init=False)
    catalogue: Catalogue = field(init=False)
    rollout: Rollout = field(init=False)
    passwords: Passwords = field(init=False, default_factory=Passwords)
    backlogs: asyncio.Lock = field(init=False, default_factory=asyncio.Lock)
    export_problem: Message | None = field(init=False, default=None)
    charts: ChartsScript = field(init=False, default_factory=ChartsScript)

    def __post_init__(self) -> None:
        self.setups = Setups(self.store)
        self.catalogue = Catalogue(self.store)
        self.rollout = Rollout(self.store, self.catalogue)
        self.sessions = Sessions(self.store, self.settings, self.bench.note_session)

    def note_benches(self) -> None:
        """A station on SQLite with no devices becomes a plant with its first bench.

        Until then it may be a bench whose methods only ask questions.
        """
        self.plant = self.plant or bool(self.store.benches.names())

    def sign_out(self, name: str) -> None:
        """Makes both processes forget the account's ended sessions, and frees the pedal."""
        self.sessions.forget(name)
        self.bench.forget(name)

    def catch_up(self, wanted: Filter) -> None:
        """Updates the lots' evaluations. Waits only briefly, unless the filter depends on them."""
        if wanted.lot or wanted.pending is not None or wanted.suspect is not None:
            self.store.evaluations.catch_up(wanted.lot, wholly=wanted.pending is not None)
        else:
            self.store.evaluations.catch_up(wholly=False, patience_s=PATIENCE_S)


def base_site_of(request: Request) -> BaseSite:
    site: BaseSite = request.app.state.site
    return site


def site_of(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


def language_of(request: Request) -> Language:
    """Gives the reader's own choice, else the browser's if we have it, else the station's."""
    chosen = request.cookies.get(LANGUAGE_COOKIE)
    if chosen in LANGUAGES:
        return LANGUAGES[chosen]
    accepted = request.headers.get("accept-language", "")[:2].lower()
    # Browsers say English unless someone changed them, so that alone overrides nothing.
    if accepted in LANGUAGES and accepted != "en":
        return LANGUAGES[accepted]
    return LANGUAGES[base_site_of(request).settings.language]


# Coroutines, or FastAPI would send each to a thread.
async def _site(request: Request) -> Site:
    return site_of(request)


async def _bench_site(request: Request) -> BenchSite:
    site: BenchSite = request.app.state.site
    return site


async def _language(request: Request) -> Language:
    return language_of(request)


TheSite = Annotated[Site, Depends(_site)]
TheBench = Annotated[BenchSite, Depends(_bench_site)]
Reader = Annotated[Language, Depends(_language)]

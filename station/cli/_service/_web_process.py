"""The web process: pages, reports, links, upkeep and backups. It ends when its channel closes."""

import gc
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from station.cli._service._keeper import BackupKeeper
from station.cli._service._logs import log_through
from station.cli._service._lot_files import LotFiles, filing
from station.cli._service._schedule import safeguarding
from station.cli._service._upkeep import keeping_up
from station.cli._settings import Station
from station.language import LANGUAGES
from station.plant import Links
from station.quality import Notices, Severities
from station.runtime.channel import Channel
from station.runtime.workers import preload_workers
from station.web import BenchLine, Site, serve_relayed, web_app


async def run_web_process(channel: Channel) -> None:
    preload_workers(__name__)
    with ExitStack() as stack:
        channel.offer({"open": partial(_open, channel, stack), "ping": lambda: None})
        await channel.run()


def _open(channel: Channel, stack: ExitStack, station: Station, extension: Path | None) -> None:
    settings, store = station.settings, station.store()
    log_through(partial(channel.tell, "log"), settings.log)
    stack.enter_context(closing(store.database))
    language = LANGUAGES[settings.web.language]
    bench, premises = BenchLine(channel), station.premises(store)
    plant = station.plant()
    if plant:
        store.accounts.ask_the_plant = stack.enter_context(closing(plant)).accepts
    ways = (settings.mqtt, plant, station.folder, settings.notify, language)
    links = Links(store, *ways, signed_out=lambda name: site.sign_out(name))
    site: Site = Site(**premises, extension_folder=extension, bench=bench, links=links)
    if site.takes_benches:
        store.benches.take_over()
    duties = [site.note_benches, Severities(store).look] if site.takes_benches else []
    if links.notifies:
        duties.append(Notices(store, plant=site.takes_benches).look)
    serve = partial(serve_relayed, web_app(site), channel)
    channel.offer({"serve": serve, "links": links.statuses, "state": links.tell})
    channel.offer({"backups": lambda: store.backups.status})
    site.charts.prepare()
    gc.freeze()
    stack.enter_context(safeguarding(store, BackupKeeper(station, store)))
    stack.enter_context(links)
    stack.enter_context(keeping_up(store, duties))
    if settings.export:
        files = LotFiles(store, station, settings.export)
        stack.enter_context(filing(files, partial(setattr, site, "export_problem")))

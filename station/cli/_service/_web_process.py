"""The web process: pages, reports, links, upkeep and backups. It ends when its channel closes."""

import gc
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from threading import Lock

from station.cli._service._changes import Start
from station.cli._service._keeper import BackupKeeper
from station.cli._service._logs import log_through
from station.cli._service._lot_files import LotFiles, filing
from station.cli._service._schedule import safeguarding
from station.cli._service._upkeep import keeping_up
from station.language import LANGUAGES
from station.plant import Links, PlantClient
from station.quality import Notices, Severities
from station.runtime.channel import Channel
from station.runtime.workers import preload_workers
from station.web import BenchLine, Site, serve_relayed, web_app


async def run_web_process(channel: Channel) -> None:
    preload_workers(__name__)
    with ExitStack() as stack:
        channel.offer({"open": partial(_open, channel, stack), "ping": lambda: None})
        await channel.run()


def _open(channel: Channel, stack: ExitStack, start: Start, extension: Path | None) -> None:
    station = start.station
    store = station.store()
    log_through(partial(channel.tell, "log"), station.settings.log)
    stack.enter_context(closing(store.database))
    plant = station.plant()
    if plant:
        store.accounts.ask_the_plant = stack.enter_context(closing(plant)).accepts
    site = Site(**station.premises(store), extension_folder=extension, bench=BenchLine(channel))
    if site.takes_benches:
        store.benches.take_over()
    site.charts.prepare()
    gc.freeze()
    duties, one_at_a_time = stack.enter_context(ExitStack()), Lock()

    def resume_duties() -> None:
        with one_at_a_time:
            duties.close()
            _begin_duties(duties, site, plant)

    site.resume_duties = resume_duties
    resume_duties()
    channel.offer(
        {
            "serve": partial(serve_relayed, web_app(site), channel),
            "links": lambda: site.links.statuses(),
            "state": lambda state: site.links.tell(state),
            "backups": lambda: store.backups.status,
        }
    )


def _begin_duties(stack: ExitStack, site: Site, plant: PlantClient | None) -> None:
    station, store = site.station, site.store
    settings = station.settings
    store.backups.folder = station.folder / settings.backup.folder
    stack.enter_context(safeguarding(store, BackupKeeper(station, store)))
    ways = (settings.mqtt, plant, station.folder, settings.notify, LANGUAGES[settings.web.language])
    site.links = stack.enter_context(Links(store, *ways, signed_out=site.sign_out))
    looks = [site.note_benches, Severities(store).look] if site.takes_benches else []
    if site.links.notifies:
        looks.append(Notices(store, plant=site.takes_benches).look)
    stack.enter_context(keeping_up(store, looks))
    site.export_problem = None
    if settings.export:
        files = LotFiles(store, station, settings.export)
        stack.enter_context(filing(files, partial(setattr, site, "export_problem")))

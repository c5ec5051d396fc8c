"""GET /metrics, for Prometheus. No label holds a lot, a serial number or a person."""

import asyncio
from collections.abc import Iterable, Iterator, Mapping

from fastapi import APIRouter, Response
from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.exposition import generate_latest
from prometheus_client.registry import Collector

from station import __version__
from station.bench import State
from station.model import Kind, Outcome, Record
from station.plant import LinkStatus
from station.runtime.channel import GoneError
from station.store import BackupStatus
from station.web._access._roles import Anyone
from station.web._site import BenchSite

_CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
_NO_FAULT = ("frame_opening", "guard_open")
_PATIENCE_S = 2
_BUCKETS_S = (0.5, 1, 2, 3, 4, 5, 7.5, 10, 15, 30, 60, 300)


def metrics_router(site: BenchSite) -> APIRouter:
    registry = CollectorRegistry()
    ProcessCollector(registry=registry)
    present = _PresentState(site)
    registry.register(present)
    _count_cycles(site, registry)
    router = APIRouter()

    # A coroutine, since the bench may only be looked at on its own loop. It reads no table.
    @router.get("/metrics")
    async def metrics(_: Anyone) -> Response:
        try:
            async with asyncio.timeout(_PATIENCE_S):
                present.links = await site.web_process.channel.call("links")
                present.backups = await site.web_process.channel.call("backups")
        except (GoneError, TimeoutError):
            present.links = None
        return Response(generate_latest(registry), media_type=_CONTENT_TYPE)

    return router


def _count_cycles(site: BenchSite, registry: CollectorRegistry) -> None:
    labels = ("kind", "outcome")
    cycles = Counter("gauge_cycles", "Cycles since the start.", labels, registry=registry)
    seconds = Histogram(
        "gauge_cycle_seconds",
        "From Start to the stored verdict.",
        ("kind",),
        buckets=_BUCKETS_S,
        registry=registry,
    )
    for kind in Kind:
        for outcome in Outcome:
            cycles.labels(kind.value, outcome.value)

    def count(record: Record) -> None:
        kind = record.cycle.kind.value
        took = site.store.clock() - record.cycle.started_at
        cycles.labels(kind, record.verdict.outcome.value).inc()
        seconds.labels(kind).observe(max(0, took.total_seconds()))

    site.bench.on_record.append(count)


class _PresentState(Collector):
    """The metrics that are read anew for each request."""

    def __init__(self, site: BenchSite) -> None:
        self._site = site
        # None while the web process, which has them, does not answer.
        self.links: list[LinkStatus] | None = None
        self.backups = BackupStatus()

    def collect(self) -> Iterable[Metric]:
        info = GaugeMetricFamily("gauge_info", "Who answers.", labels=("station", "version"))
        info.add_metric((self._site.store.station, __version__), 1)
        return (info, *self._bench(), *self._links(), *self._backups())

    def _bench(self) -> Iterator[Metric]:
        view = self._site.bench.view()
        states = {state.value: state is view.state for state in State}
        yield _gauge("bench_state", "1 for the present state.", "state", states)
        devices = {}
        for device in self._site.bench.diagnostics().devices:
            name = ".".join((device.name.code, *device.name.words.values()))
            devices[name] = device.problem is None or device.problem.code in _NO_FAULT
        yield _gauge("device_ok", "1 if it answers and has no fault.", "device", devices)
        stores = all(blocker.code != "store_unavailable" for blocker in view.blockers)
        yield GaugeMetricFamily("gauge_store_ok", "0 while a cycle waits to be stored.", stores)

    def _links(self) -> Iterator[Metric]:
        links, restarts = self.links or [], self._site.web_process.restarts
        yield GaugeMetricFamily(
            "gauge_office_up", "1 while the process of the pages answers.", self.links is not None
        )
        yield CounterMetricFamily("gauge_office_restarts", "How often it was replaced.", restarts)
        connected = {link.name: link.connected for link in links}
        yield _gauge("link_up", "1 while connected.", "link", connected)
        backlogs = {link.name: link.backlog for link in links}
        yield _gauge("link_backlog", "Journal entries not yet sent.", "link", backlogs)

    def _backups(self) -> Iterator[Metric]:
        backups = self.backups
        yield GaugeMetricFamily(
            "gauge_backup_timestamp_seconds",
            "When the newest scheduled backup began; 0 if there is none.",
            backups.made.timestamp() if backups.made else 0,
        )
        yield CounterMetricFamily(
            "gauge_backup_failures", "Scheduled backups that failed.", backups.failures
        )


def _gauge(name: str, meaning: str, label: str, values: Mapping[str, float]) -> Metric:
    family = GaugeMetricFamily(f"gauge_{name}", meaning, labels=(label,))
    for key, value in values.items():
        family.add_metric((key,), float(value))
    return family

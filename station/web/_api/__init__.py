"""The routes under /api/v1."""

from station.web._api import _assembly, _link, _orders, _plant, _settings, _support
from station.web._api._access import _accounts, _sessions, _tokens, _trail
from station.web._api._bench import _acceptance, _choices, _commissioning, _progress
from station.web._api._bench import _routes as _bench
from station.web._api._lots import (
    _containment,
    _decisions,
    _labels,
    _nonconformances,
    _papers,
    _presses,
)
from station.web._api._lots import _routes as _lots
from station.web._api._records import _export, _overview, _process
from station.web._api._records import _routes as _records
from station.web._api._setup import _approvals, _attachments, _bushes, _tables, _uploads
from station.web._api._setup import _routes as _setup
from station.web._api._studies import _capability, _study_files
from station.web._api._studies import _routes as _studies
from station.web._routers import joined

_WEB_PROCESS_MODULES = (
    _sessions,
    _choices,
    _progress,
    _overview,
    _records,
    _export,
    _studies,
    _study_files,
    _capability,
    _commissioning,
    _decisions,
    _process,
    _lots,
    _papers,
    _containment,
    _nonconformances,
    _labels,
    _presses,
    _attachments,
    _orders,
    _plant,
    _link,
    _assembly,
    _uploads,
    _tables,
    _bushes,
    _setup,
    _approvals,
    _accounts,
    _tokens,
    _trail,
    _settings,
    _support,
)
bench_router = joined((_bench.router, _acceptance.router))
web_router = joined(part.router for part in _WEB_PROCESS_MODULES)
router = joined((bench_router, web_router))

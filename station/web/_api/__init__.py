"""The routes under /api/v1."""

from station.web._api import (
    _accounts,
    _approvals,
    _assembly,
    _bench,
    _capability,
    _choices,
    _commissioning,
    _export,
    _labels,
    _lots,
    _overview,
    _pictures,
    _plant,
    _process,
    _progress,
    _quality,
    _records,
    _sessions,
    _setup,
    _studies,
    _study_files,
    _tokens,
    _trail,
)
from station.web._routers import joined

_OF_THE_OFFICE = (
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
    _quality,
    _process,
    _lots,
    _labels,
    _pictures,
    _plant,
    _assembly,
    _setup,
    _approvals,
    _accounts,
    _tokens,
    _trail,
)
bench_router = _bench.router
office_router = joined(part.router for part in _OF_THE_OFFICE)
router = joined((bench_router, office_router))

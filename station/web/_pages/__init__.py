"""The pages. They only show; whatever they change goes through the API."""

from station.web._pages import (
    _accounts,
    _assembly,
    _bench,
    _complaints,
    _docs,
    _downloads,
    _editor,
    _entrance,
    _following,
    _lots,
    _overview,
    _plant,
    _process,
    _records,
    _settings,
    _setup,
    _studies,
    _trail,
)
from station.web._routers import joined

_PARTS = (
    _entrance,
    _overview,
    _bench,
    _records,
    _studies,
    _lots,
    _complaints,
    _process,
    _plant,
    _assembly,
    _setup,
    _editor,
    _following,
    _accounts,
    _trail,
    _settings,
    _docs,
    _downloads,
)
router = joined(part.router for part in _PARTS)

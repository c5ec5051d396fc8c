"""The routes under /api/v1."""

from fastapi import APIRouter

from station.exchange import MessageView
from station.web._api import _assembly, _bench, _records, _sessions, _studies

router = APIRouter(
    responses={
        "4XX": {"model": MessageView, "description": "A refusal"},
        503: {"model": MessageView, "description": "The database or the frame cannot be reached"},
    }
)
for _part in (_sessions, _bench, _records, _studies, _assembly):
    router.include_router(_part.router)

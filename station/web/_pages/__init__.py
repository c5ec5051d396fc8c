"""The pages. They only show; whatever they change goes through the API."""

from fastapi import APIRouter

from station.web._pages import _assembly, _bench, _entrance, _records, _studies

router = APIRouter()
for _part in (_entrance, _bench, _records, _studies, _assembly):
    router.include_router(_part.router)

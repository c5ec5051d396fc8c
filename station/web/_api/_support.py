"""The support bundle."""

from dataclasses import asdict

from fastapi import APIRouter, Response
from starlette.concurrency import run_in_threadpool

from station.model import now
from station.settings import support_bundle
from station.web._access._roles import Inspector
from station.web._presentation._pdf import as_file
from station.web._site import TheSite

router = APIRouter(tags=["settings"])
_ZIP = "application/zip"


@router.get("/support-bundle", response_class=Response, responses={200: {"content": {_ZIP: {}}}})
async def bundle(_: Inspector, site: TheSite) -> Response:
    """Versions, settings with no secrets, logs, and the last minutes on every port."""
    wiring = await run_in_threadpool(site.station.wiring)
    recordings = {port: await site.bench.recorded_on(port) for port in wiring.ports}
    reports = (await site.bench.diagnostics()).devices
    state = {
        "devices": {str(x.name): {"problem": x.problem, **x.facts} for x in reports},
        "links": [asdict(each) for each in site.links.statuses()],
    }
    content = await run_in_threadpool(support_bundle, site.station, recordings, state)
    return as_file(content, f"support-{now():%Y%m%d-%H%M%S}.zip", _ZIP)

"""The routes that only the demo has: one-click accounts and the panel of hands."""

from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Body, Depends, Request, Response
from pydantic import BaseModel

from simulators import Cable
from station.cli._demo._hands import Feed, Hands
from station.model import QualitySettings, Role, User
from station.web import Anyone, Extension, require_presence, sign_in

ACCOUNTS = {role: User(name=role.value, role=role) for role in Role}
# Anyone may enter the demo with one click; this is for signing its lots.
PASSWORD = "demo-password"
MAKER = QualitySettings(organisation="Example Bearings", address="1 Example Road, Exampleton")
_DRIFT_MM = 0.005


class Panel(BaseModel):
    feed: Feed = Feed.AUTOMATIC
    guard_open: bool = False
    frame_unplugged: bool = False
    indicator_unplugged: bool = False
    drifted: bool = False


def panel(hands: Hands) -> Extension:
    router = APIRouter(prefix="/api/demo", dependencies=[Depends(require_presence)])
    simulator, state = hands.simulator, Panel()

    @router.post("/sessions")
    def enter(
        role: Annotated[Role, Body(embed=True)], request: Request, response: Response
    ) -> dict[str, str]:
        return {"token": sign_in(ACCOUNTS[role], request, response)}

    @router.get("/hands")
    def read(_: Anyone) -> Panel:
        return state

    @router.post("/hands")
    def change(_: Anyone, wanted: Panel) -> Panel:
        nonlocal state
        state, hands.choice = wanted, wanted.feed
        simulator.set_guard(not wanted.guard_open)
        simulator.set_cable(Cable.FRAME, not wanted.frame_unplugged)
        simulator.set_cable(Cable.INDICATOR, not wanted.indicator_unplugged)
        simulator.adjust(drift_mm=_DRIFT_MM if wanted.drifted else 0.0)
        return state

    @router.post("/answer")
    async def answer(_: Anyone) -> None:
        hands.answer()

    return Extension(router, Path(__file__).parent)

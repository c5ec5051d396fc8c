"""The routes that only the demo has: one-click accounts and the panel of hands."""

from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Body, Depends, Request, Response
from pydantic import BaseModel

from simulators import Cable, Fault
from station.bench import Bench
from station.cli._demo._hands import Feed, Hand, Hands
from station.model import QualitySettings, Role, User
from station.web import Anyone, Extension, require_presence, sign_in

ACCOUNTS = {role: User(name=role.value, role=role) for role in Role}
# Anyone may enter the demo with one click; this is for signing its lots.
PASSWORD, PIN = "demo-password", "1234"
# One for each shift.
OPERATORS = (ACCOUNTS[Role.OPERATOR].name, "operator-2", "operator-3")
MAKER = QualitySettings(organisation="Example Bearings", address="1 Example Road, Exampleton")
_DRIFT_MM = 0.005


class Panel(BaseModel):
    feed: Feed = Feed.AUTOMATIC
    guard_open: bool = False
    frame_unplugged: bool = False
    indicator_unplugged: bool = False
    drifted: bool = False
    hand: Hand = Hand.STEADY
    broken_cell: bool = False
    stuck_valve: bool = False
    welded_relay: bool = False
    leaking_cylinder: bool = False

    @property
    def faults(self) -> list[Fault]:
        return [fault for fault in Fault if getattr(self, fault.name.lower(), False)]


class Showing(BaseModel):
    """Which parts of the panel apply to this bench, and which outputs are on."""

    features: list[str]
    outputs: list[str]


def panel(hands: Hands, bench: Bench) -> Extension:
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
        if wanted.faults != state.faults:
            simulator.heal()
            for fault in wanted.faults:
                simulator.inject(fault)
        state, hands.choice, hands.hand = wanted, wanted.feed, wanted.hand
        simulator.set_guard(not wanted.guard_open)
        simulator.set_cable(Cable.FRAME, not wanted.frame_unplugged)
        simulator.set_cable(Cable.INDICATOR, not wanted.indicator_unplugged)
        simulator.adjust(drift_mm=_DRIFT_MM if wanted.drifted else 0.0)
        return state

    @router.get("/bench")
    def showing(_: Anyone) -> Showing:
        wiring = simulator.wiring
        features = [wiring.rig, "signals"] if wiring.signals else [wiring.rig]
        return Showing(features=features, outputs=sorted(simulator.truth().outputs))

    @router.get("/history")
    def history(_: Anyone) -> dict[str, bool]:
        return {"arriving": not bench.ours_alone.is_set()}

    @router.post("/bin")
    def drop(_: Anyone) -> None:
        simulator.pulse("bin_input")

    @router.post("/answer")
    async def answer(_: Anyone) -> None:
        hands.answer()

    return Extension(router, Path(__file__).parent)

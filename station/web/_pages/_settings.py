"""The settings, and the steps of a first start."""

from typing import NamedTuple

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from station.bench import still_holds
from station.model import Commissioned, FrameKind, Role, term
from station.settings import Texts, every_key, ports_of_this_pc, usual_devices
from station.store import Filter
from station.web._access._roles import Administrator
from station.web._api._settings import SECTIONS, WITH_NO_TEST, Page, needs_a_restart, settings
from station.web._presentation._render import render
from station.web._presentation._settings import PAGES, SettingsWords
from station.web._site import Reader, Site, TheSite

router = APIRouter()


class Step(NamedTuple):
    title: str
    about: str
    address: str
    picture: str
    is_done: bool


@router.get("/settings/{page}")
async def settings_page(
    user: Administrator,
    page: Page,
    request: Request,
    site: TheSite,
    language: Reader,
    rig: FrameKind | None = None,
) -> HTMLResponse:
    """With a `rig`, the form has the usual devices of such a rig in place of the frame's own."""
    view = await settings(user, page, site, language)
    content = view.content
    if rig and page == "devices":
        content = _as_a(rig, content)
    return render(
        request,
        "settings.html",
        user,
        page=page,
        pages=PAGES,
        keys=[every_key().member(name) for name in SECTIONS[page]],
        view=view,
        content=content,
        words=SettingsWords(language),
        restarts=needs_a_restart(page),
        can_try=page not in WITH_NO_TEST,
        ports=ports_of_this_pc() if page == "devices" else {},
    )


def _as_a(rig: FrameKind, stored: Texts) -> Texts:
    """What the rig has a use for stays as it is stored, such as a load cell's scale."""
    if "frame" in stored and stored["frame"].get("kind", FrameKind.CONTROLLER) == rig:
        return stored
    usual = usual_devices(rig)
    wanted = {*usual, "thermometer"} - {"frame"}
    return usual | {name: its for name, its in stored.items() if name in wanted}


@router.get("/start")
def start_page(user: Administrator, request: Request, site: TheSite) -> HTMLResponse:
    at_boot = site.station.folder / "autostart" / "steps.txt"
    return render(
        request,
        "start.html",
        user,
        steps=_steps(site),
        folder=site.station.folder,
        at_boot=at_boot.read_text("utf-8") if at_boot.is_file() else None,
        is_packaged=(site.station.folder.parent / "Start at boot.cmd").is_file(),
    )


def _steps(site: Site) -> list[Step]:
    store, wired = site.store, site.station.settings
    tests = store.journal.every(Commissioned, store.station)
    roles = {each.role for each in store.accounts.all() if each.active}
    steps = [
        Step(
            term("The rig and its devices"),
            term("Say what applies the load. Plug each device in, and see its reading."),
            "/settings/devices",
            "cable",
            bool(wired.frame or wired.indicators),
        ),
        Step(
            term("The acceptance test"),
            term("About ten minutes, with a scrap part. It asks before each movement."),
            "/commissioning/test",
            "block-load",
            bool(tests)
            and tests[-1][1].accepted
            and still_holds(store, site.station.wiring(), *tests[-1]),
        ),
        Step(
            term("People"),
            term("An operator measures. Somebody else, from QA, releases the lot."),
            "/setup/accounts",
            "scan",
            Role.OPERATOR in roles or Role.QA in roles,
        ),
        Step(
            term("The first drawing"),
            term("Four figures of a bush make its recipes."),
            "/setup/recipes" if "bushes" in site.quality.hidden_methods else "/setup/bush",
            "caliper",
            bool(site.catalogue.recipes()),
        ),
        Step(
            term("Its tooling"),
            term("Enter the block and the mandrel from their calibration certificate."),
            "/setup/tooling",
            "block-mandrel",
            bool(site.catalogue.tools()),
        ),
        Step(
            term("The first part"),
            term("Set the zero, and measure. Then keep a good part as the check standard."),
            "/bench",
            "block-bush",
            store.records.exceed(Filter(), 0),
        ),
    ]
    has_no_frame = wired.indicators and not wired.frame
    return [x for x in steps if not (has_no_frame and x.address == "/commissioning/test")]

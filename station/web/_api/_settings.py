"""station.toml, a page of it at a time."""

from collections.abc import Iterator
from typing import Any, Literal

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from station.language import Language
from station.model import ConflictError, say
from station.settings import (
    DEVICE_SECTIONS,
    WITHOUT_A_RESTART,
    Edit,
    Finding,
    SettingsFile,
    Station,
    each_whole_device,
    finding_of,
    ports_of_this_pc,
    require_sensible,
    try_database,
    try_folder,
    try_links,
    try_plant,
    try_printer,
)
from station.web._access._roles import Administrator, require_presence
from station.web._api._body import Body
from station.web._site import Reader, Site, TheSite

router = APIRouter(tags=["settings"], prefix="/settings")

Page = Literal[
    "company", "devices", "rules", "printer", "messages", "export", "backup", "plant", "mqtt", "pc"
]
SECTIONS: dict[Page, tuple[str, ...]] = {
    "company": ("quality",),
    "devices": DEVICE_SECTIONS,
    "rules": ("rules",),
    "printer": ("printer",),
    "messages": ("notify",),
    "export": ("export",),
    "backup": ("backup",),
    "plant": ("plant",),
    "mqtt": ("mqtt",),
    "pc": ("station", "web", "database", "log"),
}
WITH_NO_TEST = ("company", "rules")
# These decide what moves the frame, and who may.
_ONLY_AT_THE_BENCH = ("devices", "rules", "pc")

_Table = dict[str, str]


class PageOfSettings(Body):
    content: dict[str, str | dict[str, str | _Table]] = Field(
        description="The page's whole sections, each value as a text. An empty one is unset."
    )
    based_on: str | None = Field(default=None, description="The `digest` that it was read with.")


class SettingsView(BaseModel):
    content: dict[str, Any] = Field(description="A secret is only dots. Send those to keep it.")
    digest: str
    start: str = Field(description="Differs at each start of the station.")
    undone: str | None = Field(description="Why it could not start with what was last saved.")


class SavedSettings(BaseModel):
    changed: list[str]
    restarts: bool


class TrialFinding(BaseModel):
    ok: bool
    subject: str
    text: str


class Trial(BaseModel):
    findings: list[TrialFinding]
    ports: dict[str, str] = Field(default={}, description="This PC's, by their lasting names.")


def needs_a_restart(page: Page) -> bool:
    return not set(SECTIONS[page]) <= set(WITHOUT_A_RESTART)


@router.get("/{page}")
async def settings(_: Administrator, page: Page, site: TheSite, language: Reader) -> SettingsView:
    file = await run_in_threadpool(SettingsFile, site.station.file)
    start, undone = await site.bench.last_start()
    return SettingsView(
        content=file.texts(SECTIONS[page]),
        digest=file.digest(SECTIONS[page]),
        start=start,
        undone=language.say(undone) if undone else None,
    )


@router.post("/{page}")
async def save(
    user: Administrator, page: Page, given: PageOfSettings, request: Request, site: TheSite
) -> SavedSettings:
    """What the bench works by is refused while it has a job, and restarts the station."""
    edit = await _edit(page, given, request, site)
    if not edit.changes:
        return SavedSettings(changed=[], restarts=False)
    station = await run_in_threadpool(edit.station)
    await run_in_threadpool(require_sensible, edit, station, site.store)
    await site.bench.change_settings(edit, SECTIONS[page], user.name)
    if not needs_a_restart(page):
        site.take_up(site.station.with_those_of(station, SECTIONS[page]))
        await run_in_threadpool(site.resume_duties)
    changed = [key for key, _, _ in edit.changes]
    return SavedSettings(changed=changed, restarts=needs_a_restart(page))


@router.post("/{page}/try")
async def try_out(
    user: Administrator,
    page: Page,
    given: PageOfSettings,
    request: Request,
    site: TheSite,
    language: Reader,
) -> Trial:
    """Saves nothing, and moves nothing. The devices can be tried only while there is no job."""
    edit = await _edit(page, given, request, site)
    if page == "devices":
        station, lacking = await run_in_threadpool(each_whole_device, site.station, edit.content)
        examined = [finding_of(each) for each in await site.bench.examine(station)]
        # A frame that lacks a device says so itself, and that device's card says it better.
        told = [each for each in examined if each.subject != "frame" or station.has_a_controller]
        findings = [*lacking, *(told if lacking else examined)]
        ports = await run_in_threadpool(ports_of_this_pc)
        return Trial(findings=_viewed(findings, language), ports=ports)
    station = await run_in_threadpool(edit.station)
    await run_in_threadpool(require_sensible, edit, station, site.store)
    findings = await run_in_threadpool(list, _trials(page, station, site, user.name))
    if not findings:
        raise ConflictError(say("nothing_to_try", "There is nothing here to try."))
    return Trial(findings=_viewed(findings, language))


async def _edit(page: Page, given: PageOfSettings, request: Request, site: Site) -> Edit:
    if page in _ONLY_AT_THE_BENCH and not site.plant:
        await require_presence(request)
    file = await run_in_threadpool(SettingsFile, site.station.file)
    return await run_in_threadpool(file.edited, SECTIONS[page], given.content, given.based_on)


def _trials(page: Page, station: Station, site: Site, actor: str) -> Iterator[Finding]:
    match page:
        case "pc":
            yield from try_database(station)
        case "plant":
            yield from try_plant(station)
        case "printer":
            yield from try_printer(station)
        case "export" | "backup":
            yield from try_folder(station, page)
        case "messages" | "mqtt":
            yield from try_links(station, site.store, actor, SECTIONS[page][0])


def _viewed(findings: list[Finding], language: Language) -> list[TrialFinding]:
    return [TrialFinding(ok=x.ok, subject=x.subject, text=language.say(x.text)) for x in findings]

"""The acceptance test from a page. It moves the frame, so the bench's own process serves it."""

import asyncio
from typing import Self

from fastapi import APIRouter
from pydantic import BaseModel, Field

from station.bench import PageGuide, as_in_a_recipe, as_in_test_a
from station.language import Language
from station.model import ConflictError, InputError, Name, Number, say
from station.web._access._roles import Anyone, InspectorAtTheBench
from station.web._api._bench._commissioning import CheckView
from station.web._api._bench._view import LoadView
from station.web._api._body import Body, OptionalName
from station.web._presentation._scenes import scene_of_the_test
from station.web._site import Reader, TheBench

router = APIRouter(tags=["bench"])


class AcceptanceRequest(Body):
    load_n: Number | None = Field(default=None, description="With ISO 12307-1's band and speed.")
    recipe: OptionalName = Field(default=None, description="Or a recipe's load, band and speed.")
    indicator: Name = "main"


class AcceptanceAnswer(Body):
    question: str = Field(max_length=64)
    agreed: bool | None = None
    number: Number | None = None


class AskedView(BaseModel):
    id: str
    text: str
    wants_a_number: bool


class AcceptanceView(BaseModel):
    """`force_n` is given during a stroke. `accepted` is null until a report is stored."""

    running: bool = False
    told: list[str] = []
    question: AskedView | None = None
    scene: str = "block-load"
    force_n: float | None = None
    load: LoadView | None = None
    checks: list[CheckView] = []
    accepted: bool | None = None
    problem: str | None = None

    @classmethod
    def of(cls, guide: PageGuide, language: Language) -> Self:
        asked, result = guide.asked, guide.result
        force_n, guidance = guide.stroke or (None, None)
        view = cls(
            running=not guide.has_ended,
            told=list(map(language.say, guide.told)),
            scene=scene_of_the_test([*guide.told, *([asked.text] if asked else [])]),
            force_n=None if force_n is None else float(force_n),
            load=LoadView.of(guidance, language) if guidance else None,
            checks=[CheckView.of(x, language) for x in (result.checks if result else guide.checks)],
            accepted=result.accepted if result else None,
            problem=language.say(guide.problem) if guide.problem else None,
        )
        if asked:
            text = language.say(asked.text)
            view.question = AskedView(id=asked.id, text=text, wants_a_number=asked.wants_a_number)
        return view


@router.get("/bench/acceptance")
async def acceptance(_: Anyone, site: TheBench, language: Reader) -> AcceptanceView:
    """The test that is under way, or the last since the station started."""
    return AcceptanceView.of(site.acceptance, language) if site.acceptance else AcceptanceView()


@router.post("/bench/acceptance", status_code=204)
async def begin_acceptance(
    user: InspectorAtTheBench, given: AcceptanceRequest, site: TheBench
) -> None:
    """Refused while there is a job. It asks before each movement; `/bench/stop` ends it."""
    if given.recipe and given.load_n is None:
        step = await asyncio.to_thread(as_in_a_recipe, site.store, given.recipe, given.indicator)
    elif given.load_n is not None and not given.recipe:
        step = as_in_test_a(given.load_n, given.indicator)
    else:
        raise InputError(say("load_or_recipe", "Give either a load or a recipe."))
    guide = PageGuide(site.store, site.station.settings.rules, step, user.name)
    loan = await site.bench.lend_devices(guide.run)
    loan.add_done_callback(guide.end)
    site.acceptance = guide


@router.post("/bench/acceptance/answer", status_code=204)
async def answer_acceptance(
    _: InspectorAtTheBench, given: AcceptanceAnswer, site: TheBench
) -> None:
    """Give `agreed` or `number`, as the question wants. With neither, there is no number."""
    if site.acceptance is None:
        raise ConflictError(say("no_test", "No test is under way."))
    site.acceptance.answer(given.question, given.number if given.agreed is None else given.agreed)

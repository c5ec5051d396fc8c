"""The recipes, tooling, lots and studies that an operator can choose for a job."""

from typing import Annotated, Self

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from station.language import STUDIES, Language
from station.model import (
    DocumentKind,
    LotState,
    Name,
    NotFoundError,
    WorkOrder,
    unknown_document,
)
from station.quality import Listed, Offer, Tool, fitting, likely_jobs, ordered_jobs, scanned_job
from station.store import Lot
from station.web._access._roles import Anyone
from station.web._api._body import OptionalName
from station.web._site import PATIENCE_S, Reader, TheSite

router = APIRouter(prefix="/bench", tags=["bench"])
_MOST_RECIPES, _MOST_VALUES, _MOST_ORDERS = 24, 50, 100


class ToolChoice(BaseModel):
    id: str
    problem: str | None = Field(description="Why it cannot be used today.")


class RecipeChoice(BaseModel):
    id: str
    name: str | None
    drawing: str | None
    method: str
    tooling: list[ToolChoice] | None = Field(description="Null if the method needs none.")
    trace: list[str]
    needs_melt: bool
    needs_quantity: bool
    has_control_plan: bool
    characteristics: dict[str, str] = Field(description="The labels of those that have a value.")

    @classmethod
    def of(cls, listed: Listed, tools: list[Tool], language: Language) -> Self:
        setup = listed.setup
        fits = fitting(setup, tools).items()
        choices = [
            ToolChoice(id=name, problem=language.say(why) if why else None) for name, why in fits
        ]
        choices.sort(key=lambda choice: bool(choice.problem))
        measured = [limit for limit in setup.plan.limits if not limit.attribute]
        return cls(
            id=listed.id,
            name=listed.name,
            drawing=listed.drawing,
            method=language.text(setup.method.title),
            tooling=choices if setup.method.tooling else None,
            trace=list(setup.recipe.trace),
            needs_melt=setup.plan.traceable,
            needs_quantity=bool(setup.recipe.sampling or setup.recipe.control_plan),
            has_control_plan=setup.recipe.control_plan is not None,
            characteristics={limit.name: language.text(limit.label) for limit in measured},
        )


class LotChoice(BaseModel):
    name: str
    takes_parts: bool
    parts: int
    is_a_run: bool
    to_do: list[str] = Field(description="Recipes that it requires, and has not had in full.")

    @classmethod
    def of(cls, lot: Lot) -> Self:
        return cls(
            name=lot.name,
            takes_parts=lot.state is LotState.OPEN,
            parts=lot.summary.tally.parts,
            is_a_run=bool(lot.summary.runs),
            to_do=lot.summary.still_to_do,
        )


class JobOffer(BaseModel):
    recipe: RecipeChoice
    given: dict[str, str] = Field(description="Keys of POST /bench/job.")
    trace: dict[str, str]
    lot: LotChoice | None = Field(description="The one that `given` is from.")
    awaited: int

    @classmethod
    def of(cls, offer: Offer, tools: list[Tool], language: Language) -> Self:
        return cls(
            recipe=RecipeChoice.of(offer.recipe, tools, language),
            given=dict(offer.given),
            trace=dict(offer.trace),
            lot=LotChoice.of(offer.lot) if offer.lot else None,
            awaited=offer.awaited,
        )


class PlannedStudy(BaseModel):
    id: str
    title: str
    recipe: str
    name: str


class OrderChoice(WorkOrder):
    offer: JobOffer

    @classmethod
    def of(cls, offer: Offer, tools: list[Tool], language: Language) -> Self:
        order = {**offer.given, "recipe": offer.recipe.id, "trace": offer.trace}
        return cls.model_validate(order | {"offer": JobOffer.of(offer, tools, language)})


class Choices(BaseModel):
    orders: list[OrderChoice] = Field(description="Up to 100 open ones, the oldest first.")
    recent: list[JobOffer]
    studies: list[PlannedStudy]
    recipes: list[RecipeChoice]
    more: int = Field(description="How many more recipes match.")


@router.get("/choices")
def choices(_: Anyone, site: TheSite, language: Reader, q: OptionalName = None) -> Choices:
    """Recipes by words of their ID, name or drawing; with no `q`, recent jobs and studies too."""
    tools = site.catalogue.tools()
    found = [listed for listed in site.catalogue.find(q or "") if not listed.retired]
    studies = [] if q else site.store.studies.all(site.store.station)
    planned = [stored.study for stored in studies if not stored.ending]
    recent = [] if q else likely_jobs(site.store, site.catalogue)
    ordered = [x for x in ordered_jobs(site.store, site.catalogue) if _mentions(x, q or "")]
    return Choices(
        orders=[OrderChoice.of(offer, tools, language) for offer in ordered[:_MOST_ORDERS]],
        recent=[JobOffer.of(offer, tools, language) for offer in recent],
        studies=[
            PlannedStudy(
                id=study.id,
                title=language.text(STUDIES[study.kind]),
                recipe=study.job.recipe.id,
                name=study.job.lot,
            )
            for study in planned
        ],
        recipes=[RecipeChoice.of(each, tools, language) for each in found[:_MOST_RECIPES]],
        more=len(found[_MOST_RECIPES:]),
    )


@router.get("/recipe")
def recipe(
    _: Anyone, recipe: Name, site: TheSite, language: Reader, station: OptionalName = None
) -> RecipeChoice:
    listed = site.catalogue.recipes(station).get(recipe)
    if not listed:
        raise NotFoundError(unknown_document(DocumentKind.RECIPE, recipe))
    return RecipeChoice.of(listed, site.catalogue.tools(station), language)


@router.get("/trace-values")
def trace_values(_: Anyone, name: Name, site: TheSite) -> list[str]:
    """Those that a trace field, or `melt`, last had. Newest first."""
    site.store.evaluations.catch_up(wholly=False, patience_s=PATIENCE_S)
    return site.store.traces.values(name, _MOST_VALUES)


@router.get("/scan")
def scan(
    _: Anyone, code: Annotated[str, Query(max_length=2000)], site: TheSite, language: Reader
) -> JobOffer:
    """The job that a barcode names. Nothing is begun."""
    offer = scanned_job(site.store, site.catalogue, code.strip())
    return JobOffer.of(offer, site.catalogue.tools(), language)


@router.get("/lots")
def lots_like(_: Anyone, name: Name, site: TheSite) -> list[LotChoice]:
    """This bench's lots of that name, or of one that it may be a slip for: B104 for B-104."""
    return [LotChoice.of(site.store.evaluations.fresh(lot)) for lot in site.store.lots.alike(name)]


def _mentions(offer: Offer, words: str) -> bool:
    return any(words.casefold() in x.casefold() for x in (offer.recipe.id, *offer.given.values()))

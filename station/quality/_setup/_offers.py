"""The jobs that an operator is likely to want, and the one that a scanned label names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, unquote

from station.model import Job, JobChosen, LotDetails, LotState, NotFoundError, printable, say
from station.quality._overview._attention import MOST_LOTS
from station.quality._setup._catalogue import Catalogue
from station.quality._setup._listed import Listed, searchable
from station.store import Lot, Store

_LOOK_BACK, _MOST_RECENT = 400, 6
_KEYS = ("tooling", "lot", "melt", "quantity", "customer", "order")


@dataclass(frozen=True)
class Offer:
    """`given` has keys of `POST /bench/job`. With a `lot`, they are those of its last job."""

    recipe: Listed
    given: Mapping[str, str] = field(default_factory=dict)
    trace: Mapping[str, str] = field(default_factory=dict)
    lot: Lot | None = None

    @property
    def awaited(self) -> int:
        seen = self.lot.summary.of_recipe(self.recipe.id) if self.lot else None
        return seen.awaited if seen else 0


def likely_jobs(store: Store, catalogue: Catalogue) -> list[Offer]:
    """The last job of each of the last recipes; then any lot with parts that QA has sent back,
    or with a required test still to do."""
    recipes = catalogue.recipes()
    last: dict[str, Job] = {}
    for _, chosen in store.journal.newest(JobChosen, _LOOK_BACK):
        job = chosen.job
        if job and not job.study and not recipes[job.recipe.id].retired:
            last.setdefault(job.recipe.id, job)
    jobs = list(last.values())[:_MOST_RECENT]
    recent = [_of_job(recipes, job, store.lots.own(job.lot)) for job in jobs]
    lots = store.lots.page(MOST_LOTS, state=LotState.OPEN, station=store.station)
    wanted = []
    for lot in lots:
        if lot.summary.tally.awaited:
            wanted += [offer for offer in _of_lot(store, recipes, lot) if offer.awaited]
    wanted += [offer for lot in lots for offer in _to_do(recipes, lot)]
    shown = {(offer.recipe.id, offer.given["lot"]) for offer in recent}
    others = {(offer.recipe.id, offer.given["lot"]): offer for offer in wanted}
    return recent + [offer for key, offer in others.items() if key not in shown]


def ordered_jobs(store: Store, catalogue: Catalogue) -> list[Offer]:
    recipes, orders = catalogue.recipes(), store.orders.open()
    begun = {lot.name: lot for lot in store.lots.named([each.lot for each in orders])}
    return [
        Offer(recipes[x.recipe], _given(x.lot, x.details), x.trace, begun.get(x.lot))
        for x in orders
        if not recipes[x.recipe].retired
    ]


def _given(lot: str, details: LotDetails) -> dict[str, str]:
    return {"lot": lot} | {key: str(value) for key, value in details.given().items()}


def _to_do(recipes: Mapping[str, Listed], lot: Lot) -> Iterator[Offer]:
    for name in lot.summary.still_to_do:
        if name in recipes and not recipes[name].retired:
            yield Offer(recipes[name], _given(lot.name, lot.summary.particulars), lot=lot)


def scanned_job(store: Store, catalogue: Catalogue, code: str) -> Offer:
    """A lot's name, an order's number, a recipe's ID or drawing number, or keys like
    `recipe=R&lot=L&quantity=200`."""
    recipes = catalogue.recipes()
    keys = dict(parse_qsl(code))
    recipe = _named(recipes, keys["recipe"]) if "recipe" in keys else None
    if recipe:
        trace = {k.removeprefix("trace."): v for k, v in keys.items() if k.startswith("trace.")}
        return Offer(recipe, {key: keys[key] for key in _KEYS if key in keys}, trace)
    for text in map(printable, (code, unquote(code))):
        recipe = _named(recipes, text)
        if recipe:
            return Offer(recipe)
        lot = store.lots.own(text)
        if lot:
            begun = _of_lot(store, recipes, lot)
            unfinished = [offer for offer in begun if offer.recipe.id in lot.summary.still_to_do]
            offers = [*unfinished, *_to_do(recipes, lot), *begun]
            if offers:
                return offers[0]
        waiting = (each for each in ordered_jobs(store, catalogue) if not each.lot)
        ordered = [x for x in waiting if text in (x.given["lot"], x.given.get("order"))]
        if len(ordered) == 1:
            return ordered[0]
        if ordered:
            lots = ", ".join(each.given["lot"] for each in ordered[:_MOST_RECENT])
            raise NotFoundError(
                say("several_lots", "This order has several lots: {lots}. Tap one.", lots=lots)
            )
        name = lot.recipe if lot else text
        if name in recipes and recipes[name].retired:
            store.documents.require_in_use(name, None)
    raise NotFoundError(
        say(
            "unknown_label",
            "“{code}” names no lot, recipe or drawing in use here. Search for the part.",
            code=printable(code)[:64],
        )
    )


def _named(recipes: Mapping[str, Listed], text: str) -> Listed | None:
    """The one recipe with this ID or drawing number. A drawing with several tests names none."""
    in_use = [each for each in recipes.values() if not each.retired]
    wanted = searchable(text)
    for found in (
        [each for each in in_use if each.id == text],
        [each for each in in_use if each.keys[0] == wanted],
        [each for each in in_use if wanted and each.keys[1] == wanted],
    ):
        if len(found) == 1:
            return found[0]
    return None


def _of_lot(store: Store, recipes: Mapping[str, Listed], lot: Lot) -> list[Offer]:
    last: dict[str, Job] = {}
    for job in store.lots.jobs(lot):
        last.setdefault(job.recipe.id, job)
    return [_of_job(recipes, job, lot) for name, job in last.items() if not recipes[name].retired]


def _of_job(recipes: Mapping[str, Listed], job: Job, lot: Lot | None) -> Offer:
    """Offers the job again, with the lot's name and details as QA may have corrected them."""
    tooling = job.tooling.id if job.tooling else None
    job = lot.summary.current.applied_to(job) if lot else job
    known = {"tooling": tooling, "lot": job.lot, "melt": job.melt, **job.given()}
    if lot:
        known |= {**lot.summary.particulars.given(), "lot": lot.name}
    given = {key: str(value) for key, value in known.items() if value}
    return Offer(recipes[job.recipe.id], given, dict(job.trace), lot)

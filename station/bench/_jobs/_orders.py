"""Checks the details that a job gives for its lot against those that the lot already has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from station.bench._jobs._turns import require_its_turn
from station.language import LOT_DETAILS
from station.lots import Summary
from station.model import (
    ConflictError,
    DocumentKind,
    InputError,
    Job,
    LotDetails,
    LotState,
    NotFoundError,
    Purpose,
    Recipe,
    new_id,
    not_a_choice,
    printable,
    say,
)
from station.standards.iso2859 import Severity
from station.store import Lot, Store


@dataclass(frozen=True)
class Order:
    """What the operator asks for."""

    recipe: str
    tooling: str | None
    lot: str
    melt: str | None = None
    particulars: LotDetails = field(default_factory=LotDetails)
    trace: Mapping[str, str] = field(default_factory=dict)
    remounted: bool = False
    requires: Sequence[str] = ()
    purpose: Purpose = Purpose.FINAL


def labels_of(
    store: Store, order: Order, recipe: Recipe, active: Job | None = None
) -> dict[str, object]:
    """The job's keys, with those that the order leaves out taken from its lot.

    `active` is the bench's job, if the order asks for that one again.
    """
    known = store.lots.own(order.lot)
    lot = store.evaluations.fresh(known) if known else None
    summary = lot.summary if lot else Summary()
    if lot:
        _require_unchanged(lot, order.particulars)
    posted = None if lot else store.orders.of(order.lot)
    labels = (posted.details if posted else summary.particulars).given() | order.particulars.given()
    if posted and posted.recipe == order.recipe and not order.trace:
        order = replace(order, trace=posted.trace)
    if recipe.sampling and order.purpose is Purpose.FINAL and "quantity" not in labels:
        problem = say("quantity_needed", "Enter the lot's quantity: its sample depends on it.")
        raise InputError(problem)
    for name in (*recipe.requires, *order.requires):
        try:
            store.documents.newest(DocumentKind.RECIPE, name)
        except NotFoundError as error:
            raise error.at("requires") from None
    run = summary.run_of(recipe.id)
    return {
        **labels,
        "requires": tuple(dict.fromkeys((order.recipe, *order.requires))) if order.requires else (),
        "lot": order.lot,
        "corrections": len(summary.current.corrections),
        "melt": order.melt or (run.melt if run else None),
        "trace": _trace(store, order, recipe) or (run.trace if run else ()),
        "tightened": _is_tightened(store, recipe, summary),
        **_purpose(store, order, recipe, summary, active),
    }


def _purpose(
    store: Store, order: Order, recipe: Recipe, lot: Summary, active: Job | None
) -> dict[str, object]:
    """A check that is under way goes on. Each other job with such a purpose is a new one."""
    if order.purpose is Purpose.FINAL:
        return {}
    run = lot.run_of(recipe.id)
    if active and active.check and recipe.control_plan:
        so_far = run.last if run and run.last and run.last.id == active.check else None
        if so_far is None or so_far.measured < so_far.size:
            return {"purpose": order.purpose, "check": active.check}
    require_its_turn(recipe, order.purpose, run, joined=store.joined)
    return {"purpose": order.purpose, "check": new_id() if order.purpose.is_a_check else None}


def _require_unchanged(lot: Lot, given: LotDetails) -> None:
    """Refuse changed details after the first part: a smaller quantity would shrink the sample."""
    known, is_open = lot.summary.particulars.given(), lot.state is LotState.OPEN
    for key, value in given.given().items():
        if is_open and not (key in known and lot.summary.tally.parts):
            continue
        if known.get(key) != value:
            raise ConflictError(
                say(
                    "lot_differs",
                    "The lot {lot} exists already, with “{key}: {value}”. Check its name. If it is "
                    "that lot, leave this empty, or ask QA to correct it.",
                    lot=lot.name,
                    key=LOT_DETAILS[key],
                    value=known.get(key, "–"),
                )
            )


def _trace(store: Store, order: Order, recipe: Recipe) -> tuple[tuple[str, str], ...]:
    unknown = order.trace.keys() - recipe.trace
    if recipe.trace and unknown:
        raise InputError(not_a_choice(recipe.trace).at(f"trace.{printable(min(unknown))}"))
    return tuple(sorted((k, store.traces.spelling(k, typed)) for k, typed in order.trace.items()))


def _is_tightened(store: Store, recipe: Recipe, lot: Summary) -> bool:
    if not (recipe.sampling and recipe.sampling.aql):
        return False
    begun = lot.of_recipe(recipe.id)
    if begun and begun.sampling:
        return begun.tightened
    severity = store.evaluations.severity(recipe.id)
    if severity is Severity.STOPPED:
        raise ConflictError(
            say(
                "sampling_stopped",
                "Five lots of {recipe} were not accepted under tightened inspection. "
                "Ask QA to resume the sampling.",
                recipe=recipe.id,
            )
        )
    return severity is Severity.TIGHTENED

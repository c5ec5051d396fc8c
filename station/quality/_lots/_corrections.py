"""Corrections of a lot's name and details."""

from collections.abc import Mapping, Sequence

from station.language import LOT_DETAILS
from station.lots import Summary
from station.model import (
    ConflictError,
    DocumentKind,
    InputError,
    JobChosen,
    LotCorrected,
    LotDetails,
    LotState,
    TraceCorrection,
    not_a_choice,
    printable,
    say,
)
from station.quality._lots._states import require_unfinished
from station.store import LOT_CHANGED, Lot, Store


def correct_lot(
    store: Store,
    lot: Lot,
    name: str | None,
    particulars: LotDetails,
    reason: str,
    actor: str,
    seen: int | None = None,
    requires: Sequence[str] | None = None,
    trace: Sequence[TraceCorrection] = (),
) -> None:
    """Given another lot's name, the lot becomes part of that one. The active job follows it."""
    if seen is not None and lot.shaken > seen:
        raise ConflictError(LOT_CHANGED)
    summary = store.evaluations.fresh(lot).summary
    known = summary.particulars.given()
    if requires is not None and set(requires) == set(summary.required):
        requires = None
    for recipe in requires or ():
        store.documents.newest(DocumentKind.RECIPE, recipe, lot.station)
    changes = dict(particulars.given().items() - known.items())
    name = None if name == lot.name else name
    trace = [_checked(store, lot, summary.traces, each) for each in trace if each.new != each.old]
    if not (name or changes or trace) and requires is None:
        raise InputError(say("no_change", "This changes nothing."))
    require_unfinished(lot)
    other = _to_be_joined(store, lot, name) if name else None
    amended = [lot, other] if other else [lot]
    if other:
        _require_one_run(summary, store.evaluations.fresh(other))
        _require_alike(store, other, {k: v for k, v in known.items() if k not in changes})
    event = LotCorrected(
        station=lot.station,
        lot=lot.name,
        name=name,
        particulars=LotDetails.model_validate(changes),
        requires=None if requires is None else tuple(dict.fromkeys(requires)),
        trace=tuple(trace),
        reason=reason,
    )
    chosen = store.journal.latest(JobChosen)
    with store.lots.amending(*amended) as (writer, _):
        writer.append(event, actor)
        if name and chosen and chosen.job and chosen.job.lot == lot.name:
            writer.append(JobChosen(job=chosen.job.model_copy(update={"lot": name})), actor)


def trace_fields(store: Store, lot: Lot) -> list[str]:
    """Those that its jobs have filled in, and those that their recipes ask for."""
    versions = dict.fromkeys(job.recipe for job in store.lots.jobs(lot))
    recipes = (store.documents.used(DocumentKind.RECIPE, each, lot.station) for each in versions)
    asked = (name for recipe in recipes for name in recipe.content.get("trace", ()))
    return list(dict.fromkeys((*store.evaluations.fresh(lot).summary.traces, *asked)))


def _checked(
    store: Store, lot: Lot, known: Mapping[str, Sequence[str]], given: TraceCorrection
) -> TraceCorrection:
    """`old` may be left out if the field has only one value, or is empty in every job."""
    values = known.get(given.name, ())
    names = trace_fields(store, lot)
    if given.name not in names:
        raise InputError(not_a_choice(names).at(f"trace.{printable(given.name)}"))
    old = values[0] if given.old is None and len(values) == 1 else given.old
    if old not in values and (old or values):
        raise InputError(not_a_choice(values).at(f"trace.{given.name}.old"))
    return given.model_copy(update={"old": old})


def _to_be_joined(store: Store, lot: Lot, name: str) -> Lot | None:
    if lot.station != store.station:
        raise ConflictError(
            say("named_at_bench", "Correct the name at the bench {name}.", name=lot.station)
        )
    other = store.lots.own(name)
    if not other:
        return None
    # A bench cannot know what the plant has done with a lot that it has closed.
    joinable = [LotState.OPEN] if store.joined else [LotState.OPEN, LotState.CLOSED]
    if any(each.ever_released or each.state not in joinable for each in (lot, other)):
        raise ConflictError(
            say(
                "name_taken",
                "There is a lot {lot} already, and one of the two is finished or held. "
                "Use another name.",
                lot=name,
            )
        )
    return other


def _require_one_run(summary: Summary, other: Lot) -> None:
    """Once joined, the checks of one press would decide on the parts of the other."""
    ours, theirs = ({x.recipe for x in each.runs if x.checks} for each in (summary, other.summary))
    if ours & theirs:
        problem = say(
            "two_runs",
            "The lot {lot} has a run of its own. Two runs cannot be joined.",
            lot=other.name,
        )
        raise ConflictError(problem)


def _require_alike(store: Store, other: Lot, details: Mapping[str, int | str]) -> None:
    """Joining must not quietly give a lot another customer, order or quantity."""
    for key, value in store.evaluations.fresh(other).summary.particulars.given().items():
        if details.get(key, value) != value:
            raise ConflictError(
                say(
                    "lots_differ",
                    "The lot {lot} has “{key}: {value}”. To join it, state which value is right.",
                    lot=other.name,
                    key=LOT_DETAILS[key],
                    value=value,
                )
            )

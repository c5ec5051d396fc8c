"""The presses that run under a control plan: their first-offs, stops and counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from station.lots import Check, PressState, RunSummary
from station.model import (
    ConflictError,
    DeniedError,
    Disposition,
    FirstOffApproved,
    InputError,
    LotState,
    PressNoted,
    Role,
    User,
    say,
)
from station.quality._lots._states import Signature, require_unfinished
from station.store import LOT_CHANGED, Lot, Store

# After the overdue ones, those that wait for someone come first, and those that have ended last.
_ORDER = [
    *(PressState.HELD, PressState.NEEDS_APPROVAL, PressState.RUNNING),
    *(PressState.NEEDS_FIRST_OFF, PressState.STOPPED, PressState.FINISHED),
]


@dataclass(frozen=True)
class Press:
    """A run, as it stood at that `moment`."""

    lot: Lot
    run: RunSummary
    moment: datetime

    @property
    def is_overdue(self) -> bool:
        return self.run.is_overdue(self.moment)

    @property
    def minutes_left(self) -> int | None:
        """Negative once the check is overdue."""
        return round((self.run.due - self.moment).total_seconds() / 60) if self.run.due else None

    @property
    def needs_someone(self) -> bool:
        return self.is_overdue or self.run.state is PressState.HELD or bool(self.run.unapproved)

    @property
    def place(self) -> str:
        """What the jobs said of where the parts come from, such as the press and the coil."""
        return " · ".join(value for _, value in self.run.trace)


def presses(store: Store, station: str | None = None) -> list[Press]:
    """The runs in progress, by when their next check is due."""
    moment = store.clock()
    lots = map(store.evaluations.fresh, store.lots.running(station))
    found = [Press(lot, run, moment) for lot in lots for run in lot.summary.runs]
    return sorted(
        found, key=lambda x: (not x.is_overdue, _ORDER.index(x.run.state), x.run.due or moment)
    )


def approve_first_off(
    store: Store, lot: Lot, user: User, signature: Signature, seen: int | None = None
) -> None:
    """Approves each of the lot's good first-offs that waits."""
    if not user.may(Role.QA):
        raise DeniedError(say("wrong_role", "Only QA may do this."))
    signature()
    reviewed = store.evaluations.of(lot)
    lot, evaluation = reviewed.lot, reviewed.evaluation
    require_unfinished(lot)
    waiting = [check for run in evaluation.lot.runs for check in run.unapproved]
    if not waiting:
        raise ConflictError(
            say("no_first_off", "No first-off waits. One must be complete, with every piece good.")
        )
    if seen is not None and any(check.pieces[-1].first.number > seen for check in waiting):
        raise ConflictError(LOT_CHANGED)
    if any(user.name in check.operators for check in waiting):
        raise DeniedError(
            say("own_first_off", "You measured this first-off. Someone else must approve it.")
        )
    results = (piece.part.last.id for check in waiting for piece in check.pieces)
    unsure = (Disposition.IN_DOUBT, Disposition.AWAITED)
    if any(evaluation.dispositions[record] in unsure for record in results):
        raise ConflictError(
            say("first_off_in_doubt", "A piece of it is in doubt. Answer the lot's findings first.")
        )
    with store.lots.amending(lot) as (writer, _):
        for check in waiting:
            approved = FirstOffApproved(station=lot.station, lot=lot.name, check=check.id)
            writer.append(approved, user.name)
    store.evaluations.of(lot)


def note_press(
    store: Store,
    lot: Lot,
    actor: str,
    *,
    stopped: bool | None = None,
    count: int | None = None,
    check: str | None = None,
) -> None:
    """The `count` is the press's when the pieces of that `check` were taken, or of the last."""
    if lot.station != store.station:
        raise ConflictError(
            say("noted_at_bench", "This is entered at the bench {name}.", name=lot.station)
        )
    if stopped is None and count is None:
        raise InputError(say("no_change", "This changes nothing."))
    reviewed = store.evaluations.of(lot)
    runs, checks = reviewed.evaluation.lot.runs, reviewed.evaluation.lot.checks
    if reviewed.lot.state is not LotState.OPEN or not checks:
        raise ConflictError(say("no_run", "The lot {lot} has no run under way.", lot=lot.name))
    timed = PressState.NEEDS_APPROVAL, PressState.RUNNING, PressState.STOPPED
    if stopped and all(run.state not in timed for run in runs):
        raise ConflictError(say("not_running", "This press is not running, so no check is due."))
    check = None if count is None else _counted(checks, check or checks[-1].id, count)
    noted = PressNoted(station=lot.station, lot=lot.name, stopped=stopped, check=check, count=count)
    with store.lots.amending(reviewed.lot) as (writer, _):
        writer.append(noted, actor)
    store.evaluations.of(lot)


def _counted(checks: Sequence[Check], key: str, count: int) -> str:
    """Gives the key, if that check can have had the count."""
    keys = [check.id for check in checks]
    if key not in keys:
        raise InputError(say("unknown_check", "The lot has no such check.").at("check"))
    before = max((check.count or 0 for check in checks[: keys.index(key)]), default=0)
    if count < before:
        problem = say(
            "count_fell",
            "An earlier check had the count {count}. Count all the parts of this lot so far. If "
            "that count is wrong, correct it on the lot’s page.",
            count=before,
        )
        raise InputError(problem)
    return key

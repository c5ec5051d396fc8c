"""Writing a nonconformance report up, closing it, and counting the defects."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date

from station.model import (
    ConflictError,
    InputError,
    LotName,
    Nonconformance,
    Occasion,
    QualitySettings,
    User,
    not_a_choice,
    say,
    term,
)
from station.quality._lots._release import signer_of
from station.quality._lots._states import Signature, require_decided_here
from station.store import Lot, Store

_MOST_ATTACHMENTS, _MOST_NAMESAKES = 20, 200


def open_complaint(
    store: Store, lots: Sequence[Lot], actor: str, **facts: str | None
) -> Nonconformance:
    """`facts` are its description, and any customer with their reference."""
    require_decided_here(store)
    names = list(dict.fromkeys(LotName(station=lot.station, name=lot.name) for lot in lots))
    with store.journal.writing() as writer:
        return store.nonconformances.open(
            writer, actor, occasion=Occasion.COMPLAINT, opened_at=store.clock(), lots=names, **facts
        )


def write_up(
    store: Store,
    settings: QualitySettings,
    report: Nonconformance,
    given: Mapping[str, str | int | None],
    user: User,
    closing: Signature | None = None,
) -> Nonconformance:
    """With a signature for `closing` it, nothing changes unless it can be closed."""
    require_decided_here(store)
    changes: dict[str, object] = {k: v for k, v in given.items() if getattr(report, k) != v}
    if "code" in changes:
        if changes["code"] not in settings.defect_codes:
            raise InputError(not_a_choice(settings.defect_codes).at("code"))
        changes["defect"] = settings.defect_codes[str(changes["code"])]
    if closing:
        closing()
        _require_whole(report.model_copy(update=changes))
        changes |= {"closed_at": store.clock(), "closed_by": signer_of(store, user)}
    if not changes:
        return report
    with store.journal.writing() as writer:
        return store.nonconformances.change(writer, report, user.name, None, **changes)


def _require_whole(report: Nonconformance) -> None:
    if not (report.code and report.cause and report.action):
        raise ConflictError(
            say("report_unfinished", "Give the defect, its cause and the action before you close.")
        )


def attach_to(store: Store, number: str, name: str, data: bytes, actor: str) -> None:
    require_decided_here(store)
    if not data:
        raise InputError(say("empty_file", "This file is empty."))
    if len(store.nonconformances.get(number).attachments) >= _MOST_ATTACHMENTS:
        problem = say("too_many_files", "A report takes {most} files.", most=_MOST_ATTACHMENTS)
        raise InputError(problem)
    store.nonconformances.attach(number, name, data, actor)


def lots_of_report(store: Store, report: Nonconformance) -> list[Lot]:
    """The report's lots, even those that have been given another name since."""
    found = []
    for named in report.lots:
        lot = store.lots.own(named.name, named.station)
        if lot is None or not _is_on(report, store.evaluations.fresh(lot)):
            store.evaluations.catch_up(wholly=False)
            namesakes = store.lots.page(_MOST_NAMESAKES, station=named.station, words=named.name)
            lot = next((x for x in namesakes if named.name in x.summary.former_names), lot)
        if lot:
            found.append(store.evaluations.fresh(lot))
    return found


def reports_on(store: Store, lot: Lot) -> list[Nonconformance]:
    return [each for each in store.nonconformances.all() if _is_on(each, lot)]


def _is_on(report: Nonconformance, lot: Lot) -> bool:
    """A later lot may have taken a name that a correction had freed."""
    names = {LotName(station=lot.station, name=x) for x in (lot.name, *lot.summary.former_names)}
    was_there = lot.opened_at <= report.opened_at or bool(lot.summary.former_names)
    return was_there and not names.isdisjoint(report.lots)


def defects_between(
    reports: Sequence[Nonconformance], since: date | None, until: date | None
) -> Counter[str]:
    """How many of the reports that were opened in those days have each defect."""
    first, last = since or date.min, until or date.max
    within = (each for each in reports if first <= each.opened_at.astimezone().date() <= last)
    return Counter(each.defect or term("No code yet") for each in within)

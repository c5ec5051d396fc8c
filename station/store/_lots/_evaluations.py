"""Evaluates a lot from its history, and stores the result for lists and filters."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from time import monotonic, sleep

from sqlalchemy import ColumnElement, Connection, bindparam, case, literal_column, select

from station.lots import (
    LotEvaluation,
    Mark,
    Summary,
    current_of,
    evaluate_lot,
    exceptions_in,
    severity_after,
    stricter,
    traces_of,
)
from station.model import (
    CertificateIssued,
    Disposition,
    LotState,
    NotFoundError,
    SamplingResumed,
    SeveritySet,
    UnavailableError,
)
from station.standards.iso2859 import Severity
from station.store._journal._chain import Journal
from station.store._lots._lots import LOT_CHANGED, Lot, Lots, read_lot
from station.store._lots._rules_version import is_overtaken
from station.store._lots._traces import keep_traces, trace_rows, traces_kept
from station.store._projections._lot_rows import Stale
from station.store._queries._histories import NOW, history_of
from station.store._queries._yields import keep_time_buckets, time_buckets_kept
from station.store._sql._tables import dispositions, lots
from station.totals import TimeBucket, time_buckets_of

_log = logging.getLogger(__name__)
# Rows in one transaction, and the pause after it in which the bench can store a cycle.
_BATCH, WRITE_PAUSE_S = 2000, 0.03
_LOOK_BACK = 200
_IS_STALE = lots.c.stale > literal_column("0")
# One row at a time: with a list, SQLite's driver would cache a large statement for each length.
_FORGET = dispositions.delete().where(dispositions.c.record == bindparam("its_record"))


@dataclass(frozen=True)
class EvaluatedLot:
    """A lot and its evaluation, at one moment."""

    lot: Lot
    evaluation: LotEvaluation


class Evaluations:
    def __init__(self, log: Journal, all_lots: Lots) -> None:
        self._journal, self._database, self._lots = log, log.database, all_lots

    def of(self, lot: Lot) -> EvaluatedLot:
        """Evaluate the lot from its history, and store the result if the stored one is stale."""
        with self._database.snapshot() as connection:
            current = read_lot(connection, lot.number)
            if not current:
                raise NotFoundError(LOT_CHANGED)
            history = history_of(connection, current.number, current.name, current.station, NOW)
        evaluation = evaluate_lot(history, current.state)
        if current.stale:
            summary = Summary.of(evaluation, current.state)
            self._keep(current, summary, evaluation)
            current = replace(current, kept=summary.model_dump_json(), stale=Stale.NO)
        return EvaluatedLot(current, evaluation)

    def before(self, lot: Lot, entry: int) -> LotEvaluation:
        """Evaluate the lot as it was just before that entry."""
        with self._database.snapshot() as connection:
            history = history_of(connection, lot.number, lot.name, lot.station, entry)
        return evaluate_lot(history)

    def fresh(self, lot: Lot) -> Lot:
        """Give the lot with a summary that is up to date."""
        return self.of(lot).lot if lot.stale else lot

    def catch_up(
        self, name: str | None = None, *, wholly: bool = True, patience_s: float = float("inf")
    ) -> int:
        """Bring the lots of that name up to date, or all. Gives how many are left.

        Unless `wholly`, open lots that have only gained passes are skipped.
        """
        wanted: list[ColumnElement[bool]] = [_IS_STALE]
        if name:
            wanted.append(lots.c.name == name)
        if not wholly:
            wanted.append((lots.c.stale == Stale.YES.value) | (lots.c.state != LotState.OPEN.value))
        numbers = sorted(self._database.values(select(lots.c.first).where(*wanted)), reverse=True)
        deadline = monotonic() + patience_s
        done = 0
        for number in numbers:
            found = self._lots.where(lots.c.first == number)
            if not found or self._refreshed(found[0]):
                done += 1
            if monotonic() > deadline:
                break
        return len(numbers) - done

    def severity(self, recipe: str) -> Severity:
        """How strictly this station's next lot of the recipe is sampled.

        Under a plant it is what the plant set, or stricter if the bench's later lots call for it.
        """
        entries = self._journal.every(SamplingResumed)
        resumptions = [entry.number for entry, event in entries if event.recipe == recipe]
        resumed = max(resumptions, default=0)
        began, setting = self.severity_set(recipe)
        earlier = map(self.fresh, self._lots.of_recipe(recipe, max(resumed, began), _LOOK_BACK))
        results = ((lot.state, lot.summary) for lot in earlier)
        return stricter(setting.severity, severity_after(recipe, results, resumed=resumed > began))

    def severity_set(self, recipe: str) -> tuple[int, SeveritySet]:
        """The number and event of the entry with which the plant last set the severity."""
        for entry, event in reversed(self._journal.every(SeveritySet)):
            if event.recipe == recipe and (self._journal.joined or not event.origin):
                return entry.number, event
        return 0, SeveritySet(recipe=recipe, severity=Severity.NORMAL)

    def differences(self, lot: Lot) -> Iterator[str]:
        """Name each part of the stored evaluation that differs from what the history gives."""
        with self._database.snapshot() as connection:
            current = read_lot(connection, lot.number)
            if not current or current.stale:
                return
            kept = _kept(connection, lot.number)
            sums = time_buckets_kept(connection, lot.number)
            traces = traces_kept(connection, lot.number)
            query = select(lots.c.findings, lots.c.current).where(lots.c.first == lot.number)
            count, details = connection.execute(query).one()
            history = history_of(connection, current.number, current.name, current.station, NOW)
        evaluation = evaluate_lot(history, current.state)
        summary = Summary.of(evaluation, current.state)
        if (_gist(current.summary), count) != (_gist(summary), len(summary.findings)):
            yield "counts or findings"
        if kept != exceptions_in(evaluation, current.state):
            yield "dispositions"
        if sums != _time_buckets(current, evaluation):
            yield "sums of first results"
        if traces != trace_rows(traces_of(history)) or details != _details(evaluation):
            yield "details or trace values"

    def _refreshed(self, lot: Lot) -> bool:
        try:
            self.fresh(lot)
        except UnavailableError:
            raise
        except Exception:  # One damaged lot must not hide the others from QA.
            _log.exception("The lot %s cannot be evaluated", lot.name)
            return False
        return True

    def _keep(self, lot: Lot, summary: Summary, evaluation: LotEvaluation) -> None:
        wanted = exceptions_in(evaluation, lot.state)
        time_buckets = _time_buckets(lot, evaluation)
        traces = trace_rows(traces_of(evaluation.lot.history))
        with self._database.reading() as connection:
            kept = _kept(connection, lot.number)
        changed = [key for key in kept.keys() | wanted.keys() if kept.get(key) != wanted.get(key)]
        starts = range(0, len(changed) or 1, _BATCH)
        for start in starts:
            last = start == starts[-1]
            with self._database.writing() as connection:
                columns = _columns(lot, summary, evaluation) if last else None
                if is_overtaken(connection) or not _mark(connection, lot, columns):
                    return  # Whoever looks next finds it stale.
                _write(connection, lot.number, changed[start : start + _BATCH], wanted)
                if last:
                    keep_time_buckets(connection, lot.number, time_buckets)
                    keep_traces(connection, lot.number, traces)
            if not last:
                sleep(WRITE_PAUSE_S)


def _time_buckets(lot: Lot, evaluation: LotEvaluation) -> set[TimeBucket]:
    return set() if lot.state is LotState.CANCELLED else set(time_buckets_of(evaluation.lot))


def _details(evaluation: LotEvaluation) -> str | None:
    current = current_of(evaluation.lot.history)
    return (
        current.model_dump_json(exclude_defaults=True)
        if current.given() or current.corrections
        else None
    )


def _columns(lot: Lot, summary: Summary, evaluation: LotEvaluation) -> dict[str, object]:
    # If cycles were added during the evaluation, the lot stays at least slightly stale.
    since = case((lots.c.stale == Stale.NO.value, Stale.SLIGHTLY.value), else_=lots.c.stale)
    issued = [entry.event for entry in evaluation.lot.history.of(CertificateIssued)]
    numbers = [each.number for each in issued]
    names = [lot.name, *summary.former_names]
    for buyer in (summary.particulars, *(each.delivery for each in issued)):
        names += [buyer.customer or "", buyer.order or ""] if buyer else []
    names += [value for values in summary.traces.values() for value in values]
    return {
        "stale": case((lots.c.changed == lot.changed, Stale.NO.value), else_=since),
        "summary": summary.model_dump_json(exclude_defaults=True),
        "findings": len(summary.findings),
        "words": "\n".join(name for name in names if name).casefold(),
        "current": _details(evaluation),
        "certificates": "\n".join(numbers).casefold() or None,
    }


def _mark(connection: Connection, lot: Lot, columns: dict[str, object] | None) -> bool:
    """Update and lock the lot's row. False if anything but cycles has changed it since the read."""
    same = lots.update().where(lots.c.first == lot.number, lots.c.shaken == lot.shaken)
    return bool(connection.execute(same.values(columns or {"stale": Stale.YES.value})).rowcount)


def _kept(connection: Connection, lot: int) -> dict[int, Mark]:
    rows = connection.execute(select(dispositions).where(dispositions.c.lot == lot))
    return {
        row.record: Mark(row.fate and Disposition(row.fate), row.pending, row.suspect, row.first)
        for row in rows
    }


def _write(
    connection: Connection, lot: int, records: Sequence[int], wanted: Mapping[int, Mark]
) -> None:
    if records:
        connection.execute(_FORGET, [{"its_record": key} for key in records])
    rows = [_row(key, lot, wanted[key]) for key in records if key in wanted]
    if rows:
        connection.execute(dispositions.insert(), rows)


def _row(record: int, lot: int, mark: Mark) -> dict[str, object]:
    flags = {"pending": mark.pending, "suspect": mark.suspect, "first": mark.first}
    return {"record": record, "lot": lot, "fate": mark.disposition, **flags}


def _gist(summary: Summary) -> object:
    """The summary without the findings' wording, which a later release may improve."""
    return summary.model_dump(exclude={"findings": {"__all__": {"message"}}})

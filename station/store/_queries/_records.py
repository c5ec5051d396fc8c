"""Finding records. A cycle is no record until it has finished."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from sqlalchemy import Row, Select, func, select

from station.lots import Current, Graded, graded, identity, usual_disposition
from station.model import (
    Decision,
    Disposition,
    Evidence,
    Finished,
    Job,
    Kind,
    LotState,
    NotFoundError,
    Outcome,
    Record,
    Started,
    printable,
    say,
)
from station.store._journal._entry import Entry, unpack
from station.store._projections._cycle_rows import has_failed
from station.store._queries._filter import Filter
from station.store._queries._histories import mentions_of
from station.store._sql._database import Database
from station.store._sql._file import as_stored
from station.store._sql._tables import dispositions, journal, lots, records

LATER = [records.c[name] for name in ("lot", "suspect", "decision", "attempt", "counts")]
_start, _finish = journal.alias("start"), journal.alias("finish")
RECORDS: Select[Any] = (
    select(
        records.c.number,
        *LATER,
        lots.c.state,
        lots.c.current,
        *(dispositions.c[name].label(f"kept_{name}") for name in ("fate", "pending", "suspect")),
        dispositions.c.first.label("kept_first"),
        _start.c.body.label("started"),
        _finish.c.body.label("finished"),
    )
    .join_from(records, _start, _start.c.number == records.c.number)
    .join(_finish, _finish.c.number == records.c.finish)
    .outerjoin(dispositions, dispositions.c.record == records.c.number)
    .outerjoin(lots, (lots.c.name == records.c.lot) & (lots.c.station == records.c.station))
)
_BATCH = 500
_MOST_CHOICES = 200
MOST_TOTALLED = 10_000
SortedBy = Literal["number", "lot", "recipe", "part", "value", "outcome", "operator"]


@as_stored("a record")
def record_of(row: Row[Any]) -> Record:
    ending, cycle = unpack(Finished, row.finished), unpack(Started, row.started).cycle
    verdict = ending.verdict
    is_evaluated = row.kept_pending is not None
    state = LotState(row.state or LotState.OPEN)
    usual = usual_disposition(verdict.outcome, state, counts=row.counts)
    is_first = row.attempt == 1 and row.decision != Decision.VOID
    is_first = row.kept_first if is_evaluated else is_first
    is_a_result = cycle.kind is Kind.PART and verdict.outcome.judged
    if ending.serial:
        cycle = cycle.renumbered(ending.serial)
    if row.current:
        cycle = cycle.model_copy(update={"job": _as_it_is_now(cycle.job, row.current)})
    return Record(
        number=row.number,
        cycle=cycle,
        verdict=verdict,
        lot=row.lot,
        suspect=row.suspect or bool(row.kept_suspect),
        decision=row.decision,
        attempt=row.attempt,
        counts=row.counts,
        disposition=row.kept_fate if is_evaluated else usual,
        pending=bool(row.kept_pending),
        lot_in_progress=state is LotState.OPEN,
        first=bool(is_a_result and is_first and state is not LotState.CANCELLED),
    )


@lru_cache(maxsize=64)
def _as_it_is_now(job: Job, current: str) -> Job:
    return Current.model_validate_json(current).applied_to(job)


@dataclass(frozen=True)
class Page:
    items: list[Record]
    next: int | None


class Totals(NamedTuple):
    """Totals of the newest `MOST_TOTALLED` records that match. `more` says that there are older.

    The values are given only where all are of one recipe.
    """

    outcomes: Counter[Outcome]
    more: bool
    least: float | None = None
    mean: float | None = None
    greatest: float | None = None


class Records:
    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, record_id: str) -> Record:
        return record_of(self._one(RECORDS, record_id))

    def evidence(self, record_id: str) -> Evidence:
        query = select(journal).join_from(records, journal, records.c.finish == journal.c.number)
        return Entry.of(self._one(query, record_id)).attached()

    def history(self, record_id: str) -> list[Entry]:
        """The later entries that speak of a record, oldest first."""
        return [Entry.of(row) for row in self._database.rows(mentions_of(record_id))]

    def several(self, ids: Sequence[str]) -> list[Record]:
        """The records with these ids, oldest first. Unknown ids are left out."""
        query = RECORDS.where(records.c.id.in_(list(map(printable, ids))))
        return list(map(record_of, self._database.rows(query.order_by(records.c.number))))

    def page(self, wanted: Filter, limit: int = 50, before: int | None = None) -> Page:
        """Newest first; `next` is the `before` of the following page."""
        query = RECORDS.where(*wanted.clauses()).order_by(records.c.number.desc())
        if before is not None:
            query = query.where(records.c.number < before)
        rows = self._database.rows(query.limit(limit + 1))
        items = [record_of(row) for row in rows[:limit]]
        return Page(items, items[-1].number if len(rows) > limit else None)

    def sorted(
        self, wanted: Filter, by: SortedBy, limit: int, skip: int, *, descending: bool
    ) -> list[Record]:
        """One page of the records that `totals` counts, in the order of that column."""
        newest = _newest(wanted, *{"number", by}).subquery()
        key = (newest.c[by].desc() if descending else newest.c[by].asc()).nulls_last()
        query = select(newest.c.number).order_by(key, newest.c.number.desc())
        numbers = self._database.values(query.offset(skip).limit(limit))
        rows = self._database.rows(RECORDS.where(records.c.number.in_(numbers)))
        found = {row.number: row for row in rows}
        return [record_of(found[number]) for number in numbers]

    def totals(self, wanted: Filter) -> Totals:
        newest = _newest(wanted, "outcome", "recipe", "value").subquery()
        figures = (sql(newest.c.value) for sql in (func.min, func.sum, func.max, func.count))
        query = select(newest.c.outcome, newest.c.recipe, func.count(), *figures)
        rows = self._database.rows(query.group_by(newest.c.outcome, newest.c.recipe))
        outcomes: Counter[Outcome] = Counter()
        for outcome, _, count, *_ in rows:
            outcomes[Outcome(outcome)] += count
        more = outcomes.total() == MOST_TOTALLED and self.exceed(wanted, MOST_TOTALLED)
        valued = [row[3:] for row in rows if row[-1]]  # The figures of groups that have a value.
        if not valued or len({row.recipe for row in rows}) > 1:
            return Totals(outcomes, more)
        least, sums, greatest, counts = zip(*valued, strict=True)
        return Totals(outcomes, more, min(least), sum(sums) / sum(counts), max(greatest))

    def grades(self, wanted: Filter) -> tuple[Graded, ...]:
        query = select(records.c.grade, func.count()).where(*wanted.clauses())
        query = query.where(records.c.grade.is_not(None)).group_by(records.c.grade)
        return graded({row[0]: row[1] for row in self._database.rows(query)})

    def set_apart(self, wanted: Filter) -> tuple[int, int]:
        """How many of a job's passes came after a fail, and how many others are in doubt."""
        ours = replace(wanted, outcome=Outcome.PASS, counts=True)
        doubted = (dispositions.c.fate == Disposition.IN_DOUBT.value).label("doubted")
        query = select(records, doubted).outerjoin(
            dispositions, dispositions.c.record == records.c.number
        )
        query = query.where(*ours.clauses())
        with self._database.reading() as connection:
            retests = connection.execute(query.where(records.c.attempt > 1)).all()
            overturned = [row for row in retests if has_failed(connection, row._mapping)]
            count = query.with_only_columns(func.count()).where(doubted)
            in_doubt = connection.execute(count).scalar_one()
        return len(overturned), in_doubt - sum(bool(row.doubted) for row in overturned)

    def with_serial(self, beginning: str, most: int) -> list[Record]:
        """The records with this serial number, newest first; then those that begin with it."""
        part = identity(beginning)
        # The range is for the index; its end suits byte order and a language's order alike.
        begins = (records.c.part > part) & (records.c.part < f"{part}\U00020000")
        exact = RECORDS.where(records.c.part == part).order_by(records.c.number.desc())
        longer = RECORDS.where(begins, records.c.part.startswith(part, autoescape=True))
        rows = self._database.rows(exact.limit(most))
        rows += self._database.rows(longer.order_by(records.c.part).limit(most - len(rows)))
        return list(map(record_of, rows))

    def stream(self, wanted: Filter) -> Iterator[Record]:
        """Oldest first, a batch at a time, holding no transaction open between batches."""
        query = RECORDS.where(*wanted.clauses()).order_by(records.c.number).limit(_BATCH)
        last = 0
        while rows := self._database.rows(query.where(records.c.number > last)):
            yield from map(record_of, rows)
            last = rows[-1].number

    def counts(self, wanted: Filter, before: int | None = None) -> Counter[Outcome]:
        query = select(records.c.outcome, func.count()).where(*wanted.clauses())
        if before is not None:
            query = query.where(records.c.number < before)
        rows = self._database.rows(query.group_by(records.c.outcome))
        return Counter({Outcome(outcome): count for outcome, count in rows if outcome})

    def strokes(self, wanted: Filter) -> int:
        return (
            self._database.scalar(select(func.sum(records.c.strokes)).where(*wanted.clauses())) or 0
        )

    def exceed(self, wanted: Filter, count: int) -> bool:
        query = select(records.c.number).where(*wanted.clauses()).offset(count).limit(1)
        return self._database.scalar(query) is not None

    def recipes(self, wanted: Filter) -> list[str]:
        return self._database.values(select(records.c.recipe).where(*wanted.clauses()).distinct())

    def choices(self, column: Literal["recipe", "operator", "lot"]) -> list[str]:
        """The values that a filter can take. Each is one look-up in the column's index."""
        names: list[str] = []
        query = select(func.max(records.c[column]))
        with self._database.reading() as connection:
            while len(names) < _MOST_CHOICES:
                below = query.where(records.c[column] < names[-1]) if names else query
                name = connection.scalar(below)
                if name is None:
                    break
                names.append(name)
        return names[::-1]

    def _one(self, query: Select[Any], record_id: str) -> Row[Any]:
        record_id = printable(record_id)[:64]
        rows = self._database.rows(query.where(records.c.id == record_id))
        if rows:
            return rows[0]
        raise NotFoundError(say("unknown_record", "There is no record {id}.", id=record_id))


def _newest(wanted: Filter, *columns: str) -> Select[Any]:
    query = select(*(records.c[name] for name in columns))
    query = query.where(*wanted.clauses(), records.c.finish.is_not(None))
    return query.order_by(records.c.number.desc()).limit(MOST_TOTALLED)

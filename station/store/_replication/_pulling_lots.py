"""How a following bench enters what the plant has decided about its lots."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from time import sleep

from sqlalchemy import Connection, select

from station.lots import leading_to
from station.model import (
    AlarmAnswered,
    Decided,
    Event,
    FindingAnswered,
    LotChanged,
    LotCorrected,
    LotState,
)
from station.store._journal._chain import Journal
from station.store._journal._entry import Entry
from station.store._lots._evaluations import WRITE_PAUSE_S
from station.store._projections._lot_rows import lot_row
from station.store._replication._forwarding import Forwarding
from station.store._replication._publishing import Bookmark, LotEntry, LotNews
from station.store._replication._pulling import actor_of
from station.store._sql._tables import WITHOUT_EVIDENCE, alarms, journal, records, taken

_AT_A_TIME = 20
_CURSORS = ("decisions", "decisions check")


class PullingLots:
    def __init__(self, log: Journal, forwarding: Forwarding) -> None:
        self._journal, self._forwarding, self._station = log, forwarding, log.station

    def bookmark(self) -> Bookmark:
        return Bookmark(*map(self._forwarding.cursor, _CURSORS))

    def enter(self, news: LotNews) -> bool:
        """False while the bench has closed or corrected a lot that the plant has yet to hear of."""
        with self._journal.database.snapshot() as connection:
            copies = list(self._copies(connection, news.words))
        for start in range(0, len(copies) or 1, _AT_A_TIME):
            sleep(WRITE_PAUSE_S if start else 0)
            with self._journal.writing() as writer:
                if self._has_news_of_its_own(writer.connection, news.seq):
                    return False
                for event in copies[start : start + _AT_A_TIME]:
                    writer.append(event, actor_of(event))
        for name, value in zip(_CURSORS, news.bookmark, strict=True):
            self._forwarding.move_cursor(name, value)
        return True

    def _copies(self, connection: Connection, words: Sequence[LotEntry]) -> Iterator[Event]:
        # A decision on parts of several lots comes once for each.
        distinct = {word.entry.hash: word for word in words}.values()
        new = [word for word in distinct if not self._is_pulled(connection, word.entry)]
        overtaken = self._overtaken(connection, new)
        for word in (each for each in new if each.entry.number not in overtaken):
            match event := word.entry.handed_down():
                case Decided():
                    yield event.model_copy(update={"records": _known(connection, event.records)})
                case LotChanged():
                    # What was released is the plant's to prove, from its own history.
                    yield event.model_copy(update={"lot": word.lot, "release": None})
                case _:
                    yield event.model_copy(update={"lot": word.lot})
                    yield from _ending_its_alarm(connection, event)

    def _overtaken(self, connection: Connection, words: Sequence[LotEntry]) -> set[int]:
        changes = defaultdict(list)
        for word in words:
            if isinstance(event := word.entry.event, LotChanged):
                changes[word.lot, word.state].append((word.entry.number, event.state))
        left_out = set()
        for (lot, goal), its in changes.items():
            row = lot_row(connection, self._station, lot)
            kept = leading_to(goal, LotState(row.state), [x for _, x in its]) if row else ()
            left_out |= {number for place, (number, _) in enumerate(its) if place not in kept}
        return left_out

    def _is_pulled(self, connection: Connection, entry: Entry) -> bool:
        copy = (taken.c.source == entry.hash.hex(), taken.c.station + "" == self._station)
        return connection.scalar(select(taken.c.entry).where(*copy).limit(1)) is not None

    def _has_news_of_its_own(self, connection: Connection, seq: int) -> bool:
        unsent = WITHOUT_EVIDENCE.where(
            journal.c.station == self._station,
            journal.c.seq > seq,
            (journal.c.kind + "").in_((LotChanged.kind, LotCorrected.kind)),
        )
        return any(not Entry.of(row).event.origin for row in connection.execute(unsent).all())


def _known(connection: Connection, ids: Sequence[str]) -> tuple[str, ...]:
    ours = set(connection.scalars(select(records.c.id).where(records.c.id.in_(ids))))
    return tuple(each for each in ids if each in ours)


def _ending_its_alarm(connection: Connection, event: Event) -> Iterator[Event]:
    """Or the operator would go on being asked what QA has answered."""
    if isinstance(event, FindingAnswered):
        alarm = event.finding.partition(":")[2]
        if connection.scalar(
            select(alarms.c.entry).where(alarms.c.answer.is_(None), alarms.c.id == alarm)
        ):
            yield AlarmAnswered(alarm=alarm, cause=event.reason, action="–", origin=event.origin)

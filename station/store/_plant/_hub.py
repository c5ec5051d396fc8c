"""The plant's end: takes a bench's report, and replies with what that bench lacks."""

from station.model import ConflictError, say
from station.store._journal._chain import Journal
from station.store._journal._forwarding import Forwarding
from station.store._plant._admission import admit
from station.store._plant._benches import Benches
from station.store._plant._handout import Handout
from station.store._plant._taking_back import take_back
from station.store._plant._wire import BenchReport, Bookmark, PlantReply


class Hub:
    """It remembers nothing between two reports, so either end may restart or be restored."""

    def __init__(self, log: Journal, benches: Benches) -> None:
        self._journal, self._benches = log, benches

    def reply(self, bench: str, report: BenchReport) -> PlantReply:
        if report.station != bench:
            problem = say(
                "other_bench",
                "This token is for {bench}, but the journal is that of {name}. Add the bench "
                "under that name.",
                bench=bench,
                name=report.station,
            )
            raise ConflictError(problem)
        copy = self._copy_of(bench)
        head = copy.head()
        if report.has_parted:
            self._benches.note_conflict(bench)
        if report.after != head:
            return PlantReply(head=head)
        keys = self._benches.hear(report)
        if report.entries:
            admit(copy, report.entries, keys)
            head = copy.head()
        if head.seq < report.length:
            # What the bench lacks can be told only from its whole journal.
            return PlantReply(head=head)
        now = Bookmark(plant=Forwarding(self._journal).head(), bench=head)
        if report.mark == now:
            return PlantReply(head=head, mark=now)
        mark = report.mark
        if mark and not self._journal.holds(str(mark.plant)):
            mark = None  # The plant was restored since, so everything must be compared again.
        take_back(self._journal, bench, mark)
        with self._journal.database.snapshot() as connection:
            handout = Handout(connection, self._journal.station, bench, keys.seal_key, mark)
            entries, accounts = handout.entries(report.unreadable), handout.accounts()
        return PlantReply(
            head=head, entries=entries, accounts=accounts, mark=None if entries else now
        )

    def own_entries(self, bench: str, after: int) -> PlantReply:
        """For a bench that is being restored."""
        copy = self._copy_of(bench)
        return PlantReply(head=copy.head(), entries=copy.batch_after(after))

    def _copy_of(self, bench: str) -> Forwarding:
        return Forwarding(Journal(self._journal.database, bench, self._journal.clock))

"""Which measurements were of one part, and what was decided about it."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from station.lots._history import AuditEvent, History, Measurement
from station.lots._serials import identity
from station.model import Decided, Decision, Disposition, Flag

OVERLOAD = ("peak_load", "frame_overload")
EXCUSING = (Decision.VOID, Decision.CONCESSION)
_DECIDED_DISPOSITIONS = {
    Decision.CONCESSION: Disposition.CONCEDED,
    Decision.REJECT: Disposition.REJECTED,
    Decision.REMEASURE: Disposition.AWAITED,
    Decision.VOID: Disposition.VOIDED,
}
_BY_VERDICT: dict[str | None, Disposition] = {
    "pass": Disposition.ACCEPTED,
    "fail": Disposition.REJECTED,
}

# The last decision on each record.
Rulings = Mapping[str, AuditEvent[Decided]]


class Part(NamedTuple):
    """`last` is its final result. `disposition` is what it would be if there were no findings."""

    recipe: str
    attempts: Sequence[Measurement]
    last: Measurement
    disposition: Disposition
    ruling: AuditEvent[Decided] | None = None

    @property
    def name(self) -> str:
        """The same under every recipe, if it has a serial number."""
        return identity(self.last.serial) if self.last.serial else self.last.id

    @property
    def verdicts(self) -> int:
        return sum(attempt.judged for attempt in self.attempts)


def counting(decisions: Sequence[Decision | None]) -> int | None:
    """The index of the final result among one part's verdicts, oldest first, if it has one."""
    live = [index for index, decision in enumerate(decisions) if decision != Decision.VOID]
    if live and decisions[live[-1]] != Decision.REMEASURE:
        return live[-1]
    return None


def has_an_unexcused_fail(verdicts: Iterable[tuple[str, Decision | None]]) -> bool:
    """Looks at one part's outcomes and decisions, oldest first, since the last call to retest."""
    failed = False
    for outcome, decision in verdicts:
        if decision == Decision.REMEASURE:
            failed = False
        elif outcome == "fail" and decision not in EXCUSING:
            failed = True
    return failed


def first_result(part: Part, rulings: Rulings) -> Measurement | None:
    """The first verdict that is not void. First-pass yield and the charts keep it for good."""
    return next(iter(unvoided_verdicts(part.attempts, rulings)), None)


def unvoided_verdicts(attempts: Sequence[Measurement], rulings: Rulings) -> list[Measurement]:
    return [x for x in attempts if x.judged and decision_on(x, rulings) is not Decision.VOID]


def rulings_of(history: History) -> Rulings:
    return {record: entry for entry in history.of(Decided) for record in entry.event.records}


def decision_on(attempt: Measurement, rulings: Rulings) -> Decision | None:
    return rulings[attempt.id].event.decision if attempt.id in rulings else None


def parts_of(history: History, rulings: Rulings) -> list[Part]:
    by_recipe: dict[str, list[Measurement]] = defaultdict(list)
    # The jobs of one recipe share one list.
    by_job = {key: by_recipe[job.recipe.id] for key, job in history.jobs.items()}
    for each in history.measurements:
        if each.outcome:
            by_job[each.job].append(each)
    parts: list[Part] = []
    for recipe, measurements in by_recipe.items():
        sampled = is_sampled(history, recipe) or any(job.check for job in history.jobs.values())
        unnumbered = _unnumbered([m for m in measurements if not m.serial], rulings, sampled)
        every = (*_numbered(measurements, rulings), *unnumbered)
        parts += [_part(recipe, attempts, rulings) for attempts in every]
    return parts


def is_sampled(history: History, recipe: str) -> bool:
    versions = {job.recipe for job in history.jobs_of(recipe).values()}
    return any(history.setup(version).recipe.sampling for version in versions)


def _numbered(measurements: Sequence[Measurement], rulings: Rulings) -> Iterator[list[Measurement]]:
    parts: dict[str, list[Measurement]] = defaultdict(list)
    for each in measurements:
        if each.serial:
            parts[identity(each.serial)].append(each)
    for attempts in parts.values():
        of_next = _of_next_part(attempts, rulings) if len(attempts) > 1 else []
        if of_next:
            yield [each for each in attempts if each not in of_next]
            yield of_next
        else:
            yield attempts


def _of_next_part(attempts: Sequence[Measurement], rulings: Rulings) -> list[Measurement]:
    """The readings far out after the last verdict, which count as those of another part.

    They do not if the operator said that it was the same part.
    """
    verdicts = unvoided_verdicts(attempts, rulings)
    later = (each for each in attempts if verdicts and each.number > verdicts[-1].number)
    untold = (each for each in later if not each.shows(Flag.SAME_PART))
    return [each for each in untold if each.shows("indicator_range", "empty_block")]


def _unnumbered(
    measurements: Sequence[Measurement], rulings: Rulings, sampled: bool
) -> list[list[Measurement]]:
    """Groups cycles with no serial number. The next verdicts are the retests that QA asked for.

    A cycle with no verdict is taken to have been repeated, unless it was an overload or a
    reading far out; in a sample or a check, an empty block too.
    """
    telling = [*OVERLOAD, "indicator_range"]
    if sampled:
        telling.append("empty_block")
    unrepeated = _unrepeated(measurements)
    parts: list[list[Measurement]] = []
    waiting: list[tuple[AuditEvent[Decided], list[Measurement]]] = []
    sent_back: deque[tuple[AuditEvent[Decided], list[Measurement]]] = deque()
    for each in measurements:
        decision = decision_on(each, rulings)
        if not (each.judged or decision or each.shows(*telling) or each is unrepeated):
            continue
        if waiting:
            sent_back += (request for request in waiting if _follows(each, request[0]))
            waiting = [request for request in waiting if not _follows(each, request[0])]
        if sent_back and each.judged and decision != Decision.VOID:
            _request, attempts = sent_back.popleft()
            attempts.append(each)
        else:
            attempts = [each]
            parts.append(attempts)
        if decision == Decision.REMEASURE:
            waiting.append((rulings[each.id], attempts))
    return parts


def _follows(cycle: Measurement, request: AuditEvent[Decided]) -> bool:
    """Checks the clock too, since a plant numbers a cycle only when it arrives."""
    return request.precedes(cycle) and cycle.started_ms >= int(request.time.timestamp() * 1000)


def _unrepeated(measurements: Sequence[Measurement]) -> Measurement | None:
    """The last part that went in, if it never got a verdict."""
    last = next((m for m in reversed(measurements) if not m.shows("empty_block")), None)
    return last if last and not last.judged else None


def _part(recipe: str, attempts: Sequence[Measurement], rulings: Rulings) -> Part:
    last, ruling = _final_result(attempts, rulings)
    if ruling:
        return Part(recipe, attempts, last, _DECIDED_DISPOSITIONS[ruling.event.decision], ruling)
    return Part(recipe, attempts, last, _BY_VERDICT.get(last.outcome, Disposition.IN_DOUBT))


def _final_result(
    attempts: Sequence[Measurement], rulings: Rulings
) -> tuple[Measurement, AuditEvent[Decided] | None]:
    """The last verdict that is not void, and the latest decision that applies to it."""
    live = [each for each in attempts if decision_on(each, rulings) != Decision.VOID]
    if not live:
        return attempts[-1], rulings[attempts[-1].id]
    last = next((each for each in reversed(live) if each.judged), live[-1])
    if last.outcome == "pass" and _is_far_out_again(live[-1]):
        last = live[-1]
    applying = []
    for each in live:
        if each.id in rulings:
            ruling = rulings[each.id]
            rejects_since = ruling.event.decision is Decision.REJECT and ruling.number > last.number
            if each.number >= last.number or rejects_since:
                applying.append(ruling)
    return last, max(applying, key=lambda ruling: ruling.number, default=None)


def _is_far_out_again(cycle: Measurement) -> bool:
    """The operator says that it is the same part, so its pass no longer stands."""
    return not cycle.judged and cycle.shows(Flag.SAME_PART) and cycle.shows("indicator_range")

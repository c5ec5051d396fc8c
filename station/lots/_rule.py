"""What a rule about lots is, and what it is given."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from station.lots._coverage import Coverage, coverage_of, details_of
from station.lots._history import AuditEvent, History
from station.lots._parts import Part, parts_of, rulings_of
from station.lots._required import lacking, required_of
from station.model import Answer, Disposition, Job, LotChanged, LotState, Message

ON_PARTS = (Answer.REMEASURE, Answer.REJECT, Answer.VOID, Answer.ACCEPT)


class LotFacts:
    """A history with its parts told apart."""

    def __init__(self, history: History) -> None:
        self.history = history
        self.rulings = rulings_of(history)
        self.parts = parts_of(history, self.rulings)
        self.particulars = details_of(history)

    @cached_property
    def unusual(self) -> list[Part]:
        """Those that did anything but pass at once. Most rules need look no further."""
        plain = Disposition.ACCEPTED
        return [
            p
            for p in self.parts
            if p.disposition is not plain or p.last.marks or len(p.attempts) > 1
        ]

    @cached_property
    def by_job(self) -> list[tuple[Job, list[Part]]]:
        """The parts that have a verdict, by the job that gave it."""
        jobs = defaultdict(list)
        for part in self.parts:
            if part.last.value is not None:
                jobs[part.last.job].append(part)
        return [(self.history.jobs[key], parts) for key, parts in jobs.items()]

    @cached_property
    def by_zero(self) -> Mapping[str | None, list[Part]]:
        zeros = defaultdict(list)
        for _, parts in self.by_job:
            for part in parts:
                zeros[part.last.zero].append(part)
        return zeros

    @cached_property
    def by_recipe(self) -> Mapping[str, list[Part]]:
        recipes: dict[str, list[Part]] = {job.recipe.id: [] for job in self.history.jobs.values()}
        for part in self.parts:
            recipes[part.recipe].append(part)
        return recipes

    @cached_property
    def coverage(self) -> list[Coverage]:
        """A recipe that was chosen by mistake, and has no part that stands, is left out."""
        every = [
            coverage_of(self.history, recipe, parts, self.rulings, self.particulars.quantity)
            for recipe, parts in self.by_recipe.items()
        ]
        return [each for each in every if each.counted] or every[-1:]

    @cached_property
    def required(self) -> tuple[str, ...]:
        return required_of(self.history, self.parts)

    @cached_property
    def lacking(self) -> Mapping[str, int]:
        return lacking(self.required, self.by_recipe, self.particulars.quantity)

    def released_before(self, entry: AuditEvent[Any]) -> bool:
        releases = [d for d in self.history.of(LotChanged) if d.event.state is LotState.RELEASED]
        return any(each.came_before(entry) for each in releases)


@dataclass(frozen=True)
class Found:
    """`source` tells it from the rule's other findings, and stays the same as the lot grows.

    `arose` is the entry that brought it to light, if that came after its parts were measured.
    """

    message: Message
    parts: Sequence[Part] = ()
    source: str = ""
    arose: int = 0
    record: str | None = None
    recipe: str | None = None


@dataclass(frozen=True)
class Rule:
    """How a finding bears on its lot. An open one always bars release.

    `doubts`: its parts are in doubt meanwhile, and `suspects` flags their records too.
    `concedes`: accepting it is a concession. `at_end`: a lot in progress merely lacks this so far.
    `awaits`: it lasts while its parts wait to be measured again, which ends any other finding.
    """

    cause: str
    title: str
    find: Callable[[LotFacts], Iterator[Found]]
    answers: tuple[Answer, ...] = ON_PARTS
    doubts: bool = True
    suspects: bool = False
    concedes: bool = False
    at_end: bool = False
    awaits: bool = False
    advice: str = ""


def clock(moment: datetime) -> str:
    return moment.strftime("%Y-%m-%d %H:%M")


def gathered(findings: Iterable[Found]) -> Iterator[Found]:
    """One finding for each source, however many jobs it touched."""
    sources: dict[str, tuple[Found, list[Part]]] = {}
    for found in findings:
        sources.setdefault(found.source, (found, []))[1].extend(found.parts)
    for found, parts in sources.values():
        if parts:
            yield Found(found.message, parts, found.source, found.arose, found.record, found.recipe)

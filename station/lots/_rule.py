"""What a rule about lots is, and what it is given."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any

from station.lots._brackets import Bracket, brackets_of
from station.lots._checks import Check
from station.lots._coverage import Coverage, coverage_of, details_of
from station.lots._history import AuditEvent, History
from station.lots._kept_back import kept_back_of
from station.lots._parts import Part, parts_of, rulings_of
from station.lots._required import lacking, required_of
from station.lots._runs import Portion, Run, runs_of
from station.lots._traces import traces_of
from station.model import Answer, Disposition, Job, LotChanged, LotState, Message

ON_PARTS = (Answer.REMEASURE, Answer.REJECT, Answer.VOID, Answer.ACCEPT)


class LotFacts:
    """A history with its parts told apart."""

    def __init__(self, history: History) -> None:
        self.history = history
        self.rulings = rulings_of(history)
        self.parts = parts_of(history, self.rulings)
        self.details = details_of(history)

    @cached_property
    def unusual(self) -> list[Part]:
        """The parts that did anything but pass at once. Most rules need look no further."""
        passed = Disposition.ACCEPTED
        return [
            part
            for part in self.parts
            if part.disposition is not passed or part.last.marks or len(part.attempts) > 1
        ]

    @cached_property
    def kept_back(self) -> Mapping[str, str]:
        return kept_back_of(self.history, self.parts)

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
    def brackets(self) -> list[Bracket]:
        return brackets_of(self.history, self.by_zero)

    @cached_property
    def by_recipe(self) -> Mapping[str, list[Part]]:
        recipes: dict[str, list[Part]] = {job.recipe.id: [] for job in self.history.jobs.values()}
        for part in self.parts:
            recipes[part.recipe].append(part)
        return recipes

    @cached_property
    def coverage(self) -> list[Coverage]:
        """One for each recipe, except one chosen by mistake, whose parts are all void."""
        every = [
            coverage_of(self.history, recipe, parts, self.rulings, self.details.quantity)
            for recipe, parts in self.by_recipe.items()
        ]
        every = [x.model_copy(update={"by_plan": x.recipe in self.by_plan}) for x in every]
        return [each for each in every if each.counted] or every[-1:]

    @cached_property
    def runs(self) -> list[Run]:
        return list(runs_of(self.history, self.parts, self.rulings, self.details.quantity))

    @cached_property
    def checks(self) -> list[Check]:
        """The checks of all its runs, oldest first."""
        return sorted((x for run in self.runs for x in run.checks), key=lambda check: check.number)

    @cached_property
    def by_plan(self) -> set[str]:
        """The recipes whose checks decide on the parts that were not measured."""
        return {run.recipe for run in self.runs if run.checks}

    @cached_property
    def required(self) -> tuple[str, ...]:
        return required_of(self.history, self.parts)

    @cached_property
    def lacking(self) -> Mapping[str, int]:
        return lacking(self.required, self.by_recipe, self.details.quantity)

    @cached_property
    def traces(self) -> Mapping[str, tuple[str, ...]]:
        """Each field's values, in the order of the jobs."""
        values: dict[str, dict[str, None]] = defaultdict(dict)
        for trace in traces_of(self.history).values():
            for name, value in trace.items():
                values[name][value] = None
        return {name: tuple(its_values) for name, its_values in values.items()}

    def released_before(self, entry: AuditEvent[Any]) -> bool:
        releases = [d for d in self.history.of(LotChanged) if d.event.state is LotState.RELEASED]
        return any(each.came_before(entry) for each in releases)


@dataclass(frozen=True)
class Found:
    """What a rule found. `source` tells it from the rule's other findings, and never changes.

    `arose` is the entry that revealed it, if that came after its parts were measured.
    """

    message: Message
    parts: Sequence[Part] = ()
    source: str = ""
    arose: int = 0
    record: str | None = None
    recipe: str | None = None
    portion: Portion | None = None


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


def merged_by_source(
    find: Callable[[LotFacts], Iterable[Found]],
) -> Callable[[LotFacts], Iterator[Found]]:
    """Makes a rule give one finding for each source that has parts, however many jobs it spans."""

    def merged(lot: LotFacts) -> Iterator[Found]:
        first: dict[str, Found] = {}
        parts: dict[str, list[Part]] = defaultdict(list)
        for found in find(lot):
            first.setdefault(found.source, found)
            parts[found.source] += found.parts
        return (replace(found, parts=parts[key]) for key, found in first.items() if parts[key])

    return merged

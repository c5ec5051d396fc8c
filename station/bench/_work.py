"""The job in hand: its set-up, its temperatures and the state of its zero."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from time import monotonic
from typing import Self

from station.bench._rig import Epochs
from station.bench._thermometer import Thermometers
from station.methods import Setup, preconditions, problems, set_up_stored
from station.model import (
    ConflictError,
    Document,
    DocumentKind,
    Flag,
    Job,
    Message,
    Record,
    Temperatures,
    Term,
    Zero,
    now,
    say,
)
from station.store import Filter, Store


@dataclass
class Work:
    """Ages run on the monotonic clock, so setting the PC's time changes none of them."""

    job: Job
    setup: Setup
    # The last good zero. It outlives its validity, to be checked by the next one.
    zero: Zero | None = None
    unchecked: int = 0
    ending: bool = False
    first_after_zero: bool = False
    repeat_if_drifted: bool = False
    thermometers: Thermometers | None = None
    _latest_day: date = date.min
    _zeroed: tuple[float, Epochs] | None = None
    _temperatures: tuple[float, Temperatures] | None = None

    @classmethod
    def load(
        cls, store: Store, job: Job, rules: Document, thermometers: Thermometers | None
    ) -> Self:
        """The job with what the store knows of it; its zero is void."""
        recipe = store.documents.get(DocumentKind.RECIPE, job.recipe)
        tooling = job.tooling and store.documents.get(DocumentKind.TOOLING, job.tooling)
        setup = set_up_stored(recipe.content, tooling.content if tooling else None, rules.content)
        if (last := store.cycles.last_zero(job)) is None:
            return cls(job, setup, thermometers=thermometers)
        counts = store.records.counts(Filter(lot=job.lot, zero=last.id))
        unchecked = sum(count for outcome, count in counts.items() if outcome.judged)
        return cls(job, setup, last.verdict.zero, unchecked, thermometers=thermometers)

    @property
    def temperatures(self) -> Temperatures | None:
        latest = self.thermometers.latest if self.thermometers else self._temperatures
        if latest is None:
            return None
        taken, values = latest
        return values.model_copy(update={"age_s": int(monotonic() - taken)})

    def take_temperatures(self, values: Temperatures) -> None:
        if self.thermometers:
            raise ConflictError(say("has_thermometer", "This bench reads its own temperatures."))
        self._temperatures = monotonic(), values

    def void_zero(self) -> None:
        self._zeroed = None

    def learn(self, record: Record, epochs: Epochs) -> None:
        verdict = record.verdict
        if verdict.zero:
            self.zero, self._zeroed = verdict.zero, (monotonic(), epochs)
            self.unchecked, self.first_after_zero = 0, True
            # Drift looks just like a bush put in by mistake; a second zero tells them apart.
            if self.repeat_if_drifted and Flag.DRIFTED in verdict.flags:
                self.void_zero()
        elif verdict.outcome.judged:
            self.unchecked += 1
            self.first_after_zero = Flag.LIKE_MANDREL in verdict.flags

    def blockers(self) -> list[Message]:
        if self.setup.plan.climate and self.thermometers and self.thermometers.problem:
            return [self.thermometers.problem]
        # A clock that is set back must not bring a lapsed calibration back to life.
        self._latest_day = max(self._latest_day, now().date())
        return problems(preconditions(self.setup, self.temperatures, self._latest_day))

    def zero_blockers(self, epochs: Epochs) -> Iterator[Message]:
        """Why the master must go in before the next part."""
        if self.setup.plan.zero is None:
            return
        master, rules = Term(self.setup.plan.master), self.setup.rules
        if self.ending:
            yield say("closing_check_due", "Check the {master} to end the job.", master=master)
        elif self._zeroed is None:
            yield say("no_zero", "Set the zero on the {master}.", master=master)
        elif self._zeroed[1] != epochs:
            yield say("no_zero", "The indicator was reconnected. Set the zero.")
        elif (
            self.unchecked >= rules.check_after_parts
            or monotonic() - self._zeroed[0] >= rules.check_after_minutes * 60
        ):
            yield say("zero_check_due", "It is time to check the {master} again.", master=master)

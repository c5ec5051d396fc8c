"""Where a run stands, small enough to store for the lists of presses and for the bench."""

from datetime import datetime
from typing import Self

from station.lots._checks import Check, CheckResult
from station.lots._runs import PressState, Run
from station.lots._traces import current_of
from station.model import ControlPlan, Frozen, Purpose


class CheckSummary(Frozen):
    id: str
    purpose: Purpose
    started: datetime
    size: int
    measured: int
    bad: int
    result: CheckResult
    count: int | None = None
    operators: tuple[str, ...] = ()

    @classmethod
    def of(cls, check: Check) -> Self:
        return cls(**{name: getattr(check, name) for name in cls.model_fields})


class RunSummary(Frozen):
    """`tooling` and `trace` are those of its last job, and are offered for the next."""

    recipe: str
    plan: ControlPlan
    state: PressState
    due: datetime | None = None
    checks: int = 0
    last: CheckSummary | None = None
    last_good: CheckSummary | None = None
    unapproved: tuple[CheckSummary, ...] = ()
    tooling: str | None = None
    melt: str | None = None
    trace: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, run: Run) -> Self:
        job = current_of(run.history).applied_to(run.last_job)
        return cls(
            recipe=run.recipe,
            plan=run.plan,
            state=run.state,
            due=run.due,
            checks=len(run.checks),
            last=CheckSummary.of(run.checks[-1]) if run.checks else None,
            last_good=CheckSummary.of(run.last_good) if run.last_good else None,
            unapproved=tuple(map(CheckSummary.of, run.unapproved)),
            tooling=job.tooling.id if job.tooling else None,
            melt=job.melt,
            trace=job.trace,
        )

    def is_overdue(self, moment: datetime) -> bool:
        return self.due is not None and moment > self.due

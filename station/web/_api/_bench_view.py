"""The bench's state as JSON."""

from typing import Self

from pydantic import BaseModel

from station.bench import Expected, Phase, State, View
from station.exchange import MessageView, RecordView, as_number
from station.language import Language
from station.methods import Setup
from station.model import Job, Message, say

_DOING = {
    Phase.STORING: say("storing", "Storing the record…"),
    Phase.APPROACHING: say("approaching", "Applying the load…"),
    Phase.READING: say("reading", "Reading…"),
    Phase.RELEASING: say("releasing", "Releasing…"),
}


class JobView(BaseModel):
    recipe: str
    recipe_version: int
    tooling: str | None
    lot: str
    method: str
    load_n: float | None
    has_zero: bool
    has_temperatures: bool

    @classmethod
    def of(cls, job: Job, setup: Setup) -> Self:
        plan = setup.plan
        return cls(
            recipe=job.recipe.id,
            recipe_version=job.recipe.version,
            tooling=job.tooling.id if job.tooling else None,
            lot=job.lot,
            method=setup.method.name,
            load_n=max((float(load.force_n) for load in plan.part.loads), default=None),
            has_zero=plan.zero is not None,
            has_temperatures=plan.climate is not None,
        )


class TemperaturesView(BaseModel):
    block_c: float
    part_c: float


class QuestionView(BaseModel):
    id: str
    expected: Expected
    unit: str
    seconds_left: int


class BenchView(BaseModel):
    state: State
    blockers: list[MessageView]
    instruction: str
    hint: str
    job: JobView | None
    temperatures: TemperaturesView | None
    thermometer: bool
    question: QuestionView | None
    unchecked: int
    ending: bool
    can_reset: bool
    force_n: float | None
    readings_mm: dict[str, float | None]
    last: RecordView | None

    @classmethod
    def of(cls, view: View, language: Language) -> Self:
        instruction, *hints = (language.say(message) for message in _guidance(view))
        question = view.activity.question if view.activity else None
        return cls(
            state=view.state,
            blockers=[MessageView.of(blocker, language) for blocker in view.blockers],
            instruction=instruction,
            hint=" ".join(hints),
            job=JobView.of(view.job, view.setup) if view.job and view.setup else None,
            temperatures=TemperaturesView(**dict(view.temperatures)) if view.temperatures else None,
            thermometer=view.thermometer,
            question=QuestionView.model_validate(question, from_attributes=True)
            if question
            else None,
            unchecked=view.unchecked,
            ending=view.ending,
            can_reset=view.can_reset,
            force_n=as_number(view.force_n),
            readings_mm={name: as_number(mm) for name, mm in view.readings_mm.items()},
            last=RecordView.of(view.last, language) if view.last else None,
        )


def _guidance(view: View) -> list[Message]:
    """What to do next, and then what else is worth knowing."""
    if activity := view.activity:
        step = say("step", "Step {step} of {steps}.", step=activity.step, steps=activity.steps)
        doing = activity.question.text if activity.question else _DOING[activity.phase]
        return [doing, step] if activity.steps > 1 else [doing]
    plan = view.setup.plan if view.setup else None
    press_start = say("press_start", "Then press Start.")
    if plan and view.state is State.READY:
        return [plan.part.instruction, press_start]
    if plan and plan.zero and view.state is State.NEEDS_ZERO:
        return [plan.zero.instruction, view.blockers[0]]
    return list(view.blockers[:2] if view.state is State.NO_JOB else view.blockers[:1])

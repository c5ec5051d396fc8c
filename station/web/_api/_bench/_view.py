"""The bench's state as JSON."""

from collections.abc import Iterable
from datetime import datetime
from typing import Self

from pydantic import BaseModel, Field

from station.bench import Briefing, Cue, Expected, Guidance, State, View
from station.exchange import MessageView, RecordView, as_number, limits_text
from station.language import CUES, OUTCOMES, PURPOSES, Language
from station.methods import Setup
from station.model import (
    AskValue,
    BaselineFrozen,
    FrameKind,
    Job,
    Limit,
    Plan,
    Purpose,
    QualitySettings,
    Record,
    question_of,
)
from station.store import Alarm
from station.web._presentation._guidance import alarm_text, destination, guidance, notices
from station.web._presentation._presses import reaction_to
from station.web._presentation._scenes import photographed_step, scene_of


class LimitView(BaseModel):
    label: str
    text: str

    @classmethod
    def of(cls, limit: Limit, language: Language) -> Self:
        limit = limit.as_drawn
        unit = "" if limit.attribute else language.text(limit.unit)
        text = f"{limits_text(limit, language)} {unit}".strip()
        return cls(label=language.text(limit.label), text=text)


class ControlView(BaseModel):
    """The frozen limits for single values of the first characteristic."""

    lower: float
    centre: float
    upper: float

    @classmethod
    def of(cls, baselines: Iterable[BaselineFrozen], limit: Limit) -> Self | None:
        frozen = next((each for each in baselines if each.characteristic == limit.name), None)
        if not frozen or limit.attribute:
            return None
        reach = 3 * frozen.sigma
        return cls(lower=frozen.centre - reach, centre=frozen.centre, upper=frozen.centre + reach)


class SizeView(BaseModel):
    """The drawing's size is `at_nought` plus `gain` times the first characteristic."""

    label: str
    at_nought: float
    gain: float
    limits: list[float | None]

    @classmethod
    def of(cls, plan: Plan, language: Language) -> Self | None:
        size = plan.size
        if size is None:
            return None
        label = language.text(size.limit.label)
        limits = [as_number(size.limit.lower), as_number(size.limit.upper)]
        return cls(label=label, at_nought=size.at_nought_mm, gain=size.gain, limits=limits)


class JobView(BaseModel):
    recipe: str
    recipe_version: int
    tooling: str | None
    lot: str
    melt: str | None
    study: str | None
    quantity: int | None
    customer: str | None
    order: str | None
    trace: dict[str, str]
    purpose: Purpose
    purpose_name: str
    check: str | None
    # How many parts are to be measured: the check, the sample, or the whole quantity.
    target: int | None
    awaited: int
    method: str
    load_n: float | None
    has_zero: bool
    has_temperatures: bool
    has_soak: bool
    needs_serial: bool
    name: str | None
    drawing: str | None
    title: str
    limits: list[LimitView]
    control: ControlView | None
    size: SizeView | None
    awaited_serials: list[str]
    in_doubt: int
    sample_failed: bool
    check_standard: str | None
    blind: bool = Field(description="The appraisers of this study must not see the results.")

    @classmethod
    def of(cls, job: Job, setup: Setup, briefing: Briefing, language: Language) -> Self:
        plan = setup.plan
        coverage, control_plan = briefing.coverage, setup.recipe.control_plan
        target = coverage.target if coverage else job.quantity
        if job.purpose is not Purpose.FINAL:
            target = control_plan.pieces(job.purpose) if control_plan and job.check else None
        return cls(
            recipe=job.recipe.id,
            recipe_version=job.recipe.version,
            tooling=job.tooling.id if job.tooling else None,
            lot=job.lot,
            melt=job.melt,
            study=job.study,
            quantity=coverage.quantity if coverage else job.quantity,
            customer=job.customer,
            order=job.order,
            trace=dict(job.trace),
            purpose=job.purpose,
            purpose_name=language.text(PURPOSES[job.purpose]),
            check=job.check,
            target=target,
            size=SizeView.of(plan, language),
            awaited=coverage.awaited if coverage else 0,
            method=setup.method.name,
            load_n=max((float(load.force_n) for load in plan.part.loads), default=None),
            has_zero=plan.zero is not None,
            has_temperatures=plan.climate is not None,
            has_soak=bool(plan.climate and plan.climate.soak_h),
            needs_serial=plan.traceable and not job.study and job.purpose is not Purpose.SETUP,
            name=setup.recipe.name,
            drawing=setup.recipe.drawing_number,
            title=language.text(setup.method.title),
            limits=[LimitView.of(limit, language) for limit in setup.limits_on_the_drawing],
            control=ControlView.of(briefing.baselines, plan.limits[0]),
            awaited_serials=[part.serial for part in briefing.awaited if part.serial],
            in_doubt=briefing.in_doubt,
            sample_failed=bool(coverage and coverage.has_too_many_bad),
            check_standard=job.standard.id if job.standard else None,
            blind=bool(briefing.study and briefing.study.kind.is_blind),
        )


class TemperaturesView(BaseModel):
    block_c: float
    part_c: float


class QuestionView(BaseModel):
    id: str
    expected: Expected
    unit: str
    seconds_left: int
    can_go_back: bool
    limits: str | None

    @classmethod
    def of(cls, view: View, language: Language) -> Self | None:
        if not (view.setup and view.activity and view.activity.question):
            return None
        question = view.activity.question
        asked = question_of(view.activity.step)
        limit = None
        if isinstance(asked, AskValue) and asked.text == question.text:
            limit = view.setup.plan.limit_for(asked)
        limits = LimitView.of(limit, language).text if limit and limit.decisive else None
        return cls(
            id=question.id,
            expected=question.expected,
            unit=question.unit,
            seconds_left=question.seconds_left,
            can_go_back=question.can_go_back,
            limits=limits,
        )


class LoadView(BaseModel):
    """What the hand on a manual frame must do. There is no band before the first job."""

    cue: Cue
    word: str
    lowest_n: float | None = None
    highest_n: float | None = None
    most_n: float | None = None

    @classmethod
    def of(cls, guidance: Guidance, language: Language) -> Self:
        view = cls(cue=guidance.cue, word=language.say(CUES[guidance.cue]))
        target = guidance.target
        if target:
            view.lowest_n = float(target.force_n - target.margin_n)
            view.highest_n = float(target.force_n + target.margin_n)
            view.most_n = float(target.most_n)
        return view


class AlarmView(BaseModel):
    id: str
    rule: int
    record: str
    at: datetime
    lot: str
    value: float | None
    message: str

    @classmethod
    def of(cls, alarm: Alarm, language: Language) -> Self:
        known = {"at": alarm.at, "value": alarm.value, "message": alarm_text(alarm, language)}
        return cls.model_validate(dict(alarm.raised) | known)


class LampView(BaseModel):
    name: str
    well: bool


class BenchView(BaseModel):
    state: State
    blockers: list[MessageView]
    instruction: str
    hint: str
    job: JobView | None
    temperatures: TemperaturesView | None
    thermometer: bool
    question: QuestionView | None
    alarms: list[AlarmView]
    unchecked: int
    ending: bool
    can_reset: bool
    force_n: float | None
    readings_mm: dict[str, float | None]
    last: RecordView | None
    frame: FrameKind | None
    load: LoadView | None
    lamps: list[LampView]
    scene: str = Field(description="The drawing of what to do, in /static/pictures.")
    step: str | None = Field(description="The step whose photograph suits now; empty for any.")
    destination: MessageView | None = Field(description="Of the last part, unless it goes on.")
    notices: list[MessageView] = Field(description="What the job lacks, though it can go on.")
    could_keep: bool = Field(description="The last part could become the job's check standard.")
    pieces: int = Field(description="How many the job's check has so far.")
    reaction: str | None = Field(description="What to do, once the job's check is bad.")
    serial: str | None = Field(description="Of the part in the bench, or as entered for the next.")
    repeated: str | None = Field(description="That number was measured before: is it that part?")

    @classmethod
    def of(cls, view: View, language: Language, quality: QualitySettings) -> Self:
        instruction, *hints = map(language.plainly, guidance(view))
        plan = view.setup.plan if view.setup else None
        run, check = view.briefing.run, view.check
        reaction = reaction_to(run) if run and check and check.result.is_bad else []
        place = destination(view.last, plan, quality, is_held=bool(reaction)) if view.last else None
        job = None
        if view.job and view.setup:
            job = JobView.of(view.job, view.setup, view.briefing, language)
        return cls(
            state=view.state,
            blockers=[MessageView.of(blocker, language) for blocker in view.blockers],
            instruction=instruction,
            hint=" ".join(hints),
            job=job,
            temperatures=TemperaturesView(**dict(view.temperatures)) if view.temperatures else None,
            thermometer=view.thermometer,
            question=QuestionView.of(view, language),
            alarms=[AlarmView.of(alarm, language) for alarm in view.briefing.alarms],
            unchecked=view.unchecked,
            ending=view.ending,
            can_reset=view.can_reset,
            force_n=as_number(view.force_n),
            readings_mm={name: as_number(mm) for name, mm in view.readings_mm.items()},
            last=_plainly(view.last, language) if view.last else None,
            frame=view.frame,
            load=LoadView.of(view.guidance, language) if view.guidance else None,
            lamps=[LampView(name=language.say(name), well=well) for name, well in view.lamps],
            scene=scene_of(view),
            step=photographed_step(view),
            destination=MessageView.of(place, language) if place else None,
            notices=[MessageView.of(notice, language) for notice in notices(view)],
            could_keep=view.could_keep and view.state is State.READY,
            pieces=check.measured if check else 0,
            reaction=" ".join(map(language.say, reaction)) or None,
            serial=view.serial,
            repeated=_as_measured(view.measured_as, language) if view.measured_as else None,
        )


def _as_measured(record: Record, language: Language) -> str:
    _ = language.text
    return _(
        "{serial} was measured at {time}: {outcome}. Is this the same part?",
        serial=record.cycle.serial,
        time=language.minute(record.cycle.started_at),
        outcome=_(OUTCOMES[record.verdict.outcome]),
    )


def _plainly(record: Record, language: Language) -> RecordView:
    said = (*record.verdict.reasons, *record.verdict.notes)
    messages = [MessageView(code=each.code, message=language.plainly(each)) for each in said]
    return RecordView.of(record, language).model_copy(update={"messages": messages})

"""A record as other programs see it: in the API and in JSON exports alike."""

from datetime import datetime
from decimal import Decimal
from typing import Self

from pydantic import BaseModel, Field

from station.language import COLOURS, Language
from station.model import (
    Characteristic,
    Decision,
    Disposition,
    Flag,
    Grade,
    Kind,
    Limit,
    Message,
    Outcome,
    Purpose,
    Record,
    Version,
    term,
)


def as_number(value: Decimal | None) -> float | None:
    """Convert for JSON. A float prints any decimal of up to 15 digits back exactly."""
    return None if value is None else float(value)


def spelled(found: Characteristic, language: Language) -> str:
    _ = language.text
    if found.attribute:
        return _("Yes") if found.value else _("No")
    return language.number(found.value)


def limits_text(limit: Limit, language: Language) -> str:
    lower, upper = language.number(limit.lower), language.number(limit.upper)
    if limit.attribute:
        return language.text(term("Yes"))
    if lower and upper:
        return f"{lower} … {upper}"
    if lower:
        return f"≥ {lower}"
    return f"≤ {upper}" if upper else "–"


class GradeView(BaseModel):
    name: str
    colour: str
    colour_name: str

    @classmethod
    def of(cls, grade: Grade, language: Language) -> Self:
        return cls(
            name=grade.name, colour=grade.colour, colour_name=language.text(COLOURS[grade.colour])
        )


class MessageView(BaseModel):
    code: str
    message: str

    @classmethod
    def of(cls, message: Message, language: Language) -> Self:
        return cls(code=message.code, message=language.say(message))


class CharacteristicView(BaseModel):
    name: str
    label: str
    value: float
    text: str
    unit: str
    lower: float | None
    upper: float | None
    conforms: bool
    decisive: bool
    attribute: bool
    inches: bool = Field(default=False, description="Its drawing is in inches. These are mm.")

    @classmethod
    def of(cls, found: Characteristic, language: Language) -> Self:
        return cls(
            name=found.name,
            label=language.text(found.label),
            value=float(found.value),
            text=spelled(found, language),
            unit=found.unit,
            lower=as_number(found.lower),
            upper=as_number(found.upper),
            conforms=found.conforms,
            decisive=found.decisive,
            attribute=found.attribute,
            inches=found.inches,
        )


class CertaintyView(BaseModel):
    """Of the first characteristic. Unless `complete`, U is only a lower bound."""

    expanded_mm: float
    chance: float
    complete: bool


class RecordView(BaseModel):
    id: str
    kind: Kind
    station: str
    lot: str
    serial: str | None
    operator: str
    started_at: datetime
    outcome: Outcome
    reasons: list[str]
    flags: list[Flag]
    characteristics: list[CharacteristicView]
    messages: list[MessageView]
    recipe: str
    recipe_version: int
    tooling: str | None
    tooling_version: int | None
    zero: str | None
    block_c: float | None
    part_c: float | None
    software: str
    judgement: int
    decision: Decision | None
    attempt: int
    counts: bool
    fate: Disposition | None
    melt: str | None
    trace: dict[str, str]
    grade: GradeView | None
    uncertainty_mm: float | None
    devices: list[Version]
    check_standard: Version | None
    certainty: CertaintyView | None
    purpose: Purpose
    subgroup: str | None
    first: bool

    @classmethod
    def of(cls, record: Record, language: Language, **more: object) -> Self:
        cycle, verdict, job = record.cycle, record.verdict, record.cycle.job
        temperatures = cycle.temperatures
        return cls(
            id=cycle.id,
            kind=cycle.kind,
            station=cycle.station,
            lot=record.lot,
            serial=cycle.serial,
            operator=cycle.operator,
            started_at=cycle.started_at,
            outcome=verdict.outcome,
            reasons=[reason.code for reason in verdict.reasons],
            flags=list(record.flags),
            characteristics=[CharacteristicView.of(c, language) for c in verdict.characteristics],
            messages=[MessageView.of(m, language) for m in verdict.reasons + verdict.notes],
            recipe=job.recipe.id,
            recipe_version=job.recipe.version,
            tooling=job.tooling.id if job.tooling else None,
            tooling_version=job.tooling.version if job.tooling else None,
            zero=cycle.zero.record if cycle.zero else None,
            block_c=float(temperatures.block_c) if temperatures else None,
            part_c=float(temperatures.part_c) if temperatures else None,
            software=cycle.software,
            judgement=cycle.judgement,
            decision=record.decision,
            attempt=record.attempt,
            counts=record.counts,
            fate=record.final_disposition,
            melt=job.melt,
            trace=dict(job.trace),
            grade=GradeView.of(verdict.grade, language) if verdict.grade else None,
            uncertainty_mm=float(cycle.uncertainty.value_mm) if cycle.uncertainty else None,
            devices=list(job.devices),
            check_standard=job.standard,
            certainty=CertaintyView(**dict(verdict.certainty)) if verdict.certainty else None,
            purpose=job.purpose,
            subgroup=cycle.subgroup,
            first=record.first,
            **more,
        )

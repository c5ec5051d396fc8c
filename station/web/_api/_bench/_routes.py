"""Working the bench: the part of the API that its own process serves."""

from collections.abc import AsyncIterator
from time import monotonic
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Header
from fastapi.responses import StreamingResponse
from pydantic import Field

from station.bench import Arrival, NextPart
from station.exchange import MessageView, RecordView
from station.language import Language
from station.model import (
    MOST_TRACE_FIELDS,
    Line,
    LotDetails,
    Name,
    NotNegative,
    Number,
    Purpose,
    Quantity,
)
from station.web._access._roles import Anyone, AtTheBench, Inspector, Stopper, Token
from station.web._api._bench._view import BenchView
from station.web._api._body import Body, OptionalName, RecipeNames
from station.web._site import BenchSite, Reader, TheBench

router = APIRouter(tags=["bench"])

# How often the event stream looks for changes, and how often it repeats an unchanged state.
_LIVE_S, _KEEP_ALIVE_S = 0.1, 1.0
# On a manual frame the operator sets the load by the bar on the screen, so it is updated faster.
_STEERING_S = 0.03

Key = Annotated[str | None, Header(alias="Idempotency-Key", max_length=200, pattern=r"^[ -~]*$")]


async def _arrival(site: TheBench) -> Arrival:
    return site.bench.arrival()


# Goes first among a route's parameters: checking the session may have to wait for the database.
Arrived = Annotated[Arrival, Depends(_arrival)]


class JobRequest(Body):
    recipe: Name
    tooling: OptionalName = None
    lot: Name
    melt: OptionalName = None
    quantity: Quantity | None = Field(default=None, description="All the parts of the lot.")
    customer: OptionalName = None
    order: OptionalName = None
    trace: dict[Name, OptionalName] = Field(default={}, max_length=MOST_TRACE_FIELDS)
    requires: RecipeNames = Field(default=[], description="Recipes that the lot must also have.")
    purpose: Purpose = Field(default=Purpose.FINAL, description="One job is one check.")
    remounted: bool = Field(default=False, description="The tooling was taken off and put back.")


class StudyChoice(Body):
    study: Name


class EndRequest(Body):
    unchecked: bool = Field(default=False, description="End it without the closing check.")


class TemperaturesRequest(Body):
    """With a thermometer on the bench, give only `soaked_h`."""

    block_c: Number | None = None
    part_c: Number | None = None
    soaked_h: NotNegative | None = None


class Attendance(Body):
    serial: OptionalName = None
    ask_if_like_master: bool = Field(
        default=False, description="If it reads like the master, ask whether it is a part."
    )
    at_the_page: bool = Field(
        default=False,
        description="Ask about a serial that comes again, and let a last answer be taken back.",
    )


class MeasureRequest(Attendance):
    same_part: bool | None = Field(default=None, description="If its serial was measured before.")


class SerialCorrection(Body):
    serial: Name


class Waiver(Body):
    reason: Line


class Asked(Body):
    question: str


class OperatorAnswer(Asked):
    value: bool | float | str


def _view(site: BenchSite, language: Language) -> BenchView:
    return BenchView.of(site.bench.view(), language, site.quality)


@router.get("/bench")
async def bench(_: Anyone, site: TheBench, language: Reader) -> BenchView:
    return _view(site, language)


@router.post("/bench/job")
async def choose_job(
    user: AtTheBench, job: JobRequest, site: TheBench, language: Reader
) -> BenchView:
    """What it leaves out of `quantity`, `customer` and `order` stays as the lot has it."""
    await site.bench.choose_job(
        job.recipe,
        job.tooling,
        job.lot,
        user.name,
        job.melt,
        particulars=LotDetails(quantity=job.quantity, customer=job.customer, order=job.order),
        trace={name: value for name, value in job.trace.items() if value},
        remounted=job.remounted,
        requires=job.requires,
        purpose=job.purpose,
    )
    return _view(site, language)


@router.post("/bench/study")
async def choose_study(
    user: AtTheBench, choice: StudyChoice, site: TheBench, language: Reader
) -> BenchView:
    """Make an open study the job, at the first measurement that it still lacks."""
    await site.bench.choose_study(choice.study, user.name)
    return _view(site, language)


@router.post("/bench/job/end")
async def end_job(
    user: AtTheBench, site: TheBench, language: Reader, how: EndRequest | None = None
) -> BenchView:
    """If parts were measured since the last zero, the job ends with the next one."""
    await site.bench.end_job(user.name, unchecked=bool(how and how.unchecked))
    return _view(site, language)


@router.post("/bench/temperatures")
async def temperatures(
    _: AtTheBench, taken: TemperaturesRequest, site: TheBench, language: Reader
) -> BenchView:
    site.bench.take_temperatures(taken.block_c, taken.part_c, taken.soaked_h)
    return _view(site, language)


@router.post("/bench/check")
async def ask_for_check(_: AtTheBench, site: TheBench, language: Reader) -> BenchView:
    """Make the check of the zero due now. Nothing moves."""
    site.bench.ask_for_check()
    return _view(site, language)


@router.post("/bench/zero")
async def zero(
    arrival: Arrived, user: AtTheBench, site: TheBench, language: Reader, key: Key = None
) -> RecordView:
    """After a zero that drifted, nothing is measured before a second try."""
    return RecordView.of(await site.bench.zero(user.name, key or None, arrival), language)


@router.post("/bench/verify")
async def verify(
    arrival: Arrived, user: AtTheBench, site: TheBench, language: Reader, key: Key = None
) -> RecordView:
    """Measure the check standard. The outcome is `pass` if it is in control."""
    return RecordView.of(await site.bench.verify(user.name, key or None, arrival), language)


@router.post("/bench/check-standard")
async def keep_as_standard(user: AtTheBench, site: TheBench, language: Reader) -> BenchView:
    """Keep the last part as the job's check standard, if the bench says that it `could_keep`."""
    await site.bench.keep_as_standard(user.name)
    return _view(site, language)


@router.post("/bench/measure")
async def measure(
    arrival: Arrived,
    user: AtTheBench,
    site: TheBench,
    language: Reader,
    part: MeasureRequest | None = None,
    key: Key = None,
) -> RecordView:
    part = part or MeasureRequest()
    record = await site.bench.measure(user.name, key=key or None, arrival=arrival, **dict(part))
    return RecordView.of(record, language)


@router.post("/bench/answer", status_code=204)
async def answer(_: AtTheBench, given: OperatorAnswer, site: TheBench) -> None:
    """Answer the `question` that the bench shows during a cycle."""
    site.bench.answer(given.question, given.value)


@router.post("/bench/serial", status_code=204)
async def correct_serial(_: AtTheBench, given: SerialCorrection, site: TheBench) -> None:
    """Correct the serial number of the part in the bench, while a `question` is open."""
    await site.bench.correct_serial(given.serial)


@router.post("/bench/back", status_code=204)
async def go_back(_: AtTheBench, given: Asked, site: TheBench) -> None:
    """Take back the answer before this `question`, if it `can_go_back`."""
    site.bench.go_back(given.question)


@router.post("/bench/attend", status_code=204)
async def attend(user: AtTheBench, site: TheBench, part: Attendance | None = None) -> None:
    """Have the start button or pedal work in your name, with this serial for the next part."""
    site.bench.pedal.attend(user.name)
    site.bench.pedal.part = NextPart(**dict(part or Attendance()))
    site.bench.changed.fire()


@router.post("/bench/stop")
async def stop(user: Stopper, site: TheBench, language: Reader) -> BenchView | None:
    """At the bench's own PC it needs no session, and without one answers nothing."""
    await site.bench.stop(user.name if user else None)
    return _view(site, language) if user else None


@router.post("/bench/reset")
async def reset(_: AtTheBench, site: TheBench, language: Reader) -> BenchView:
    await site.bench.reset()
    return _view(site, language)


@router.post("/reject-bin/waive", status_code=204)
async def waive_the_bin(user: Inspector, waiver: Waiver, site: TheBench) -> None:
    """Let work go on though the reject bin's sensor has not seen the failed part."""
    await site.bench.waive_the_bin(waiver.reason, user.name)


@router.post("/clock/confirm", status_code=204)
async def confirm_clock(user: Inspector, site: TheBench) -> None:
    """The clock is right, and the later times in the journal were wrong."""
    await site.bench.confirm_clock(user.name)


@router.get("/diagnostics")
async def diagnostics(_: Anyone, site: TheBench, language: Reader) -> dict[str, Any]:
    found = site.bench.diagnostics()
    devices = [
        {
            "name": language.say(device.name),
            "problem": MessageView.of(device.problem, language) if device.problem else None,
            "facts": device.facts,
        }
        for device in found.devices
    ]
    learnt = [MessageView.of(each, language) for each in (found.cross_check, found.refresh) if each]
    return {"devices": devices, "traffic": found.traffic, "learnt": learnt}


@router.get("/events", response_class=StreamingResponse)
async def events(_: Anyone, token: Token, site: TheBench, language: Reader) -> StreamingResponse:
    """A `bench` event on each change and every second, and a `record` event for each record."""
    stream = _events(site, language, token)
    return StreamingResponse(stream, 200, {"Cache-Control": "no-store"}, "text/event-stream")


async def _events(site: BenchSite, language: Language, token: str) -> AsyncIterator[str]:
    sent, sent_at = None, 0.0
    while not site.bench.closed and site.sessions.still_open(token):
        changes = site.bench.changed.count
        view = _view(site, language)
        if sent and view.last and view.last != sent.last:
            yield f"event: record\ndata: {view.last.model_dump_json()}\n\n"
        if view != sent or monotonic() - sent_at > _KEEP_ALIVE_S:
            yield f"event: bench\ndata: {view.model_dump_json()}\n\n"
            sent, sent_at = view, monotonic()
        await site.bench.changed.wait(_STEERING_S if view.load else _LIVE_S, since=changes)

"""When the bench wants the check standard, and how a part becomes one."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import count

from station.bench._jobs._zero import JobZero
from station.judgement import READINGS_FOR_A_MEAN
from station.learning import INSERTIONS, ROUNDS, KnownStandard
from station.methods import Setup, good_offset_mm
from station.model import (
    CheckStandard,
    DocumentKind,
    Flag,
    Job,
    Kind,
    Message,
    Outcome,
    Record,
    Term,
    now,
    say,
)
from station.store import Filter, Store

# A kept part is loaded again and again, so its value is to be established anew each year.
_GOOD_FOR = timedelta(days=365)
# One reading gives the zero's error to within so many sigmas of the bench. Under three steps of
# a usual indicator, a mean would say no more than one reading does.
_DOUBT_SIGMAS, _LEAST_DOUBT_MM = 3, Decimal("0.003")


def standard_blockers(known: KnownStandard, zero: JobZero, setup: Setup) -> Iterator[Message]:
    """Why no part may be measured on a zero that is otherwise sound."""
    name, master = known.ref.id, Term(setup.plan.master)
    if zero.was_out and known.control.is_stopped:
        yield say(
            "out_of_control",
            "Stop, and call QA: the check standard {standard} is out of control. When the cause "
            "is removed, press Check zero.",
            standard=name,
        )
    elif zero.was_out:
        yield say(
            "no_zero.standard_out",
            "Clean the {master}, the tooling and the check standard, then set the zero again.",
            master=master,
        )
    elif known.value_mm is None:
        yield _next_towards_a_value(known, zero, master)
    elif known.control.owed:
        yield say(
            "verification_due.after_a_stop",
            "After a stop, it must read right twice in a row. Take it out between the two.",
        )
    elif zero.verified_with != known.ref:
        yield say("verification_due", "It proves the zero, the scale and the load.")
    elif wants_a_mean(known, zero, setup):
        yield say(
            "verification_due.near_a_limit",
            "A part lies near its limit, so one reading is not enough. Take it out each time. "
            "Reading {number} of {count}.",
            number=len(zero.readings_of(known.ref)) + 1,
            count=READINGS_FOR_A_MEAN,
        )


def deviations_mm(readings: Sequence[Record], setup: Setup) -> list[Decimal]:
    """How much too high each read, in mm of the gauge, if the standard's value was known."""
    return [
        (each.value - each.cycle.reference_mm) / setup.checked.gain
        for each in readings
        if setup.checked and each.cycle.reference_mm is not None
    ]


def wants_a_mean(known: KnownStandard, zero: JobZero, setup: Setup) -> bool:
    """Whether an error that the first reading leaves open could carry a part past a limit."""
    if not zero.verifications or len(zero.readings_of(known.ref)) >= READINGS_FOR_A_MEAN:
        return False
    first = zero.verifications[0]
    errors = (*deviations_mm([first], setup), *(first.verdict.bias or ()))
    doubt_mm = max(map(abs, errors), default=0) + _DOUBT_SIGMAS * first.cycle.bench_scatter.sigma_mm
    return doubt_mm > max(_LEAST_DOUBT_MM, zero.least_room_mm)


def _next_towards_a_value(known: KnownStandard, zero: JobZero, master: Term) -> Message:
    rounds = known.rounds
    this_round = rounds.pop() if rounds and rounds[-1][0].cycle.zero == zero.in_use else []
    if len(this_round) >= INSERTIONS:
        return say(
            "no_zero.establishing",
            "Clean the {master} and the tooling well. The check standard's value needs another "
            "zero.",
            master=master,
        )
    earlier = min(ROUNDS - 1, sum(len(each) >= INSERTIONS for each in rounds))
    return say(
        "verification_due.establishing",
        "Mark it {standard}, and take it out and wipe it each time. Reading {number} of {count}.",
        standard=known.ref.id,
        number=earlier * INSERTIONS + len(this_round) + 1,
        count=ROUNDS * INSERTIONS,
    )


def would_make_a_standard(record: Record, setup: Setup) -> bool:
    """Whether this part is good, and reads far enough from the master."""
    is_good = record.cycle.kind is Kind.PART and record.verdict.outcome is Outcome.PASS
    if not (is_good and setup.checked) or record.after_a_fail or Flag.LIKE_MANDREL in record.flags:
        return False
    found = record.found(setup.checked.limit.name)
    return found is not None and abs(setup.checked.offset_of(found.value)) >= good_offset_mm(setup)


def enter_a_standard(store: Store, job: Job, part: Record, actor: str) -> None:
    """Its name has the station's, since a plant may know the standards of many benches."""
    taken = {each.id for each in store.documents.current(DocumentKind.TOOLING)}
    names = (f"C{number}-{store.station}"[:64] for number in count(1))

    def is_free(name: str) -> bool:
        """One that a salvage lost still has its readings and its signature."""
        readings = Filter(kind=Kind.VERIFICATION, device=name)
        return name not in taken and not store.records.page(readings, 1).items

    standard = CheckStandard(
        id=next(filter(is_free, names)),
        recipe=job.recipe.id,
        tooling=job.tooling.id if job.tooling else None,
        from_lot=job.lot,
        from_record=part.id,
        calibrated_on=now().date(),
        calibration_due=now().date() + _GOOD_FOR,
    )
    store.documents.add([standard], actor)

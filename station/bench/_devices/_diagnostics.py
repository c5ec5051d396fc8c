"""What each device says just now, and the last bytes on each port."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from drivers import FrameState, FrameStatus
from station.bench._devices._rig import Rig
from station.bench._jobs._active_job import ActiveJob
from station.model import FrameKind, Message, say, term

_STATES = {
    FrameState.OPEN: term("Open"),
    FrameState.APPROACHING: term("Approaching"),
    FrameState.BUILDING: term("Building load"),
    FrameState.HOLDING: term("Holding"),
    FrameState.RELEASING: term("Releasing"),
    FrameState.FAULT: term("Fault"),
}
_ANSWERS = {True: term("Yes"), False: term("No")}
_SIGNALS = {
    "pass_output": term("Pass is signalled"),
    "fail_output": term("Fail is signalled"),
    "ready_output": term("Ready is signalled"),
    "start_input": term("The start input is on"),
    "guard_input": term("Guard closed"),
    "bin_input": term("The reject bin's sensor is on"),
}
Facts = dict[str, Decimal | str | None]


@dataclass(frozen=True)
class DeviceReport:
    name: Message
    problem: Message | None
    facts: Facts


@dataclass(frozen=True)
class RawFrame:
    sent: bool
    text: str


@dataclass(frozen=True)
class Diagnostics:
    devices: list[DeviceReport]
    traffic: dict[str, list[RawFrame]]
    clock: Message | None
    cross_check: Message | None
    refresh: Message | None
    awaits_the_bin: bool

    @classmethod
    def of(cls, rig: Rig, active_job: ActiveJob | None, clock: Message | None) -> "Diagnostics":
        traffic = {
            port: [RawFrame(each.sent, _legible(each.data)) for each in exchanges]
            for port, exchanges in rig.devices.traffic().items()
        }
        cross_check = refresh = None
        if active_job and active_job.setup.plan.part.loads:
            cross_check, refresh = _cross_check(active_job, rig), _refresh(active_job)
        reports = list(_reports(rig))
        return cls(reports, traffic, clock, cross_check, refresh, rig.signals.awaits_the_bin)


def _cross_check(active_job: ActiveJob, rig: Rig) -> Message:
    rules = active_job.setup.rules
    if rig.supervisor and not rig.supervisor.has_a_controller:
        return say(
            "no_witness", "The indicator has no cross-check: this frame has no ram position."
        )
    learnt = active_job.cross_check
    # A ram that gave no step in the last stroke stands still, whatever it did on the master.
    last = active_job.recent[-1].verdict if active_job.recent else None
    follows = learnt and last and (last.zero or last.ram)
    band = rules.ram_agreement_mm or (learnt.band_mm if learnt and follows else None)
    if band:
        return say(
            "witness",
            "The ram follows the indicator within {band} mm, and checks each part.",
            band=band,
        )
    if rules.ram_witness and active_job.zero.in_use is None:
        return say("learning", "The first zero will show whether the ram can check the indicator.")
    return say(
        "no_witness",
        "The indicator has no cross-check: the ram's position is not used, or is too unsteady.",
    )


def _refresh(active_job: ActiveJob) -> Message:
    commissioning = active_job.commissioning
    return commissioning.cost or say(
        "refresh_time", "A reading is at most {time} ms old.", time=commissioning.lag_ms
    )


def _reports(rig: Rig) -> Iterator[DeviceReport]:
    supervisor, lamps, thermometers = rig.supervisor, rig.signals.lamps, rig.thermometers
    if supervisor:
        facts = _frame_facts(supervisor.status, supervisor.kind) if supervisor.status else {}
        yield DeviceReport(say("frame", "Load frame"), next(supervisor.blockers(), None), facts)
    if lamps:
        facts = {_SIGNALS[key]: _ANSWERS[on] for key, on in lamps.seen.items()}
        yield DeviceReport(say("signals", "Signals"), lamps.problem, facts)
    for name, gauge in rig.gauges.items():
        facts = {term("Indicator, mm"): gauge.reading.mm if gauge.reading else None}
        yield DeviceReport(say("indicator", "Indicator “{name}”", name=name), gauge.problem, facts)
    if thermometers:
        taken = thermometers.latest[1] if thermometers.latest else None
        facts = {
            term("Tooling temperature"): taken.block_c if taken else None,
            term("Part temperature"): taken.part_c if taken else None,
        }
        yield DeviceReport(say("thermometer", "Thermometer, °C"), thermometers.problem, facts)


def _frame_facts(status: FrameStatus, kind: FrameKind) -> Facts:
    known: Facts = {term("State"): _STATES[status.state], term("Force, N"): status.force_n}
    if kind is not FrameKind.CONTROLLER:
        return known | {term("Peak force, N"): status.peak_force_n}
    return known | {
        term("Ram position, mm"): status.position_mm,
        term("Peak speed, mm/s"): status.peak_speed_mm_s,
        term("Peak force, N"): status.peak_force_n,
        term("Rated load, N"): status.rated_load_n,
        term("Guard closed"): _ANSWERS[status.guard_closed],
        term("Emergency stop pressed"): _ANSWERS[status.emergency_stop],
        term("Presses of the start button"): Decimal(status.presses),
    }


def _legible(data: bytes) -> str:
    if all(32 <= byte < 127 or byte in b"\r\n" for byte in data):
        return data.decode().replace("\r", "\\r").replace("\n", "\\n").replace(" ", "␣")
    return data.hex(" ").upper()

"""The alarms that a control chart raises as parts are measured."""

from dataclasses import replace

from station import statistics
from station.methods import Setup
from station.model import AlarmRaised, BaselineFrozen, Limit, Purpose, Record, new_id
from station.quality._process._control import Process, read_process, subgroup_size
from station.statistics import Baseline
from station.store import Filter, Store


def raise_alarms(store: Store, setup: Setup, frozen: BaselineFrozen, record: Record) -> None:
    """Checks the chart if this record completes a subgroup."""
    first, spc = setup.plan.limits[0].name, setup.recipe.charting
    limit = next((each for each in setup.plan.limits if each.name == frozen.characteristic), None)
    if limit is None:
        return
    is_a_check = record.cycle.job.check is not None and not limit.attribute
    completed = (_ended_by_a_check if is_a_check else _ended_by)(store, setup, limit, record)
    if completed is None:
        return
    last = completed.subgroups[-1][-1]
    points = completed.location(Baseline(frozen.centre, frozen.sigma))
    broken = set(statistics.broken_rules(points, spc.rules)[-1])
    if broken and not is_a_check:
        # A lot's open alarm is not repeated. A check's is, since it holds a portion of its own.
        alarms = store.control.open_alarms(setup.recipe.id)
        raised = (alarm.raised for alarm in alarms if alarm.is_about(limit.name, first))
        broken -= {each.rule for each in raised if each.lot == last.lot}
    for rule in sorted(broken):
        alarm = AlarmRaised(
            id=new_id(),
            recipe=setup.recipe.id,
            lot=last.lot,
            record=last.id,
            rule=rule,
            blocking=spc.require_action,
            point=round(points[-1].value, 6) if len(completed.subgroups[-1]) > 1 else None,
            charted=None if limit.name == first else last.found(limit.name),
        )
        store.journal.append(alarm, last.cycle.operator)


def _ended_by(store: Store, setup: Setup, limit: Limit, record: Record) -> Process | None:
    """The process up to the subgroup that this record shows to be complete, if it does."""
    size = subgroup_size(setup.recipe.charting, limit)
    wanted = Filter(station=store.station)
    process = read_process(store, setup, limit, wanted, size * statistics.LONGEST_PATTERN)
    groups = process.subgroups
    if not groups or groups[-1][-1].id != record.id:  # A retest adds no point.
        return None
    if len(groups[-1]) == size:
        return process
    # A subgroup that its job left short is known to be complete only when the next begins.
    if len(groups) < 2 or len(groups[-1]) > 1 or len(groups[-2]) == size:
        return None
    before = groups[-2][-1]
    is_unseen = before.lot == record.lot and not before.cycle.job.check
    return replace(process, subgroups=groups[:-1]) if is_unseen else None


def _ended_by_a_check(store: Store, setup: Setup, limit: Limit, record: Record) -> Process | None:
    """The run's checks since its last first-off, if this record completes one.

    A first-off raises no alarm: it is for its approver to judge.
    """
    job, plan = record.cycle.job, setup.recipe.control_plan
    if plan is None or job.purpose is Purpose.FIRST_OFF:
        return None
    wanted = Filter(station=store.station, lot=record.lot, recipe=setup.recipe.id, counts=True)
    most = max(plan.patrol, plan.last_off) * statistics.LONGEST_PATTERN
    checks: dict[str, list[Record]] = {}
    for each in store.records.page(wanted, most).items:
        if each.cycle.job.purpose is Purpose.FIRST_OFF:
            break
        if each.cycle.job.check and each.found(limit.name):
            checks.setdefault(each.cycle.job.check, []).insert(0, each)
    groups = list(checks.values())[::-1]
    if not groups or groups[-1][-1].id != record.id or len(groups[-1]) < plan.pieces(job.purpose):
        return None
    return Process(limit, setup.recipe.charting, groups, limit == setup.plan.limits[0])

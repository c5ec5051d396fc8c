"""A request that comes again with its Idempotency-Key must be the same request."""

from station.model import ConflictError, Cycle, Job, Kind, Record, say

_KEY_REUSED = say("key_reused", "This Idempotency-Key was used for another request. Use a new one.")


def require_same(cycle: Cycle, kind: Kind, serial: str | None) -> None:
    its_kind = Kind.PART if cycle.kind in (Kind.STUDY, Kind.SETUP) else cycle.kind
    if (its_kind, cycle.requested_serial) != (kind, serial):
        raise ConflictError(_KEY_REUSED)


def require_same_job(stored: Record, job: Job | None) -> None:
    """Any record fits if no job is active: the request may repeat the zero that ended the job."""
    old = stored.cycle.job
    if job and (stored.lot, old.recipe, old.tooling) != (job.lot, job.recipe, job.tooling):
        raise ConflictError(_KEY_REUSED)

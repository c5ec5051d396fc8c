"""A rig that failed a study."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.lots._unreliable import touched
from station.model import StudyClosed, StudyKind, StudyOpened, say, term


def rig_failed(lot: LotFacts) -> Iterator[Found]:
    """Finds all parts that the rig loaded between a failed study and the last of the same kind."""
    studies = {entry.event.study.id: entry.event.study for entry in lot.history.of(StudyOpened)}
    last_taken: dict[tuple[StudyKind, str], int] = {}
    for entry in lot.history.of(StudyClosed):
        if not entry.event.result:
            continue
        study = studies[entry.event.study]
        since = last_taken.get((study.kind, study.band), 0)
        last_taken[study.kind, study.band] = entry.number
        if entry.event.result.passed:
            continue
        parts = []
        for job, its_parts in lot.by_job:
            if lot.history.setup(job.recipe).plan.part.loads:
                parts += touched(its_parts, after=since, before=entry.number)
        if parts:
            message = say(
                "finding.rig_failed",
                "The rig failed the study {study} on {day}.",
                study=study.job.lot,
                day=entry.time.date(),
            )
            yield Found(message, parts, study.id, entry.number)


RULE = Rule("rig_failed", term("The rig failed a study"), rig_failed)

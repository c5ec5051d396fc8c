"""The journal's entry for QA's answer to a finding."""

from collections.abc import Iterable

from station.lots import Finding
from station.model import Answer, FindingAnswered, LotState
from station.store import Lot


def answered(
    lot: Lot, finding: Finding, answer: Answer, reason: str, records: Iterable[str]
) -> FindingAnswered:
    # While a certificate is valid, accepting says that it is right. A concession needs a new one.
    concedes = finding.rule.concedes and lot.state is not LotState.RELEASED
    return FindingAnswered(
        station=lot.station,
        lot=lot.name,
        finding=finding.id,
        message=finding.blocker,
        answer=answer,
        reason=reason,
        records=tuple(records),
        recipe=finding.found.recipe,
        concedes=answer is Answer.ACCEPT and concedes,
    )

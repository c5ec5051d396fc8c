"""A correction that the certificate lacks."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import Answer, LotChanged, LotCorrected, LotState, say, term


def corrected_after_release(lot: LotFacts) -> Iterator[Found]:
    """Finds corrections that a bench made, unaware that the plant had released the lot."""
    changes = [d for d in lot.history.of(LotChanged) if d.event.state is not LotState.CLOSED]
    if changes and changes[-1].event.state is LotState.RELEASED:
        for entry in lot.history.of(LotCorrected):
            if entry.number > changes[-1].number:
                message = say(
                    "finding.corrected",
                    "{name} corrected the lot after its release: {reason}",
                    name=entry.actor,
                    reason=entry.event.reason,
                )
                yield Found(message, source=entry.key, arose=entry.number)


RULE = Rule(
    "corrected_after_release",
    term("Corrected after release"),
    corrected_after_release,
    (Answer.ACCEPT,),
    doubts=False,
    advice=term("Hold the lot and release it again, so that it gets a new certificate."),
)

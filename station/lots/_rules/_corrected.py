"""A correction or a part that the certificate lacks."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import Answer, LotChanged, LotCorrected, LotState, say, term


def corrected_after_release(lot: LotFacts) -> Iterator[Found]:
    """Finds what a bench did, unaware that the plant had released the lot."""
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
        # Only a plant that was restored, and has forgotten opening the lot again, sees these.
        late = [each for each in lot.history.measurements if each.number > changes[-1].number]
        if late:
            message = say("finding.corrected.measured", "Parts of the lot came after its release.")
            yield Found(message, source=late[-1].id, arose=late[-1].number, record=late[-1].id)


RULE = Rule(
    "corrected_after_release",
    term("Corrected after release"),
    corrected_after_release,
    (Answer.ACCEPT,),
    doubts=False,
    advice=term("Hold the lot and release it again, so that it gets a new certificate."),
)

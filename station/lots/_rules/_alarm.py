"""An alarm that nobody answered."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule, clock
from station.model import NELSON_RULES, AlarmAnswered, AlarmRaised, Answer, say, term


def unanswered_alarms(lot: LotFacts) -> Iterator[Found]:
    """Finds each signal of the control chart during this lot that nobody has explained."""
    answered = {entry.event.alarm for entry in lot.history.of(AlarmAnswered)}
    for entry in lot.history.of(AlarmRaised):
        alarm = entry.event
        if alarm.id not in answered:
            message = say(
                "finding.alarm_pattern",
                "At {time} the control chart showed {pattern} (rule {rule}).",
                pattern=NELSON_RULES[alarm.rule],
                rule=alarm.rule,
                time=clock(entry.time),
            )
            yield Found(message, source=alarm.id, arose=entry.number, record=alarm.record)


RULE = Rule(
    "alarm_unanswered",
    term("Alarm of the control chart"),
    unanswered_alarms,
    (Answer.ACCEPT,),
    doubts=False,
)

"""What a lot report says of a run: its control plan, its checks, and what was scrapped."""

from collections import Counter
from collections.abc import Iterator

from station.language import Language
from station.lots import LotEvaluation, Run
from station.model import Purpose, term
from station.reports._layouts._report import Block, Text


def runs(evaluation: LotEvaluation, language: Language) -> Iterator[Block]:
    checked = [run for run in evaluation.lot.runs if run.checks]
    for run in checked:
        text = " ".join(_told(run, language))
        yield Text(f"{run.recipe} · {text}" if len(evaluation.coverage) > 1 else text)
    if evaluation.scrapped:
        words = term(
            "{count} {count:part was|parts were} scrapped, and {count:is|are} not released."
        )
        yield Text(language.text(words, count=evaluation.scrapped))


def _told(run: Run, language: Language) -> Iterator[str]:
    _ = language.text
    for plan in dict.fromkeys(language.say(check.plan.described()) for check in run.checks):
        yield f"{plan}."
    made = Counter(check.purpose for check in run.checks if check.measured)
    yield _(
        "Checks made: first-off {first_off}, patrol {patrol}, last-off {last_off}; "
        "not good: {bad}.",
        first_off=made[Purpose.FIRST_OFF],
        patrol=made[Purpose.PATROL],
        last_off=made[Purpose.LAST_OFF],
        bad=sum(check.result.is_bad for check in run.checks),
    )
    for approval in (check.approval for check in run.checks if check.approval):
        time = language.minute(approval.time)
        yield _("First-off approved by {name} on {time}.", name=approval.actor, time=time)

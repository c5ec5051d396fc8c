"""Whatever did not simply pass: each part by name, each decision with its author and reason."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from station.language import DECISIONS, LOT_DETAILS, Language, answer_word
from station.lots import AuditEvent, LotEvaluation, Measurement, Part
from station.model import Disposition, FindingAnswered, Flag, LotCorrected, Record, term
from station.reports._layouts._report import Block, Grid, Heading, Text, joined

# A decision on more parts than this gives their number; the records name them all.
_MOST_NAMED, _FEW = 200, 20
_HOW_IT_WAS_TAKEN = {
    Flag.TYPED: term("The readings of {count} {count:part|parts} were typed from a dial."),
    Flag.MANUAL_FRAME: term(
        "{count} {count:part was|parts were} loaded by hand. That frame has no ram position to "
        "check the indicator, and its peak load is known only as often as its load cell is read."
    ),
    Flag.VALVE_FRAME: term(
        "{count} {count:part was|parts were} loaded through a valve. That frame has no ram "
        "position to check the indicator, and its peak load is known only as often as its load "
        "cell is read."
    ),
    Flag.SPEED_NOT_MEASURED: term(
        "The approach speed was not measured on {count} {count:part|parts}."
    ),
}


def exceptions(
    evaluation: LotEvaluation, records: Mapping[str, Record], language: Language
) -> Iterator[Block]:
    _ = language.text
    notes = [Text(note) for note in _notes(evaluation, language)]
    rows = [
        *_answers(evaluation, language),
        *_decisions(evaluation, records, language),
        *_corrections(evaluation, language),
    ]
    yield Heading(_("Exceptions"))
    yield from notes
    if rows:
        yield Grid((_("What"), _("Decision"), _("Reason"), _("Decided by")), rows)
    elif not notes:
        yield Text(_("None: nothing was rejected, conceded, voided or measured again."))


def _notes(evaluation: LotEvaluation, language: Language) -> Iterator[str]:
    _, unusual = language.text, evaluation.lot.unusual
    dispositions = evaluation.dispositions
    every = evaluation.lot.parts
    rejected = [part.last for part in every if dispositions[part.last.id] is Disposition.REJECTED]
    if rejected:
        yield _("Rejected: {serials}.", serials=names(rejected, language))
    repeated = [part.last for part in unusual if part.verdicts > 1]
    if repeated:
        serials = names(repeated, language)
        yield _("Measured more than once, and counted once: {serials}.", serials=serials)
    if any(not each.serial for each in repeated):
        yield _(
            "Without serial numbers, the next parts measured count as the retests of those sent "
            "back."
        )
    yield from how_taken(unusual, language)
    if evaluation.tally.no_verdict:
        yield _(
            "{count} {count:cycle|cycles} gave no verdict. No part is accepted on {count:it|them}.",
            count=evaluation.tally.no_verdict,
        )


def how_taken(parts: Sequence[Part], language: Language) -> Iterator[str]:
    for flag, text in _HOW_IT_WAS_TAKEN.items():
        count = sum(part.last.shows(flag) for part in parts)
        if count:
            yield language.text(text, count=count)


def _answers(evaluation: LotEvaluation, language: Language) -> Iterator[list[str]]:
    """A row for each answer, even if it is stored as several entries because of its many parts."""
    _ = language.text
    rows: dict[tuple[str, ...], list[str]] = defaultdict(list)
    answers = evaluation.lot.history.of(FindingAnswered)
    last_on_portion = {entry.event.finding: entry for entry in answers}
    for entry in answers:
        answer = entry.event
        said = (language.say(answer.message), _(answer_word(answer)), answer.reason)
        if answer.scrapped is None:
            rows[*said, _who(entry, language)] += answer.records
        elif entry is last_on_portion[answer.finding]:
            scrap = _("Scrapped: {count}", count=answer.scrapped) if answer.scrapped else None
            rows[joined(said[0], scrap, by=" "), *said[1:], _who(entry, language)] = []
    attempts = {each.id: each for each in evaluation.lot.history.measurements} if rows else {}
    for (finding, *rest), ids in rows.items():
        serials = joined(*dict.fromkeys(attempts[each].serial for each in ids[:_FEW]), by=", ")
        count = f"{_('Parts')}: {len(ids)}"
        if serials and len(ids) <= _FEW:
            count += f" ({serials})"
        yield [f"{finding} {count}" if ids else finding, *rest]


def _decisions(
    evaluation: LotEvaluation, records: Mapping[str, Record], language: Language
) -> Iterator[list[str]]:
    """A row for each decision that is the last on some record."""
    groups: dict[tuple[str, ...], list[Measurement]] = defaultdict(list)
    for attempt in (each for part in evaluation.lot.unusual for each in part.attempts):
        ruling = evaluation.lot.rulings.get(attempt.id)
        if ruling:
            word = language.text(DECISIONS[ruling.event.decision])
            groups[word, ruling.event.reason, _who(ruling, language)].append(attempt)
    for decision, attempts in groups.items():
        # A pass that a later result replaced says nothing of its part.
        passes = (each for each in attempts if each.outcome == "pass")
        replaced = {each.id: each for each in passes if each.id not in evaluation.dispositions}
        lines = list(described([x for x in attempts if x.id not in replaced], records, language))
        if replaced:
            words = term("Earlier results of: {serials}.")
            lines.append(language.text(words, serials=names(replaced.values(), language)))
        yield ["\n".join(lines), *decision]


def described(
    attempts: Sequence[Measurement], records: Mapping[str, Record], language: Language
) -> Iterator[str]:
    """Each that did not pass is named with what was wrong."""
    for each in [attempt for attempt in attempts if attempt.outcome != "pass"][:_MOST_NAMED]:
        reasons = (_first_sentence(language.say(r)) for r in records[each.id].verdict.reasons)
        yield " · ".join((names([each], language), *reasons))
    passed = [each for each in attempts if each.outcome == "pass"]
    if passed:
        yield language.text(term("Within limits: {serials}."), serials=names(passed, language))
    more = len(attempts) - len(passed) - _MOST_NAMED
    if more > 0:
        yield language.text(term("and {count} more"), count=more)


def _first_sentence(text: str) -> str:
    """Leaves out the rest of a reason, which tells the operator what to do."""
    return text.partition(". ")[0].removesuffix(".") + "."


def _corrections(evaluation: LotEvaluation, language: Language) -> Iterator[list[str]]:
    _ = language.text
    for entry in evaluation.lot.history.of(LotCorrected):
        event = entry.event
        details = event.particulars.given()
        changes = [f"{_(LOT_DETAILS[key])}: {new}" for key, new in details.items()]
        if event.requires is not None:
            changes.append(f"{_('Required tests')}: {'; '.join(event.requires) or '–'}")
        changes += [f"{each.name}: {each.old or '–'} → {each.new}" for each in event.trace]
        renamed = [f"{_('Lot')}: {event.lot} → {event.name}"] if event.name else []
        yield ["\n".join(renamed + changes), _("Corrected"), event.reason, _who(entry, language)]


def _who(entry: AuditEvent[Any], language: Language) -> str:
    return f"{entry.actor}, {language.day(entry.time)}"


def names(attempts: Iterable[Measurement], language: Language) -> str:
    """A part with no serial number goes by when it was measured."""
    by_part = {each.serial or each.id: each for each in attempts}
    told = [each.serial or language.time(each.started) for each in by_part.values()]
    more = language.text(term("and {count} more"), count=len(told) - _MOST_NAMED)
    return ", ".join(told[:_MOST_NAMED]) + (f" {more}" if told[_MOST_NAMED:] else "")

"""What each kind of label says."""

from dataclasses import dataclass

from station.exchange import limits_text, spelled
from station.language import COLOURS, LOT_STATES, OUTCOMES, Language
from station.model import (
    ConflictError,
    Disposition,
    LotState,
    NotFoundError,
    Outcome,
    Recipe,
    Record,
    printable,
    say,
)
from station.reports._layouts._report import joined
from station.store import Lot

_MOST_LINES = 4


@dataclass(frozen=True)
class Label:
    """`code` goes into its barcode. A `warning` has its title white on black."""

    title: str
    heading: str
    lines: tuple[str, ...]
    code: str
    warning: bool = False


def lot_label(lot: Lot, language: Language) -> Label:
    _, summary = language.text, lot.summary
    known, tally = summary.particulars, summary.tally
    is_one_test = len(summary.coverage) < 2
    holds = (
        _("The sample has failed") if any(x.has_too_many_bad for x in summary.coverage) else None,
        _("A portion is held") if any(x.is_on_a_portion for x in summary.findings) else None,
        _("In doubt: {count}", count=tally.in_doubt) if tally.in_doubt else None,
        _("To be measured again: {count}", count=tally.awaited) if tally.awaited else None,
    )
    counts = [_("Quantity: {count}", count=known.quantity) if known.quantity else None]
    if lot.state is LotState.RELEASED:
        counts.insert(0, _("Released: {count}", count=summary.released))
    elif is_one_test and not any(x.by_plan for x in summary.coverage):
        # Several tests have measured the same parts, and their counts cannot be added.
        counts.append(_("Accepted: {count}", count=tally.accepted))
    facts = (_recipes(lot), joined(*counts), joined(known.customer, known.order))
    # Each thing that holds the lot back has a line, since the end of a long one is cut off.
    lines = tuple(each for each in (*holds, *facts, _origin(lot, language)) if each)[:_MOST_LINES]
    return Label(joined(_("Lot"), _state(lot, language)), lot.name, lines, lot.name, lot.is_stopped)


def reject_label(lot: Lot, language: Language) -> Label:
    """For the box of a lot's rejects."""
    _ = language.text
    count = _("Rejected: {count}", count=lot.summary.tally.rejected)
    lines = (_recipes(lot), count, _origin(lot, language))
    return Label(_("Rejects: do not ship"), lot.name, lines, lot.name, warning=True)


def failed_part_label(record: Record, language: Language) -> Label:
    _, cycle = language.text, record.cycle
    passed = record.verdict.outcome is Outcome.PASS
    if passed and record.disposition is not Disposition.REJECTED:
        raise ConflictError(say("not_a_reject", "This part passed, and gets no reject label."))
    if record.disposition is Disposition.CONCEDED:
        raise ConflictError(say("not_a_reject", "QA conceded this part, so it is no reject."))
    wrong = (x.as_drawn for x in record.verdict.characteristics if x.fails)
    reasons = [
        f"{_(x.label)}: {spelled(x, language)} {_(x.unit)} ({limits_text(x, language)})"
        for x in wrong
    ]
    lines = (
        joined(cycle.job.recipe.id, f"{_('Lot')} {record.lot}" if cycle.serial else None),
        *(reasons[:2] or [_("Rejected by QA") if passed else _(OUTCOMES[record.verdict.outcome])]),
        joined(cycle.station, cycle.operator, language.time(cycle.started_at)),
    )
    name = cycle.serial or record.lot
    return Label(_("Rejects: do not ship"), name, lines, name, warning=True)


def grade_label(lot: Lot, name: str, language: Language) -> Label:
    _ = language.text
    for grade in (each for each in lot.summary.grades if each.name == name):
        lines = (
            joined(f"{_('Lot')} {lot.name}", _state(lot, language)),
            _recipes(lot),
            _("Accepted: {count}", count=grade.parts),
            _origin(lot, language),
        )
        title = joined(_("Grade"), _state(lot, language) if lot.is_stopped else None)
        heading = joined(grade.name, _(COLOURS[grade.colour]))
        return Label(title, heading, lines, lot.name, lot.is_stopped)
    raise NotFoundError(
        say("unknown_grade", "This lot has no part of the grade {name}.", name=printable(name))
    )


def job_label(recipe: Recipe, language: Language) -> Label:
    """For a route card or a shelf."""
    _ = language.text
    drawing = f"{_('Drawing')} {recipe.drawing_and_revision}" if recipe.drawing_and_revision else ""
    lines = (recipe.name or "", drawing, _("Scan this at the bench to begin the job."))
    return Label(_("Job"), recipe.id, lines, recipe.id)


def _state(lot: Lot, language: Language) -> str:
    _ = language.text
    return _("Released, now in doubt") if lot.in_doubt else _(LOT_STATES[lot.state])


def _recipes(lot: Lot) -> str:
    return ", ".join(lot.summary.recipes) or lot.recipe


def _origin(lot: Lot, language: Language) -> str:
    return joined(lot.station, ", ".join(lot.summary.tally.operators), language.day(lot.opened_at))

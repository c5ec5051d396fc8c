"""The lot report is the maker's own. It accounts for every part, finding and decision."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from station.language import CHECK_RESULTS, DISPOSITIONS, LOT_STATES, PURPOSES, Language
from station.lots import Coverage, Part
from station.model import Disposition, term
from station.reports._certificate._exceptions import exceptions
from station.reports._certificate._gathered import Tested
from station.reports._certificate._means import conditions, means
from station.reports._certificate._papers import LotPapers
from station.reports._certificate._results import distribution, each_part, results
from station.reports._certificate._runs import runs
from station.reports._layouts._phrases import versioned
from station.reports._layouts._report import (
    SOFTWARE,
    Block,
    Facts,
    Grid,
    Heading,
    Report,
    Text,
    Verdict,
    joined,
)

# Longer tables would make a release slow. The lot's export has every record.
_MOST_LISTED = 500


def lot_report(papers: LotPapers, language: Language) -> Report:
    _, lot, number = language.text, papers.lot, papers.number(language)
    remark = papers.issue.remark if papers.issue else None
    blocks = [
        _verdict(papers, language),
        *_notices(papers, language),
        _details(papers, language),
        _counts(papers, language),
        *_coverage(papers, language),
        *runs(papers.evaluation, language),
        *_checks(papers, language),
        *_tests(papers, language),
        *exceptions(papers.evaluation, papers.gathered.records, language),
        *_each_part(papers, language),
        Heading(_("Release")),
        *([Text(_("Remark: {remark}", remark=remark))] if remark else []),
        *papers.signature(language),
    ]
    return Report(
        _("Lot report"),
        joined(_("For internal use"), number),
        blocks,
        joined(number, f"{_('Lot')} {lot.name}", lot.station, SOFTWARE),
        draft=papers.issue is None,
        language=language,
        letterhead=papers.letterhead,
        dated=papers.dated,
    )


def _verdict(papers: LotPapers, language: Language) -> Verdict:
    """Recipes are not added up, since they may have measured the same parts."""
    _, evaluation = language.text, papers.evaluation
    lines = [_released(papers, language)] if papers.issue else []
    recipes = [recipe for recipe, parts in evaluation.lot.by_recipe.items() if parts]
    sampled = {each.recipe for each in evaluation.coverage if each.by_sample or each.by_plan}
    for recipe in recipes:
        counted = papers.dispositions_of(recipe)
        figures = {
            "accepted": counted[Disposition.ACCEPTED] + counted[Disposition.CONCEDED],
            "parts": counted.total(),
        }
        line = _("Parts accepted: {accepted} of {parts}.", **figures)
        if recipe in sampled:
            line = _(
                "On a sample in which {accepted} of {parts} {accepted:was|were} accepted.",
                **figures,
            )
        lines.append(f"{recipe} · {line}" if recipes[1:] else line)
    return Verdict(bool(papers.issue), papers.state_word(language), "\n".join(lines))


def _released(papers: LotPapers, language: Language) -> str:
    _, evaluation = language.text, papers.evaluation
    count, quantity = evaluation.releasable, evaluation.lot.details.quantity
    if quantity and count < quantity:
        return _(
            "{count} of the lot’s {quantity} parts {count:is|are} released.",
            count=count,
            quantity=quantity,
        )
    return _("{count} {count:part is|parts are} released.", count=count)


def _notices(papers: LotPapers, language: Language) -> Iterator[Block]:
    _, issue = language.text, papers.issue
    if issue is None:
        yield from papers.the_last_certificate(language, why=True)
        for finding in papers.evaluation.open_findings:
            yield Text(_("Open finding: {finding}", finding=language.say(finding.found.message)))
    elif issue.number is None:
        yield Text(_("A reprint: this was not stored when the lot was released."))
    elif issue.supersedes or issue.reason:
        earlier = issue.supersedes or _("of the earlier release")
        text = _("This supersedes the certificate {number}.", number=earlier)
        yield Text(f"{text} {_('Reason')}: {issue.reason}" if issue.reason else text)


def _details(papers: LotPapers, language: Language) -> Facts:
    _, details = language.text, papers.evaluation.lot.details
    facts = [
        (_("Customer"), details.customer),
        (_("Order"), details.order),
        (_("Lot"), papers.lot.name),
        (_("Quantity, pcs"), str(details.quantity or _("not stated"))),
        (_("Measured"), papers.days(language)),
        (_("Operator"), ", ".join(papers.evaluation.tally.operators)),
        *papers.traces(language),
    ]
    if not papers.issue:
        facts.append((_("State"), _(LOT_STATES[papers.lot.state])))
    return Facts.with_dashes(facts)


def _counts(papers: LotPapers, language: Language) -> Grid:
    """Each row adds up to the parts that went into the bench."""
    _, evaluation = language.text, papers.evaluation
    columns = {
        Disposition.ACCEPTED: _("Accepted"),
        Disposition.CONCEDED: _("By concession"),
        Disposition.REJECTED: _("Rejected"),
        Disposition.VOIDED: _("Voided"),
    }
    if evaluation.tally.in_doubt:
        columns[Disposition.IN_DOUBT] = _("In doubt")
    if evaluation.tally.awaited:
        columns[Disposition.AWAITED] = _("To be measured again")
    unmeasured = {
        each.recipe: str(each.unmeasured) for each in evaluation.coverage if each.quantity
    }
    rows = []
    for recipe in (name for name, parts in evaluation.lot.by_recipe.items() if parts):
        counted = papers.dispositions_of(recipe)
        counts = [counted.total(), *(counted[each] for each in columns)]
        rows.append([recipe, *map(str, counts), unmeasured.get(recipe, "–")])
    header = (_("Recipe"), _("Parts"), *columns.values(), _("Not measured"))
    return Grid(header, rows, tuple(range(1, len(header))))


def _coverage(papers: LotPapers, language: Language) -> Iterator[Block]:
    evaluation = papers.evaluation
    if evaluation.lot.required:
        words = term(
            "The drawing requires: {tests}. A part that any of them rejects is not released."
        )
        yield Text(language.text(words, tests="; ".join(evaluation.lot.required)))
    for each in evaluation.coverage:
        text = " ".join(_extent(each, language, released=bool(papers.issue)))
        if text:
            yield Text(f"{each.recipe} · {text}" if evaluation.coverage[1:] else text)


def _checks(papers: LotPapers, language: Language) -> Iterator[Block]:
    _ = language.text
    rows = [
        [
            language.minute(check.started),
            run.recipe,
            _(PURPOSES[check.purpose]),
            str(check.measured),
            _(CHECK_RESULTS[check.result]),
            "–" if check.count is None else str(check.count),
            ", ".join(check.operators),
        ]
        for run in papers.evaluation.lot.runs
        for check in run.checks
    ]
    if rows:
        titles = (_("Time"), _("Recipe"), _("Purpose"), _("Parts"), _("Result"))
        yield Grid((*titles, _("Press’s count"), _("Operator")), rows, (3, 5))


def _tests(papers: LotPapers, language: Language) -> Iterator[Block]:
    for test in papers.gathered.tests.values():
        yield Heading(language.text(test.setup.method.title))
        yield _how(test, language)
        yield from results(test, language)
        yield from distribution(test, papers.gathered.job_starts, language)
        yield from _by_hand(test, language)
        yield from means(papers, test, language, internal=True)
        yield from each_part(test, language)


def _how(test: Tested, language: Language) -> Facts:
    _, setup, recipe = language.text, test.setup, test.setup.recipe
    facts = {
        _("Part"): recipe.name or recipe.id,
        _("Drawing"): recipe.drawing_number or "–",
        _("Standard"): "; ".join(map(_, setup.editions)),
        _("Recipe"): versioned(test.first.cycle.job.recipe),
    }
    if recipe.revision:
        facts[_("Revision of the drawing")] = recipe.revision
    if recipe.customer_part_number:
        facts[_("Customer’s part number")] = recipe.customer_part_number
    if setup.plan.drawing_block:
        facts[_("Designation")] = language.say(setup.plan.drawing_block[0])
    if test.melts:
        facts[_("Melt")] = ", ".join(sorted(test.melts))
    facts |= conditions(test, language, internal=True)
    figures = ((_(f.label), f"{language.number(f.value)} {_(f.unit)}") for f in setup.plan.figures)
    return Facts((*facts.items(), *figures))


def _by_hand(test: Tested, language: Language) -> Iterator[Block]:
    plan = test.setup.plan
    asked = {question.name.partition(".")[0] for question in plan.part.questions}
    if asked:
        names = [language.text(limit.label) for limit in plan.limits if limit.name in asked]
        what = "; ".join(names) or language.text(plan.limits[0].label)
        yield Text(language.text(term("Typed by the operator: {what}."), what=what))


def _each_part(papers: LotPapers, language: Language) -> Iterator[Block]:
    """Traceable parts have a table of their own, in their test's section."""
    _, evaluation = language.text, papers.evaluation
    parts = sorted(evaluation.lot.parts, key=lambda part: part.last.number)
    if not parts or any(test.each for test in papers.gathered.tests.values()):
        return
    yield Heading(_("Each part"))
    if len(parts) > _MOST_LISTED:
        yield Text(_("There are too many to list. The lot’s export has each."))
        return
    places = {recipe: _places_of(its) for recipe, its in evaluation.lot.by_recipe.items()}
    rows = [
        [
            language.time(part.last.started),
            part.last.serial or "–",
            part.recipe,
            language.number(part.last.value, places.get(part.recipe)) or "–",
            _(DISPOSITIONS[evaluation.dispositions[part.last.id]]),
        ]
        for part in parts
    ]
    yield Grid((_("Time"), _("Serial number"), _("Recipe"), _("Value"), _("Outcome")), rows, (3,))


def _places_of(parts: Sequence[Part]) -> int:
    """The decimals of the longest value. A history's floats have lost their final zeros."""
    values = (f"{Decimal(str(x.last.value)):f}" for x in parts if x.last.value is not None)
    return max((len(each.partition(".")[2].rstrip("0")) for each in values), default=0)


def _extent(seen: Coverage, language: Language, *, released: bool) -> Iterator[str]:
    _ = language.text
    if seen.sampling:
        yield _(
            "Sampling: {plan}. Sample {sample}, accept {accept}, reject {reject}; bad: {bad}.",
            plan=language.say(seen.sampling.described(tightened=seen.tightened)),
            sample=seen.sample,
            accept=seen.accept,
            reject=seen.reject,
            bad=seen.bad,
        )
    if released and seen.by_sample:
        yield _(
            "{count} {count:part was|parts were} not measured, and {count:is|are} accepted on "
            "the sample.",
            count=seen.unmeasured,
        )
    elif seen.sampling and not seen.by_sample:
        yield _("The lot is inspected in full, so each part goes by its own verdict.")
    if released and seen.unmeasured and not (seen.by_sample or seen.by_plan):
        yield _(
            "{count} {count:part was|parts were} not measured, and {count:is|are} not released.",
            count=seen.unmeasured,
        )

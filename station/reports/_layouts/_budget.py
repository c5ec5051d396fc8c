"""A record's uncertainty budget, and a bench's capability for a recipe."""

from collections.abc import Iterator
from decimal import Decimal

from station.exchange import limits_text
from station.judgement import acceptance_limits
from station.language import Language
from station.model import Budget, Certainty, Contribution, Limit, trimmed
from station.quality import Appraisal
from station.reports._layouts._gauges import TOO_COARSE
from station.reports._layouts._phrases import versioned
from station.reports._layouts._report import Block, Facts, Grid, Heading, Report, Text, Verdict
from station.statistics import COARSEST_STEP
from station.studies import MOST_Q_MP, MOST_Q_MS

_SURE = Decimal("0.999")


def budget_report(limit: Limit, budget: Budget, certainty: Certainty, language: Language) -> Report:
    _ = language.text
    chance = _("Chance that it conforms") if certainty.complete else _("Chance, by what is known")
    facts = Facts([*_sums(budget, language), (chance, _percent(certainty.chance, language))])
    title = _("Uncertainty of {what}", what=_(limit.label))
    return Report(title, "", [facts, *_table(budget, language)], language=language)


def system_report(appraisal: Appraisal, language: Language) -> Report:
    _, found, job = language.text, appraisal.capability, appraisal.job
    limit = appraisal.setup.plan.limits[0]
    accepted = acceptance_limits(limit, found.process)
    facts = [
        (_("Station"), appraisal.station),
        (_("Recipe"), versioned(job.recipe)),
        (_("Tooling"), versioned(job.tooling)),
        (_(limit.label), f"{limits_text(limit, language)} {_(limit.unit)}"),
    ]
    if not found.process.unknown:
        zone = f"{limits_text(accepted, language)} {_(limit.unit)}" if accepted else _("Nothing")
        facts.append((_("ISO 14253-1 would accept, at the worst"), zone))
    blocks = [
        _verdict(appraisal, language),
        Facts(facts),
        *_section(_("Measuring system"), found.system, language),
        *_section(_("Measurement process"), found.process, language),
    ]
    return Report(_("Measurement capability"), "ISO 22514-7", blocks, language=language)


def _verdict(appraisal: Appraisal, language: Language) -> Verdict:
    _, found = language.text, appraisal.capability
    shares = []
    for name, budget, share, most in (
        ("Q_MS", found.system, found.q_ms, MOST_Q_MS),
        ("Q_MP", found.process, found.q_mp, MOST_Q_MP),
    ):
        value = f"{_sign(budget)} {language.number(share, 1)}"
        shares.append(_("{name} {value} % (limit {limit} %).", name=name, value=value, limit=most))
    if found.too_coarse:
        shares.append(_(TOO_COARSE, share=round(100 * COARSEST_STEP)))
    word = {True: _("Capable"), False: _("Not capable"), None: _("Not yet shown")}[found.capable]
    return Verdict(bool(found.capable), word, " ".join(shares))


def _section(title: str, budget: Budget, language: Language) -> Iterator[Block]:
    yield Heading(title)
    yield Facts(_sums(budget, language))
    yield from _table(budget, language)


def _sums(budget: Budget, language: Language) -> list[tuple[str, str]]:
    _, sign = language.text, _sign(budget).strip("=")
    u, expanded = language.number(budget.standard_mm, 5), language.number(budget.expanded_mm)
    return [
        (_("Standard uncertainty"), f"{sign} {u} {_('mm')}".strip()),
        (_("Expanded uncertainty U, k = 2"), f"{sign} {expanded} {_('mm')}".strip()),
    ]


def _table(budget: Budget, language: Language) -> Iterator[Block]:
    _ = language.text
    header = (_("Input"), _("Value"), _("Divisor"), _("Sensitivity"), _("u, µm"), _("Source"))
    yield Grid(header, [_row(line, language) for line in budget.lines], (1, 2, 3, 4))
    unknown = "; ".join(language.say(line.label) for line in budget.unknown)
    if unknown:
        yield Text(_("Not known, so the true uncertainty is greater: {what}.", what=unknown))


def _row(line: Contribution, language: Language) -> list[str]:
    _, number, standard = language.text, language.number, line.standard_mm
    per = "" if line.unit == "mm" else f" {_('mm')}/{_(line.unit)}"
    known = line.value is not None and line.gain is not None
    figures = [
        "–" if line.value is None else f"{number(trimmed(line.value, 5))} {_(line.unit)}",
        language.working(line.divisor.text),
        f"{number(trimmed(line.gain, 5 if per else 2))}{per}" if known and line.gain else "–",
        _("not known") if standard is None else number(1000 * standard, 2),
    ]
    unbroken = (each.replace(" ", "\xa0").replace("/", "/\u2060") for each in figures)
    return [language.say(line.label), *unbroken, language.say(line.source)]


def _sign(budget: Budget) -> str:
    return "≥" if budget.unknown else "="


def _percent(chance: Decimal, language: Language) -> str:
    """Shows no figure beyond 0.1 % and 99.9 %, where a budget is not reliable."""
    if chance > _SURE:
        return f"> {language.number(trimmed(100 * _SURE))} %"
    if chance < 1 - _SURE:
        return f"< {language.number(trimmed(100 - 100 * _SURE))} %"
    return f"{language.number(trimmed(100 * chance))} %"

"""The dimensional report of a part approval or a first article."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest

from station import statistics
from station.exchange import Sheet, as_number, limits_text, write_workbook
from station.language import Language
from station.lots import subgroups_of
from station.model import INCH_MM, Disposition, Limit, QualitySettings
from station.quality import subgroup_size, target_cpk
from station.reports._certificate._gathered import Tested
from station.reports._certificate._papers import LotPapers, part_of
from station.reports._certificate._results import worked_out
from station.reports._charts._spc import control_chart
from station.reports._gauge_plan import GaugePlan, gauge_of
from station.reports._layouts._pdf import render_pdf
from station.reports._layouts._phrases import approval, titled
from station.reports._layouts._report import (
    SOFTWARE,
    Block,
    Chart,
    Facts,
    Grid,
    Heading,
    Report,
    Text,
    Verdict,
    joined,
)
from station.reports._layouts._statistics_words import fixed, places_for
from station.store import Lot, Store

# A page lists so many single values of a characteristic, and a chart has so many points.
_VALUES_ON_PAPER, _MOST_POINTS = 30, 300


@dataclass(frozen=True)
class _Balloon:
    test: Tested
    limit: Limit
    number: str
    label: str
    gauge: str
    # The characteristic that it is of. The least and greatest of its points are rows too.
    of: str

    @property
    def values(self) -> Sequence[Decimal]:
        return self.test.values[self.limit.name]

    @property
    def drawn_values(self) -> list[Decimal]:
        return list(map(self.limit.drawn, self.values))

    @property
    def outside(self) -> int:
        return sum(not self.limit.admits(value) for value in self.values)


class DimensionalReport:
    """Of every part's final result, good or bad. It is a draft while the lot is in question."""

    def __init__(self, store: Store, lot: Lot, maker: QualitySettings, language: Language) -> None:
        reviewed = store.evaluations.of(lot)
        self._papers = LotPapers(store, reviewed.lot, reviewed.evaluation, maker, None)
        self._language = language
        self._tests = list(self._papers.gathered.tests.values())
        self._balloons = [each for test in self._tests for each in self._balloons_of(test)]
        lot = reviewed.lot
        self._is_a_draft = bool(lot.summary.findings) or lot.is_stopped or not self._tests

    def report(self) -> Report:
        _, papers = self._language.text, self._papers
        rows = [[*self._row(each), self._listed(each)] for each in self._balloons]
        blocks: list[Block] = [
            self._verdict(),
            self._facts(),
            Heading(_("Dimensional results")),
            Grid((*self._header(), _("Single values")), rows, (4,)),
            Heading(_("Initial capability")),
            *self._capability(),
            *self._chart(),
            Heading(_("Gauge studies")),
            self._studies(),
            approval(self._language),
        ]
        return Report(
            _("Dimensional report"),
            f"{_('Lot')} {papers.lot.name}",
            blocks,
            joined(f"{_('Lot')} {papers.lot.name}", SOFTWARE),
            draft=self._is_a_draft,
            language=self._language,
            letterhead=papers.letterhead,
            dated=papers.dated,
        )

    def workbook(self) -> bytes:
        _, verdict = self._language.text, self._verdict()
        about: list[list[str | None]] = [
            [_("Dimensional report"), _("DRAFT") if self._is_a_draft else None],
            [_("Result"), verdict.text],
        ]
        about += [[label, value] for label, value in self._facts().items]
        limits = (_("Lower limit"), _("Upper limit"), _("Least"), _("Greatest"))
        results = []
        for each in self._balloons:
            *named, _count, result = self._row(each)
            limit, values = each.limit.as_drawn, each.drawn_values
            ends = limit.lower, limit.upper, min(values), max(values)
            results.append([*named, len(each.values), result, *ends])
        titles = [joined(x.number and f"({x.number})", x.label, by=" ") for x in self._balloons]
        columns = zip_longest(*(each.drawn_values for each in self._balloons))
        singles = [[number, *values] for number, values in enumerate(columns, 1)]
        grids = [block for block in self._capability() if isinstance(block, Grid)]
        studies = self._studies()
        return write_workbook(
            [
                Sheet(_("Part"), (), about),
                Sheet(_("Dimensional results"), (*self._header(), *limits), results),
                Sheet(_("Single values"), (_("No."), *titles), singles),
                *(Sheet(_("Initial capability"), each.header, each.rows) for each in grids),
                Sheet(_("Gauge studies"), studies.header, studies.rows),
            ]
        )

    def _balloons_of(self, test: Tested) -> Iterator[_Balloon]:
        setup, language = test.setup, self._language
        size = setup.plan.size.limit if setup.plan.size else setup.plan.limits[0]
        own = {each.name: each for each in setup.recipe.characteristics}
        drawn = [size, *(each for each in setup.plan.limits if each.decisive and each != size)]
        for limit in drawn:
            number = setup.recipe.balloon if limit in (size, setup.plan.limits[0]) else None
            label = language.text(limit.label)
            name = limit.name if limit.name in own else limit.name.rpartition("_")[0]
            if name in own:
                number = own[name].balloon or number
                label = limit.label.replace(own[name].title, own[name].label, 1)
            if not limit.attribute:
                label = joined(label, language.text(limit.as_drawn.unit), by=", ")
            gauge, of = gauge_of(setup, limit.name, language), name if name in own else limit.name
            yield _Balloon(test, limit, number or "", label, gauge, of)

    def _verdict(self) -> Verdict:
        _ = self._language.text
        outside = [each for each in self._balloons if each.outside]
        bad = {(x.test.setup.recipe.id, x.of) for x in outside if x.limit.decisive}
        evaluation = self._papers.evaluation
        passed = (part.last.id for part in evaluation.lot.parts if part.last.outcome == "pass")
        rejected = sum(evaluation.dispositions[x] is Disposition.REJECTED for x in passed)
        if not self._balloons:
            return Verdict(False, _("No records match."))
        if bad:
            detail = _("Characteristics outside their limits: {count}.", count=len(bad))
            return Verdict(False, _("Not conforming"), detail)
        if rejected:
            detail = _(
                "Parts that QA rejected, though within these limits: {count}.", count=rejected
            )
            return Verdict(False, _("Not conforming"), detail)
        if outside:
            read = outside[0].test.setup.plan.limits[0]
            detail = worked_out(outside[0].limit, read, self._language)
            return Verdict(True, _("Conforming"), detail, doubtful=True)
        return Verdict(True, _("Conforming"), _("Every value is within its limits."))

    def _facts(self) -> Facts:
        _, papers = self._language.text, self._papers
        facts = [
            *part_of([test.setup.recipe for test in self._tests], self._language),
            (_("Customer"), papers.evaluation.lot.details.customer),
            (_("Lot"), papers.lot.name),
            (_("Measured"), papers.days(self._language)),
            *papers.traces(self._language),
        ]
        return Facts.with_dashes(facts)

    def _header(self) -> tuple[str, ...]:
        _ = self._language.text
        return _("Balloon"), _("Characteristic"), _("Limits"), _("Gauge"), _("Parts"), _("Result")

    def _row(self, balloon: _Balloon) -> list[str]:
        _ = self._language.text
        result = _("Outside: {count}", count=balloon.outside) if balloon.outside else _("OK")
        limits = limits_text(balloon.limit.as_drawn, self._language)
        count = str(len(balloon.values))
        return [balloon.number or "–", balloon.label, limits, balloon.gauge, count, result]

    def _listed(self, balloon: _Balloon) -> str:
        """The first few, and after them any others that are outside the limits."""
        _, language, limit = self._language.text, self._language, balloon.limit

        def told(value: Decimal) -> str:
            text = language.number(limit.drawn(value))
            if limit.attribute:
                text = _("Yes") if value else _("No")
            return text if limit.admits(value) else f"[{text}]"

        first, rest = balloon.values[:_VALUES_ON_PAPER], balloon.values[_VALUES_ON_PAPER:]
        outside = [value for value in rest if not limit.admits(value)][:_VALUES_ON_PAPER]
        return "; ".join((*map(told, first), *(["…"] if rest else []), *map(told, outside)))

    def _groups(self, balloon: _Balloon) -> list[list[float]]:
        test, values = balloon.test, list(map(float, balloon.values))
        size = subgroup_size(test.setup.recipe.charting, balloon.limit)
        places = subgroups_of(test.numbers, self._papers.gathered.job_starts, size)
        return [[values[place] for place in its] for its in places]

    def _studied(self) -> list[_Balloon]:
        measured = (x for x in self._balloons if x.limit.decisive and not x.limit.attribute)
        return [
            x
            for x in measured
            if len(x.values) >= statistics.ENOUGH_VALUES and len(set(x.values)) > 1
        ]

    def _capability(self) -> Iterator[Block]:
        _, language, rows = self._language.text, self._language, []
        for balloon in self._studied():
            groups, setup = self._groups(balloon), balloon.test.setup
            limits = as_number(balloon.limit.lower), as_number(balloon.limit.upper)
            found = statistics.capability(groups, *limits, setup.recipe.spc.spread)
            is_stable = statistics.is_stable(groups, setup.recipe.spc.spread)
            indices = (found.cp if is_stable else None, found.cpk if is_stable else None)
            cells = [
                fixed(x.value if x else None, 2, language) for x in (*indices, found.pp, found.ppk)
            ]
            per_mm = 1 / float(INCH_MM) if balloon.limit.inches else 1
            places = places_for((found.sigma_overall or 0) * per_mm, 2)
            remarks = [_("Stable") if is_stable else _("Not stable")]
            remarks += [_("not normal")] if statistics.Caveat.NOT_NORMAL in found.warnings else []
            target = fixed(target_cpk(setup, self._papers.maker), 2, language)
            named = [balloon.label, str(found.n), fixed(found.mean * per_mm, places, language)]
            rows.append([*named, *cells, target, ", ".join(remarks)])
        if rows:
            header = (_("Characteristic"), "n", _("Mean"), "Cp", "Cpk", "Pp", "Ppk")
            yield Grid((*header, _("Target Cpk"), _("Stability")), rows, tuple(range(1, 8)))
        yield Text(
            _(
                "An index takes {enough} values that vary. Cp and Cpk are given only for a stable "
                "process, and all four assume a normal spread.",
                enough=statistics.ENOUGH_VALUES,
            ),
            small=bool(rows),
        )

    def _chart(self) -> Iterator[Block]:
        for balloon in self._studied()[:1]:
            groups, size = self._groups(balloon), balloon.test.setup.plan.size
            title = titled(balloon.limit, self._language)
            if size and balloon.limit == balloon.test.setup.plan.limits[0]:
                groups = [list(map(size.of, group)) for group in groups]
                title = titled(size.limit, self._language)
            spread = balloon.test.setup.recipe.spc.spread
            if (
                len(groups) <= _MOST_POINTS
                and statistics.capability(groups, None, None, spread).sigma_within
            ):
                points = statistics.location_chart(groups, statistics.estimate(groups, spread))
                beyond = statistics.beyond_limits(points)
                yield Chart(control_chart(points, title, self._language, broken=beyond))

    def _studies(self) -> Grid:
        _, language, papers = self._language.text, self._language, self._papers
        plan = GaugePlan(papers.store, papers.lot.station, papers.maker.study_months, language)
        setups = {test.setup.recipe.id: test.setup for test in self._tests}
        rows = [
            [
                _(gauge.limit.label),
                gauge.gauge,
                study.title,
                study.word(papers.dated.date(), language),
                language.day(study.done) if study.done else "–",
            ]
            for setup in setups.values()
            for gauge in plan.of(setup)
            for study in gauge.studies
        ]
        return Grid((_("Characteristic"), _("Gauge"), _("Study"), _("Result"), _("Date")), rows)


def dimensional_file(
    store: Store, lot: Lot, maker: QualitySettings, language: Language, form: str
) -> bytes:
    report = DimensionalReport(store, lot, maker, language)
    return report.workbook() if form == "xlsx" else render_pdf(report.report())

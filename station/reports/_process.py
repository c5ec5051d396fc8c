"""A recipe's process at a glance: control charts, capability, a box plot, reasons and drift."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from station import statistics
from station.exchange import as_number, limits_text
from station.language import Language
from station.methods import Setup
from station.model import (
    INCH_MM,
    Characteristic,
    Kind,
    Limit,
    Outcome,
    QualitySettings,
    Record,
    Shifts,
    Size,
    in_order,
    term,
)
from station.quality import TRACE, Process, read_process, target_cpk
from station.reports._addresses import address_of
from station.reports._charts._boxes import box_chart
from station.reports._charts._spc import drift_chart, pareto_chart
from station.reports._control import control_blocks, link_to
from station.reports._layouts._capability import distribution_blocks
from station.reports._layouts._phrases import period, titled
from station.reports._layouts._report import (
    SOFTWARE,
    Block,
    Chart,
    Facts,
    Heading,
    Report,
    Text,
    joined,
)
from station.store import Filter, Store

_ZEROS, _MOST_BOXES = 60, 20


@dataclass(frozen=True)
class ProcessView:
    """The `last` first results that are `wanted`. The box plot goes `by` one of `fields`."""

    store: Store
    setup: Setup
    limit: Limit
    wanted: Filter
    last: int
    language: Language
    quality: QualitySettings
    by: str | None = None
    # Whether the first characteristic is told as the drawing's size, where that is another.
    by_size: bool = False

    @cached_property
    def process(self) -> Process:
        process = read_process(self.store, self.setup, self.limit, self.wanted, self.last)
        if self.limit.inches:
            return replace(process, size=Size(self.limit.as_drawn, 0, 1 / float(INCH_MM)))
        return replace(process, size=self.setup.plan.size) if self.by_size else process

    @cached_property
    def fields(self) -> dict[str, str]:
        """What the box plot can group by, with titles. The first is the default."""
        _, records = self.language.text, self.process.records
        traced = sorted({name for each in records for name, _value in each.cycle.job.trace})
        ours = {"lot": _("Lot"), "shift": _("Shift"), "operator": _("Operator")}
        return {TRACE + name: name for name in traced} | ours | {"tooling": _("Tooling")}

    @property
    def field(self) -> str:
        return self.by if self.by and self.by in self.fields else next(iter(self.fields))

    def sections(self) -> dict[str, Report]:
        """One for each view that has something to show."""
        _, process = self.language.text, self.process
        every = {
            "control": (
                _("Control chart"),
                control_blocks(self.store, process, self.wanted, self.language),
            ),
            "capability": (_("Capability"), self._distribution()),
            "boxes": (_("Box plot: {field}", field=self.fields[self.field]), self._boxes()),
            "reasons": (_("Reasons for fails and invalid cycles"), self._reasons()),
            "drift": (_("Drift of the zero"), self._drift()),
        }
        made = ((key, title, list(blocks)) for key, (title, blocks) in every.items())
        return {key: Report(title, "", blocks) for key, title, blocks in made if blocks}

    def report(self) -> Report:
        """All of it as one document."""
        recipe = self.setup.recipe
        blocks: list[Block] = [self.facts()]
        for section in self.sections().values():
            blocks += (Heading(section.title), *section.blocks)
        subtitle = joined(recipe.id, recipe.name, recipe.drawing_and_revision)
        footer = joined(self.quality.organisation, SOFTWARE)
        title = self.language.text(term("Process report"))
        return Report(title, subtitle, blocks, footer, language=self.language)

    def _count(self) -> str:
        count = len(self.process.records)
        firsts = replace(self.wanted, first=True)
        if count < self.last or not self.store.records.exceed(firsts, self.last):
            return str(count)
        return self.language.text("The last {count}; there are more", count=count)

    def facts(self) -> Facts:
        language, records, wanted = self.language, self.process.records, self.wanted
        _ = language.text
        has_another_size = self.process.told_as.name != self.limit.name
        facts = {
            _("Characteristic"): titled(self.process.told_as, language),
            _("Limits"): limits_text(self.process.told_as, language),
            _(self.limit.label): limits_text(self.limit, language) if has_another_size else None,
            _("Station"): wanted.station,
            _("Period"): period([each.cycle.started_at for each in records], language),
            _("Lot"): wanted.lot,
            _("Hours"): str(wanted.hours) if wanted.hours else None,
            _("Parts"): self._count(),
            _("Fails"): str(sum(record.verdict.outcome is Outcome.FAIL for record in records)),
        }
        if wanted.trace:
            facts[wanted.trace[0]] = wanted.trace[1] or "–"
        return Facts([(label, value) for label, value in facts.items() if value])

    @property
    def _its_records(self) -> Filter:
        records = self.process.records
        since = records[0].cycle.started_at.astimezone().date() if records else None
        return replace(self.wanted, first=True, since=self.wanted.since or since)

    def _distribution(self) -> Iterator[Block]:
        limit, groups = self.process.told_as, self.process.values
        if groups and not limit.attribute:
            yield from distribution_blocks(
                statistics.capability(groups, *self.process.limits, self.process.spc.spread),
                groups,
                titled(limit, self.language),
                self.language,
                target=target_cpk(self.setup, self.quality),
                link=address_of(self._its_records, sort="value"),
            )

    def _boxes(self) -> Iterator[Block]:
        limit, language = self.process.told_as, self.language
        if limit.attribute or not self.process.subgroups:
            return
        key_of, narrowed = self._grouping()
        values = (value for group in self.process.values for value in group)
        groups = defaultdict(list)
        for record, value in zip(self.process.records, values, strict=True):
            groups[key_of(record)].append(value)
        shown = list(groups)[-_MOST_BOXES:]
        boxes = {
            key or "–": (statistics.box(groups[key]), address_of(narrowed(key)))
            for key in (shown if self.field == "lot" else sorted(shown, key=in_order))
        }
        limits = as_number(limit.lower), as_number(limit.upper)
        yield Chart(box_chart(boxes, *limits, titled(limit, language), language))
        if len(groups) > len(shown):
            yield Text(language.text(term("The last {count} are shown."), count=len(shown)))

    def _grouping(self) -> tuple[Callable[[Record], str], Callable[[str], Filter]]:
        wanted, name = self._its_records, self.field.removeprefix(TRACE)
        shifts = Shifts(self.quality.shifts)
        ways: dict[str, tuple[Callable[[Record], str], Callable[[str], Filter]]] = {
            "lot": (lambda x: x.lot, lambda key: replace(wanted, lot=key)),
            "operator": (lambda x: x.cycle.operator, lambda key: replace(wanted, operator=key)),
            "tooling": (
                lambda x: x.cycle.job.tooling.id if x.cycle.job.tooling else "",
                lambda key: replace(wanted, tooling=key or None),
            ),
            "shift": (
                lambda x: shifts.at(x.cycle.started_at.hour * 60 + x.cycle.started_at.minute),
                lambda key: replace(wanted, hours=shifts.hours(key)),
            ),
            TRACE + name: (
                lambda x: dict(x.cycle.job.trace).get(name, ""),
                lambda key: replace(wanted, trace=(name, key or None)),
            ),
        }
        return ways[self.field]

    def _reasons(self) -> Iterator[Block]:
        """Charts why these parts failed, and why cycles between them had no verdict."""
        records = self.process.records
        oldest = records[0].number if len(records) == self.last else 0
        failed = replace(self._its_records, outcome=Outcome.FAIL)
        invalid = replace(failed, outcome=Outcome.INVALID, first=None, since=self.wanted.since)
        counts, links = Counter[str](), dict[str, str]()
        for wanted in (failed, invalid):
            found = self.store.records.page(wanted, self.last).items
            recent = (record for record in found if record.number >= oldest)
            causes = [cause for record in recent for cause in _causes(record, self.language)]
            counts.update(causes)
            links |= dict.fromkeys(causes, address_of(wanted))
        if counts:
            yield Chart(pareto_chart(counts, self.language, links))

    def _drift(self) -> Iterator[Block]:
        zeros = self.store.records.page(replace(self.wanted, kind=Kind.ZERO), _ZEROS).items[::-1]
        checks = [(z, c) for z in zeros for c in z.verdict.characteristics if c.name == "drift"]
        if checks:
            drifts = [(z.cycle.started_at, float(found.value), link_to(z)) for z, found in checks]
            yield Chart(drift_chart(drifts, float(checks[-1][1].upper or 0), self.language))


def _how_it_fails(found: Characteristic) -> str:
    if found.attribute:
        return term("{what}: no")
    too_high = found.upper is not None and found.value > found.upper
    return term("{what} too high") if too_high else term("{what} too low")


def _causes(record: Record, language: Language) -> list[str]:
    causes = [
        language.text(_how_it_fails(each), what=language.text(each.label))
        for each in record.verdict.characteristics
        if each.fails
    ]
    # A reason's first clause names its kind, once its values are left out.
    templates = (language.text(reason.text) for reason in record.verdict.reasons)
    return causes or [
        re.sub(r"\{\w+\}", "…", re.split(r"\. |; | \(", text)[0]) for text in templates
    ]

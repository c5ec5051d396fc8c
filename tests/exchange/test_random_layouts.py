"""A known study, written in a random layout, comes back right or is refused."""

import csv
import io
from decimal import Decimal
from itertools import product
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from station.exchange import Pointing, read_crossed, read_series
from tests.exchange.test_study_tables import as_workbook

# Part, appraiser, trial, value, subgroup, mean, range, a title; then the encoding.
LANGUAGES = [
    "Part,Appraiser,Trial,Value,Subgroup,Average,Range,Bore study,cp1252",
    "Деталь,Оператор,Попытка,Значение,Подгруппа,Среднее,Размах,Протокол измерений,cp1251",
    "Teil,Prüfer,Messung,Messwert,Stichprobe,Mittelwert,Spannweite,Prüfprotokoll,cp1252",
]
SUMMARY = Decimal("0.0123")


class Writer:
    def __init__(self, random):
        self.random = random
        self.merges, self.sums = self.maybe(), self.maybe()
        words = random.choice(LANGUAGES).split(",")
        self.part, self.person, self.trial, self.value, self.subgroup = words[:5]
        *self.summaries, self.title, self.encoding = words[5:]
        self.summaries *= self.sums
        self.figures = [SUMMARY] * len(self.summaries)
        self.centre = random.choice([0, 2, 34, 120]) * 10_000

    def maybe(self):
        return self.random.random() < 0.5

    def counts(self, least, most):
        return range(1, self.random.randint(least, most) + 1)

    def size(self):
        return Decimal(self.centre + self.random.randint(-99, 99)).scaleb(-4)

    def once(self, name, count):
        return "" if self.merges and count > 1 else name

    def below(self, labels, values):
        return [[*[""] * (labels - 1), x, *[SUMMARY] * values] for x in self.summaries]

    def save(self, rows):
        if self.maybe():
            rows.insert(self.random.randint(2, len(rows)), [])
        rows = [[self.title], []] * self.maybe() + rows
        margin, width = [""] * self.maybe(), max(map(len, rows))
        rows = [[*margin, *row, *[""] * (width - len(row))] for row in rows]
        if self.random.random() < 0.05:
            return as_workbook(rows)
        separator, mark = self.random.choice([";,", ";.", ",.", ",,", "\t,", "\t."])
        csv.writer(text := io.StringIO(), delimiter=separator).writerows(
            [str(x).replace(".", mark) for x in row] for row in rows
        )
        return text.getvalue().encode(self.random.choice([self.encoding, "utf-8-sig", "utf-16"]))


def one_to_a_row(w, x, parts, people, trials):
    rows = [[p, w.once(o, t), t, x[p, o, t]] for p, o, t in x]
    return [[w.part, w.person, w.trial, w.value], *rows, *w.below(3, 1)]


def trials_across(w, x, parts, people, trials):
    header = [w.person, w.part, *(f"{w.trial} {t}" for t in trials), *w.summaries]
    pairs = product(people, parts)
    return [
        header,
        *([w.once(o, p), p, *(x[p, o, t] for t in trials), *w.figures] for o, p in pairs),
    ]


def parts_across(w, x, parts, people, trials):
    rows = [[w.person, w.trial, *parts]]
    for o in people:
        rows += [[w.once(o, t), t, *(x[p, o, t] for p in parts)] for t in trials]
        rows += w.below(2, len(parts))
    return rows


def on_the_form(w, *study):
    header, *rows = parts_across(w, *study)
    return [[f"{w.person}/{w.trial}", *header[2:]], *([f"{o} {t}", *x] for o, t, *x in rows)]


def both_across(w, x, parts, people, trials):
    over, under, rows = [w.part], [""], [[p] for p in parts]
    for o in people:
        over += [*(w.once(f"{w.person} {o}", t) for t in trials), *[""] * len(w.figures)]
        under += [*trials, *w.summaries]
        for p, row in zip(parts, rows, strict=True):
            row += [*(x[p, o, t] for t in trials), *w.figures]
    return [over, under, *rows]


def subgroups_across(w, groups):
    prefix = w.random.choice(["", "x", f"{w.trial} "])
    header = [w.subgroup, *(f"{prefix}{n}" for n, _ in enumerate(groups[0], 1)), *w.summaries]
    return [header, *([n, *group, *w.figures] for n, group in enumerate(groups, 1))]


def subgroups_down(w, groups):
    rows = ([f"x{n}", *row] for n, row in enumerate(zip(*groups, strict=True), 1))
    return [[w.subgroup, *range(1, len(groups) + 1)], *rows, *w.below(1, len(groups))]


def subgroups_named(w, groups):
    rows = (
        [w.once(n, at), x] for n, group in enumerate(groups, 1) for at, x in enumerate(group, 1)
    )
    return [[w.subgroup, w.value], *rows, *w.below(1, 1)]


@settings(max_examples=60)
@given(
    st.integers(),
    st.sampled_from([one_to_a_row, trials_across, parts_across, on_the_form, both_across]),
)
def test_a_gauge_study(seed, layout):
    w = Writer(Random(seed))
    people = w.random.sample(["A", "B", "Ann", "Max", "Lee"], w.random.randint(2, 3))
    study = w.counts(2, 10), people, w.counts(2, 3)
    x = {key: w.size() for key in product(*study)}

    found = read_crossed(w.save(layout(w, x, *study)), told=Pointing(encoding=w.encoding))
    cells = zip(found.parts, found.operators, found.values, strict=True)
    assert sorted(cells) == sorted((str(p), o, size) for (p, o, _), size in x.items())


@settings(max_examples=60)
@given(st.integers(), st.sampled_from([subgroups_across, subgroups_down, subgroups_named]))
def test_subgroups(seed, layout):
    w = Writer(Random(seed))
    within = w.counts(2, 5)
    groups = [[w.size() for _ in within] for _ in w.counts(2, 20)]
    by = w.subgroup if layout is subgroups_named else None
    found = read_series(w.save(layout(w, groups)), subgroup=by, told=Pointing(encoding=w.encoding))
    assert found.groups == groups

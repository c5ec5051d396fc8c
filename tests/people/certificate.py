"""A lot report as QA reads it, and a certificate as its customer does."""

import re

from station.reports import Facts, Grid, Text


class Reading:
    def __init__(self, issued):
        blocks = issued.report.blocks
        counts, *_ = grids = [block for block in blocks if isinstance(block, Grid)]
        self.facts = dict(next(block for block in blocks if isinstance(block, Facts)).items)
        self.printed_rows = [" ".join(row) for row in counts.rows]
        self.rows = {
            recipe: dict(zip(counts.header[1:], map(_count, cells), strict=True))
            for recipe, *cells in counts.rows
        }
        cells = (cell for grid in grids for row in grid.rows for cell in row)
        self.text = " ".join((*(block.text for block in blocks if isinstance(block, Text)), *cells))

    @property
    def on_the_sample(self):
        return self._figure(
            "parts? (?:was|were) not measured, and (?:is|are) accepted on the sample"
        )

    @property
    def without_verdict(self):
        return self._figure("cycles? gave no verdict")

    def total(self, *columns):
        return sum(row.get(column, 0) for row in self.rows.values() for column in columns)

    def _figure(self, words):
        return sum(map(int, re.findall(rf"(\d+) {words}", self.text)))


class CustomersCopy:
    def __init__(self, report):
        blocks = report.blocks
        self.facts = dict(next(block for block in blocks if isinstance(block, Facts)).items)
        self.quantity = int(self.facts["Quantity, pcs"])
        cells = (cell for x in blocks if isinstance(x, Grid) for row in x.rows for cell in row)
        self.text = " ".join((*(x.text for x in blocks if isinstance(x, Text)), *cells))
        self.says_each_was_measured = "Each of the released parts was measured" in self.text
        self.bad_in_the_sample = sum(map(int, re.findall(r"(\d+) \w+ not conforming", self.text)))


def _count(cell):
    return int(cell) if cell.isdigit() else 0

"""The checking block and mandrel of test A, and when they are fit for a bush."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from station.methods._drawing import too_narrow, wrong_size
from station.methods._master import Expanded, Master
from station.model import Message, Positive, say, term
from station.standards import iso3547, iso12307


class BlockAndMandrel(Master):
    called = term("Checking block and mandrel")
    is_loaded = True

    kind: Literal["block-and-mandrel"] = "block-and-mandrel"
    marked_diameter_mm: Positive
    block_diameter_mm: Positive
    mandrel_diameter_mm: Positive
    block_width_mm: Positive
    mandrel_width_mm: Positive | None = None
    wear_limit_mm: Positive | None = None
    block_uncertainty_mm: Expanded | None = None

    def is_of_another_size(self, block: Decimal) -> bool:
        return abs(self.block_diameter_mm - block) > iso12307.BLOCK_MISMATCH

    def unfit_for(self, nominal: Decimal, width: Decimal, block: Decimal) -> Iterator[Message]:
        if self.is_of_another_size(block):
            yield wrong_size(term("Block"), self.block_diameter_mm, block, iso12307.BLOCK_MISMATCH)
        yield from self._wear(nominal)
        yield from self._clearance(nominal)
        yield from self._widths(width)

    def faults(self) -> Iterator[Message]:
        # A block is marked a little over the nominal size, by which the limit goes.
        return self._wear(max(Decimal(1), self.marked_diameter_mm // 1))

    def _wear(self, nominal: Decimal) -> Iterator[Message]:
        limit = self._wear_limit(nominal)
        if limit is None:
            yield say(
                "tooling_wear_unstated",
                "Above 150 mm wear is by agreement. State wear_limit_mm in the tooling's file.",
            )
            return
        growth = self.block_diameter_mm - self.marked_diameter_mm
        if not 0 <= growth <= limit:
            yield say(
                "tooling_worn.block",
                "The block is {wear} mm off its marked diameter; 0 to +{limit} mm is allowed. "
                "Replace the block, or correct the entry.",
                wear=growth,
                limit=limit,
            )
        loss = self.marked_diameter_mm - self.mandrel_diameter_mm
        if not 0 <= loss <= limit:
            yield say(
                "tooling_worn.mandrel",
                "The mandrel is {wear} mm off its marked diameter; 0 to -{limit} mm is allowed. "
                "Replace the mandrel, or correct the entry.",
                wear=0 - loss,
                limit=limit,
            )

    def _wear_limit(self, nominal: Decimal) -> Decimal | None:
        if nominal > iso12307.LARGEST_TABLED:
            return self.wear_limit_mm
        tabled = iso12307.WEAR[nominal]
        return min(tabled, self.wear_limit_mm or tabled)

    def _clearance(self, nominal: Decimal) -> Iterator[Message]:
        clearance = self.block_diameter_mm - self.mandrel_diameter_mm
        limit = iso3547.MANDREL_CLEARANCE[nominal]
        if not 0 <= clearance <= limit:
            yield say(
                "tooling_clearance",
                "Block less mandrel is {clearance} mm; 0 to {limit} mm is allowed. "
                "Use a matching pair.",
                clearance=clearance,
                limit=limit,
            )

    def _widths(self, bush: Decimal) -> Iterator[Message]:
        yield from too_narrow(self.block_width_mm, bush + iso12307.BLOCK_OVERHANG)
        needed = self.block_width_mm + iso12307.MANDREL_OVERHANG
        if self.mandrel_width_mm is not None and self.mandrel_width_mm < needed:
            yield say(
                "tooling_width.mandrel",
                "The mandrel is {width} mm wide and this block needs {needed} mm. "
                "Use a wider mandrel.",
                width=self.mandrel_width_mm,
                needed=needed,
            )

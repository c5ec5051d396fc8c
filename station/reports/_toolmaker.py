"""What a toolmaker needs to make the checking block and mandrel of test A (ISO 12307-1, 8.2)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from station.language import Language
from station.methods import Serving, Setup
from station.model import InputError, now, say
from station.reports._layouts._report import (
    SOFTWARE,
    Block,
    Facts,
    Grid,
    Heading,
    Report,
    Signatures,
    Text,
    joined,
)
from station.standards import iso3547, iso12307


def has_a_sheet(setup: Setup) -> bool:
    return setup.method.name == "iso3547-a"


def toolmakers_sheet(setup: Setup, stock: Sequence[Serving] | None, language: Language) -> Report:
    """`stock` is None where it is not known."""
    if not has_a_sheet(setup):
        raise InputError(
            say("no_sheet", "Only test A has a block and a mandrel that the standard sets out.")
        )
    _, recipe, sheet = language.text, setup.recipe, _Sheet(setup, language)
    blocks = [*sheet.part(), *sheet.sizes(), *sheet.form(), *sheet.making(), *sheet.stock(stock)]
    return Report(
        _("Checking block and mandrel"),
        joined(recipe.id, recipe.drawing_and_revision),
        [*blocks, Signatures((_("Ordered by"), _("Made by")))],
        f"{language.day(now())} · {SOFTWARE}",
        language=language,
    )


class _Sheet:
    def __init__(self, setup: Setup, language: Language) -> None:
        self._setup, self._language, self._number = setup, language, language.number
        bush = dict(setup.recipe)["part"]
        self._size: Decimal = bush.outside_diameter_mm
        self._width: Decimal = bush.width_mm
        self._diameter = setup.plan["block_diameter_mm"]
        tabled = self._size <= iso12307.LARGEST_TABLED
        self._making = iso12307.TOOL_TOLERANCES[self._size] if tabled else None

    def part(self) -> Iterator[Block]:
        _, setup = self._language.text, self._setup
        standards = "; ".join(map(_, setup.editions))
        yield Facts([(_("Part"), setup.recipe.name or setup.recipe.id), (_("Standard"), standards)])
        yield Text(". ".join(map(self._language.say, setup.plan.drawing_block)) + ".")

    def sizes(self) -> Iterator[Block]:
        _, number, diameter = self._language.text, self._number, self._diameter
        block = self._width + iso12307.BLOCK_OVERHANG
        agreed = _("By agreement")
        made, worn = [agreed] * 2, [agreed] * 2
        if self._making:
            made = [
                f"{number(diameter)} … {number(diameter + self._making.size)}",
                f"{number(diameter - self._making.size)} … {number(diameter)}",
            ]
            wear = iso12307.WEAR[self._size]
            worn = [number(diameter + wear), number(diameter - wear)]
        widths = f"≥ {number(block)}", f"{number(block + iso12307.MANDREL_OVERHANG)}"
        rows = [
            [_("Nominal diameter"), *[number(diameter)] * 2],
            [_("As made"), *made],
            [_("Worn out at"), *worn],
            [_("Width"), *widths],
        ]
        yield Heading(_("Sizes, mm"))
        yield Grid(("", _("Bore of the block d_ch1"), _("Mandrel d_ch2")), rows, (1, 2))
        yield Text(
            _(
                "The mandrel is {more} mm wider than the block as made. Block less mandrel may be "
                "{clearance} mm at most.",
                more=iso12307.MANDREL_OVERHANG,
                clearance=number(iso3547.MANDREL_CLEARANCE[self._size]),
            )
        )

    def form(self) -> Iterator[Block]:
        _ = self._language.text
        yield Heading(_("Tolerances of form and position, mm"))
        if not self._making:
            yield Text(_("Above 150 mm they are agreed between the maker and the customer."))
            return
        rows = [
            [_("As made"), *map(self._number, self._making.form)],
            [_("Worn out at"), *map(self._number, self._making.worn_form)],
        ]
        yield Grid(("", *(f"t{each}" for each in range(1, 7))), rows, tuple(range(1, 7)))
        yield Text(_("Figures 3 to 6 of ISO 12307-1 show where each applies."), small=True)

    def making(self) -> Iterator[Block]:
        _, number = self._language.text, self._number
        least, most = iso12307.HARDNESS_HRC
        solid = self._diameter <= iso12307.LARGEST_SOLID_MANDREL
        parallel, flat, rough = map(number, iso12307.CLAMP_FACES)
        steel = _("Hardened steel that does not age, {least} to {most} HRC", least=least, most=most)
        mark = _("{size} on both. The mandrel may also carry its C", size=number(self._diameter))
        faces = _(
            "Parallel to {parallel} mm in 100, flat to {flat} mm, Ra {rough} µm",
            parallel=parallel,
            flat=flat,
            rough=rough,
        )
        rows = [
            [_("Material"), steel],
            [_("Block"), _("Two halves, stiff enough to deflect very little under the load")],
            [_("Mandrel"), _("Solid") if solid else _("With a blind bore")],
            [_("Coating"), _("No chromium in the bore or on the mandrel’s gauging surface")],
            [_("Marking"), mark],
            [_("The rig’s clamping faces"), faces],
        ]
        yield Heading(_("Making"))
        yield Grid((_("What"), _("Requirement")), rows)

    def stock(self, stock: Sequence[Serving] | None) -> Iterator[Block]:
        _, language = self._language.text, self._language
        if stock is None:
            return
        yield Heading(_("Tooling in stock that could serve instead"))
        if not stock:
            near = self._number(iso12307.BLOCK_MISMATCH)
            yield Text(_("None is within {near} mm of d_ch1 and fit for this bush.", near=near))
            return
        rows = []
        for tool, correction in stock:
            sizes = dict(tool)["block_diameter_mm"], dict(tool)["mandrel_diameter_mm"], correction
            overdue = _("Overdue") if tool.calibration_due < now().date() else None
            due = joined(language.day(tool.calibration_due), overdue)
            rows.append([tool.id, *map(self._number, sizes), due])
        header = (_("Tooling"), _("Block"), _("Mandrel"), _("Correction C"), _("Calibration due"))
        yield Grid(header, rows, (1, 2, 3))

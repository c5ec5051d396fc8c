"""The position of each thing on a label, in mm. A browser and a printer draw the same layout."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import cast
from urllib.parse import quote

from station.model import PrinterSettings
from station.reports._labels._content import Label

_MARGIN, _LETTER_WIDTH = 2.5, 0.58
# Two dots of the coarsest printer, and the blank that Code 128 needs on either side.
_NARROWEST_MM, _QUIET_MODULES = 0.25, 10


@dataclass(frozen=True)
class Line:
    """`top` is that of its letters, and `room` the width that it may take."""

    text: str
    left: float
    top: float
    size: float
    room: float
    bold: bool = False
    reversed: bool = False

    @property
    def is_tight(self) -> bool:
        return len(self.text) * self.size * _LETTER_WIDTH > 0.8 * self.room


@dataclass(frozen=True)
class Barcode:
    """Code 128 where it fits, and otherwise a QR code. Each of the `rows` is a run of modules."""

    text: str
    square: bool
    left: float
    top: float
    module: float
    height: float
    rows: tuple[tuple[bool, ...], ...]

    @property
    def path(self) -> str:
        """For SVG, in modules."""
        bars = []
        for y, row in enumerate(self.rows):
            x = 0
            for dark, run in groupby(row):
                width = len(list(run))
                if dark:
                    bars.append(f"M{x} {y}h{width}v1h-{width}z")
                x += width
        return "".join(bars)


@dataclass(frozen=True)
class Layout:
    width: float
    height: float
    # The height of a black band behind the title, if it has one.
    band: float
    lines: tuple[Line, ...]
    barcode: Barcode


def laid_out(label: Label, paper: PrinterSettings) -> Layout:
    width, height = paper.width_mm, paper.height_mm
    unit, room = min(height / 50, width / 80), width - 2 * _MARGIN
    barcode = _barcode(label.code, width, height, unit)
    beside = barcode.left - 2 * _MARGIN if barcode.square else room
    heading = min(8 * unit, room / len(label.heading) / _LETTER_WIDTH)
    said = [text for text in label.lines if text]
    lines = (
        _fitted(Line(label.title, _MARGIN, 2 * unit, 4 * unit, room, True, label.warning)),
        Line(label.heading, _MARGIN, 9 * unit, heading, room, bold=True),
        *(
            _fitted(Line(text, _MARGIN, (19 + 4.2 * place) * unit, 3.3 * unit, beside))
            for place, text in enumerate(said)
        ),
    )
    return Layout(width, height, 7.5 * unit if label.warning else 0, lines, barcode)


def _fitted(line: Line) -> Line:
    most = int(line.room / line.size / _LETTER_WIDTH * 1.15)
    return line if len(line.text) <= most else replace(line, text=f"{line.text[: most - 3]}...")


def _barcode(code: str, width: float, height: float, unit: float) -> Barcode:
    """A scanner types only ASCII, so the rest is spelled as in a web address."""
    text = quote(code, safe=" /.:,;()#*+!")
    if len(text) <= width / _NARROWEST_MM / 11:
        [row, *_] = _modules(text, square=False)
        times = min(2, int(width / (len(row) + 2 * _QUIET_MODULES) / _NARROWEST_MM))
        module = times * _NARROWEST_MM
        if module:
            left, tall = max(_MARGIN, _QUIET_MODULES * module), 10 * unit
            return Barcode(text, False, left, height - tall - _MARGIN, module, tall, (row,))
    rows = _modules(text, square=True)
    module = _NARROWEST_MM * max(1, min(3, int(27 * unit / len(rows) / _NARROWEST_MM)))
    side, margin = module * len(rows), max(_MARGIN, 4 * module)
    return Barcode(text, True, width - side - margin, height - side - margin, module, side, rows)


def _modules(text: str, *, square: bool) -> tuple[tuple[bool, ...], ...]:
    import zxingcpp

    if square:
        made = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode, ec_level="M")
    else:
        made = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.Code128)
    image = zxingcpp.write_barcode_to_image(made, add_quiet_zones=False)
    pixels, across = bytes(memoryview(cast("bytes", image))), image.shape[1]
    starts = range(0, len(pixels), across)
    return tuple(tuple(not light for light in pixels[x : x + across]) for x in starts)

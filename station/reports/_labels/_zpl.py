"""A label in Zebra's printer language, as UTF-8."""

import re

from station.model import PrinterSettings
from station.reports._labels._layout import Barcode, Layout, Line

_DOTS_A_MM = {203: 8, 300: 12, 600: 24}
# What would begin a command, and the sign of our own escapes.
_SPECIAL = re.compile(r"[\^~\\]")


def as_zpl(layout: Layout, printer: PrinterSettings) -> str:
    scale = _DOTS_A_MM[printer.dpi]
    width, height, band = (round(mm * scale) for mm in (layout.width, layout.height, layout.band))
    commands = [f"^XA^CI28^PW{width}^LL{height}^LH0,0"]
    if band:
        commands.append(f"^FO0,0^GB{width},{band},{band}^FS")
    commands += [_text(line, scale, printer.font) for line in layout.lines]
    commands += [_barcode(layout.barcode, scale), "^XZ"]
    return "".join(f"{command}\n" for command in commands)


def _text(line: Line, scale: int, font: str | None) -> str:
    size = max(10, round(line.size * scale))
    reverse = "^FR" if line.reversed else ""
    chosen = f"^A@N,{size},{size},{font}" if font else f"^A0N,{size},{size}"
    return f"{_origin(line.left, line.top, scale)}{chosen}{reverse}{_field(line.text)}"


def _barcode(code: Barcode, scale: int) -> str:
    origin, module = _origin(code.left, code.top, scale), round(code.module * scale)
    if code.square:
        return f"{origin}^BY2,3,10^BQN,2,{min(module, 10)}{_field(f'MA,{code.text}')}"
    height = round(code.height * scale)
    return f"{origin}^BY{min(module, 10)}^BCN,{height},N,N,N,A{_field(code.text)}"


def _origin(left: float, top: float, scale: int) -> str:
    return f"^FO{round(left * scale)},{round(top * scale)}"


def _field(text: str) -> str:
    escaped = _SPECIAL.sub(lambda sign: f"\\{ord(sign[0]):02X}", text)
    return f"^FD{text}^FS" if escaped == text else f"^FH\\^FD{escaped}^FS"

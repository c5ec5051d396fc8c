"""Records in the Q-DAS transfer format: one part, with one set of limits, to a file.

The values wait in a temporary file, so that the header states the limits that they were really
judged by, and a refusal comes before the first byte.
"""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from station.exchange._out._dfq_context import Context
from station.exchange._out._selection import CHUNK, Selection
from station.model import Characteristic, InputError, Recipe, Record, say

_NEXT_CHARACTERISTIC, _NEXT_FIELD = "\x0f", "\x14"
_VALID, _EMPTY = "0", "255"
_ONE_PIECE = "1000"  # The format states the size of a subgroup in thousandths.
_OF_TRACES = ("K0054", "K0055", "K0056", "K0057", "K0058", "K0059", "K0060")
_LONGEST = {
    "K0009": 255,
    "K0014": 40,
    "K0053": 20,
    **dict.fromkeys(_OF_TRACES, 30),
    "K1004": 20,
    "K1900": 255,
    "K1001": 30,
    "K1002": 80,
    "K1041": 30,
    "K2001": 20,
    "K2002": 80,
    "K2142": 20,
}
_LONGEST_BATCH = 14


@dataclass
class _Column:
    first: Characteristic
    places: int = 0

    def admit(self, found: Characteristic, record: Record) -> None:
        if _limits(found) != _limits(self.first):
            raise _limits_differ(found, record)
        self.places = max(self.places, _places(found.value))


def write_dfq(selection: Selection) -> Iterator[bytes]:
    _require_one_part(selection.recipes)
    columns: dict[str, _Column] = {}
    all_ascii, context = True, Context(selection.trace_fields[: len(_OF_TRACES)])
    with tempfile.TemporaryFile() as spool:
        for record in selection.records:
            if record.counts:
                piece = _piece(record, columns, context, selection.encoding)
                spool.write(piece)
                all_ascii = all_ascii and piece.isascii()
        if not columns:
            raise InputError(
                say("dfq_empty", "None of these records counts in statistics. Widen the selection.")
            )
        header = _lines(_header(selection.recipes[-1], list(columns.values()), context))
        # Without a mark, a reader must guess, and on Windows takes the PC's own code page.
        marked = selection.encoding == "utf-8" and not (all_ascii and header.isascii())
        yield header.encode("utf-8-sig" if marked else selection.encoding, "replace")
        spool.seek(0)
        empty = [f"{_NEXT_CHARACTERISTIC}{_empty(c.first)}".encode() for c in columns.values()]
        while lines := spool.readlines(CHUNK):
            yield b"".join(_padded(line, empty) for line in lines)


def _require_one_part(recipes: Sequence[Recipe]) -> None:
    names = sorted({recipe.id for recipe in recipes})
    if len(names) > 1:
        raise InputError(
            say(
                "dfq_several_parts",
                "A DFQ file holds one part, but these records have {count} recipes, such as "
                "{first} and {second}. Choose one recipe.",
                count=len(names),
                first=names[0],
                second=names[1],
            )
        )


def _limits(found: Characteristic) -> tuple[object, ...]:
    return found.lower, found.upper, found.unit, found.attribute


def _limits_differ(found: Characteristic, record: Record) -> InputError:
    return InputError(
        say(
            "dfq_limits_differ",
            "A DFQ file holds one set of limits, but those of {name} change on {day}, in lot "
            "{lot} with version {version} of the recipe. Choose one lot or station, or dates on "
            "one side of the change.",
            name=found.name,
            day=record.cycle.started_at.date(),
            lot=record.lot,
            version=record.cycle.job.recipe.version,
        )
    )


def _places(number: Decimal) -> int:
    return len(f"{number:f}".partition(".")[2])


def _header(recipe: Recipe, columns: Sequence[_Column], context: Context) -> Iterator[str]:
    yield _key("K0100", len(columns))
    yield _key("K1001", recipe.id)
    yield _key("K1002", recipe.name or recipe.id)
    if recipe.drawing_number:
        yield _key("K1041", recipe.drawing_number)
    if recipe.revision:
        yield _key("K1004", recipe.revision)
    if context.trace_fields:
        keys = zip(_OF_TRACES, context.trace_fields, strict=False)
        yield _key("K1900", "; ".join(f"{key} is {name}" for key, name in keys))
    for index, column in enumerate(columns, 1):
        yield from (_key(key, value, index) for key, value in _described(column, index))
    yield from (_key(*line) for line in context.catalogues())


def _described(column: _Column, index: int) -> Iterator[tuple[str, object]]:
    found = column.first
    fits = len(found.name) <= _LONGEST["K2001"]
    yield "K2001", found.name if fits else f"{found.name[:16]}~{index}"
    yield "K2002", found.label
    yield "K2004", int(found.attribute)
    if found.attribute:
        return
    limits = [limit for limit in (found.lower, found.upper) if limit is not None]
    yield "K2022", max([column.places, *map(_places, limits)])
    for key, kind, limit in (("K2110", "K2120", found.lower), ("K2111", "K2121", found.upper)):
        if limit is not None:
            yield key, f"{limit:f}"
        yield kind, int(limit is not None)
    if found.unit.strip():
        yield "K2142", found.unit


def _piece(record: Record, columns: dict[str, _Column], context: Context, encoding: str) -> bytes:
    found = {each.name: each for each in record.verdict.characteristics}
    for name, each in found.items():
        columns.setdefault(name, _Column(each)).admit(each, record)
    cycle = record.cycle
    batch = _printable(record.lot)[:_LONGEST_BATCH]
    origin = (f"{cycle.started_at:%d.%m.%Y/%H:%M:%S}", "0", f"#{batch}", *context.fields_of(record))
    row = _NEXT_CHARACTERISTIC.join(
        _value(found[name], origin) if name in found else _empty(column.first)
        for name, column in columns.items()
    )
    trace = dict(cycle.job.trace)
    traced = zip(_OF_TRACES, map(trace.get, context.trace_fields), strict=False)
    keys = (
        _key(key, value, 0)
        for key, value in (*context.keys_of(record), *traced)
        if value is not None
    )
    return _encoded(_lines((row, *_names(record), *keys)), encoding, record)


def _value(found: Characteristic, origin: Sequence[str]) -> str:
    if found.attribute:
        defects = "0" if found.conforms else "1"
        return _NEXT_FIELD.join((_ONE_PIECE, defects, "0", _VALID, *origin))
    return _NEXT_FIELD.join((f"{found.value:f}", _VALID, *origin))


def _empty(like: Characteristic) -> str:
    return _NEXT_FIELD.join((_ONE_PIECE, "0", "0", _EMPTY) if like.attribute else ("0", _EMPTY))


def _padded(line: bytes, empty: Sequence[bytes]) -> bytes:
    """A row gets an empty value for each characteristic that only later pieces have."""
    if line.startswith(b"K"):
        return line
    present = line.count(_NEXT_CHARACTERISTIC.encode()) + 1
    return b"".join((line.removesuffix(b"\r\n"), *empty[present:], b"\r\n"))


def _names(record: Record) -> Iterator[str]:
    """The lines that name the part. K0009 has the names in full, as other fields may cut them."""
    cycle = record.cycle
    names = (record.lot, cycle.serial or "", cycle.operator, cycle.station)
    yield _key("K0009", "lot {}; serial {}; operator {}; station {}".format(*names), 0)
    if cycle.serial:
        yield _key("K0014", cycle.serial, 0)


def _encoded(text: str, encoding: str, record: Record) -> bytes:
    try:
        return text.encode(encoding)
    except UnicodeEncodeError as error:
        problem = say(
            "dfq_encoding",
            "Record {id} has “{text}”, which {encoding} cannot hold. Choose another encoding.",
            id=record.id,
            text=text[error.start : error.end],
            encoding=encoding,
        )
        raise InputError(problem) from None


def _key(key: str, value: object, index: int | None = None) -> str:
    text = _printable(str(value))[: _LONGEST.get(key)]
    return f"{key} {text}" if index is None else f"{key}/{index} {text}"


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _lines(lines: Iterable[str]) -> str:
    return "\r\n".join(lines) + "\r\n"

"""Plays a scenario on a simulator, and takes typed orders meanwhile."""

import math
import textwrap
from collections.abc import Callable
from dataclasses import fields
from itertools import chain, repeat
from random import Random

from simulators._faults._faults import Fault, Moment
from simulators._faults._quirks import Quirks
from simulators._physics._pieces import Block, Bush, Mandrel, Piece
from simulators._scenario import LARGEST_MM, Entry, Scenario, Sort
from simulators._simulator import Simulator

_QUIRKS = {field.name: field.default for field in fields(Quirks)}

HELP = f"""Type a line to take a hand:
  {", ".join(Sort)}, or a diameter in mm: the piece from now on
  scenario: go on with the scenario's pieces
  press: the start button; bin: drop a part in the reject bin
  pull, let go: work a manual frame
  FAULT or FAULT MOMENT: a fault, until you type heal
  QUIRK NUMBER: the bench is like that from now on; 1 and 0 are yes and no
{textwrap.fill("Faults: " + ", ".join(Fault), 96, break_on_hyphens=False)}
Moments: {", ".join(Moment)}
{textwrap.fill("Quirks: " + ", ".join(_QUIRKS), 96)}"""

_PLACES = {Sort.GOOD: 0.6, Sort.LARGE: 1.4, Sort.SMALL: -0.4}  # 0 and 1 are the drawing's limits


class Rehearsal:
    """`tell` gets a line for each stroke, on the simulator's thread, and must not block."""

    def __init__(
        self, simulator: Simulator, scenario: Scenario, tell: Callable[[str], None]
    ) -> None:
        self._simulator, self._scenario, self._tell = simulator, scenario, tell
        self._random = Random(f"pieces {scenario.seed}")
        listed = chain.from_iterable(repeat(entry, entry.strokes) for entry in scenario.pieces)
        self._entries = chain(listed, repeat(Entry(piece=Sort.GOOD)))
        self._typed: Entry | None = None
        simulator.mount(Block(scenario.block_diameter_mm))
        simulator.set_temperatures(scenario.block_c, scenario.part_c)
        if simulator.wiring.rig == "valve":
            simulator.regulate(scenario.load_n)
        self._prepare_next()
        simulator.on_stroke = self._stroke

    def obey(self, line: str) -> str:
        """Carry out a typed line, and say what came of it."""
        try:
            return self._obey(line.lower().split())
        except ValueError:
            return f"Not understood: {line.strip()[:40]!r}. Type help for the choices."

    def _obey(self, words: list[str]) -> str:
        match words:
            case ["help"]:
                return HELP
            case ["heal"]:
                self._simulator.heal()
                return "Healed. A fault that the frame has latched needs a reset at the station."
            case ["press" | "bin" | "pull"] | ["let", "go"]:
                return self._act(words[0])
            case ["scenario"]:
                self._typed = None
                return "Going on with the scenario."
            case [word] if word in tuple(Sort):
                return self._choose(Entry(piece=Sort(word)), word)
            case [word] if word[0].isdigit():
                return self._choose_size(float(word.replace(",", ".")))
            case [word]:
                return self._spoil(Fault(word), Moment.NOW)
            case [word, number] if word in _QUIRKS:
                return self._adjust(word, float(number.replace(",", ".")))
            case [word, moment]:
                return self._spoil(Fault(word), Moment(moment))
        raise ValueError(words)

    def _act(self, verb: str) -> str:
        simulator, load_n = self._simulator, self._scenario.load_n
        act, done = {
            "press": (simulator.press_start, "Start pressed."),
            "bin": (lambda: simulator.pulse("bin_input"), "A part fell into the reject bin."),
            "pull": (lambda: simulator.pull(load_n), f"Holding {load_n:g} N; type let go."),
            "let": (simulator.let_go, "Let go."),
        }[verb]
        act()
        return done

    def _choose(self, entry: Entry, name: str) -> str:
        self._typed = entry
        return f"From the next stroke on: {name}."

    def _choose_size(self, diameter_mm: float) -> str:
        if not 0 < diameter_mm <= LARGEST_MM:
            return f"Give a diameter above 0 and up to {LARGEST_MM} mm."
        return self._choose(Entry(diameter_mm=diameter_mm), f"a bush of {diameter_mm} mm")

    def _adjust(self, quirk: str, value: float) -> str:
        if not math.isfinite(value):
            raise ValueError(value)
        self._simulator.adjust(**{quirk: value})
        return f"From now on {quirk} is {value:g}; on a sound bench it is {_QUIRKS[quirk]:g}."

    def _spoil(self, fault: Fault, when: Moment) -> str:
        self._simulator.inject(fault, when)
        return f"Fault: {fault} ({when}), until you type heal."

    def _stroke(self) -> None:
        entry = self._typed or self._next
        piece = self._piece(entry)
        self._simulator.put(piece)
        if entry.when is not Moment.LOAD_COMMAND:
            self._inject(entry)
        fault = f"; {entry.fault} ({entry.when})" if entry.fault else ""
        self._tell(f"Stroke {self._simulator.truth().strokes}: {_describe(piece)}{fault}")
        if entry is self._next:
            self._prepare_next()

    def _prepare_next(self) -> None:
        self._next = next(self._entries)
        if self._next.when is Moment.LOAD_COMMAND:  # that moment comes before `_stroke` is called
            self._inject(self._next)

    def _inject(self, entry: Entry) -> None:
        if entry.fault:
            self._simulator.inject(
                entry.fault, entry.when, replies=entry.replies, seconds=entry.heal_after_s
            )

    def _piece(self, entry: Entry) -> Piece | None:
        drawing = self._scenario.bush
        if entry.diameter_mm is not None:
            return drawing.bush(entry.diameter_mm)
        if entry.piece is Sort.MANDREL:
            return Mandrel(self._scenario.mandrel_diameter_mm)
        if entry.piece is None or entry.piece is Sort.NOTHING:
            return None
        place = _PLACES[entry.piece] + self._random.triangular(-0.2, 0.2)
        tolerance_mm = drawing.largest_mm - drawing.smallest_mm
        return drawing.bush(drawing.smallest_mm + place * tolerance_mm)


def _describe(piece: Piece | None) -> str:
    if isinstance(piece, Bush):
        return f"a bush of {piece.outside_diameter_mm:.4f} mm"
    return "the mandrel" if piece else "nothing"

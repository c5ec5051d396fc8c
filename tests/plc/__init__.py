"""The shipped PLC program, and what runs it here."""

from station.runtime.resources import shipped

PROGRAM = shipped("config") / "plc" / "GaugeFrame.st"
SOURCE = PROGRAM.read_text(encoding="ascii")

"""The demo: an ordinary station, wired to a simulated bench."""

from station.cli._demo._run import run_demo

__all__ = ["run_demo"]

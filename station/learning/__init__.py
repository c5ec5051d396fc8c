"""What a bench's earlier records say of its indicator and tooling. Begin with `Experience`."""

from station.learning._experience import Experience
from station.learning._tool_past import ToolPast

__all__ = ["Experience", "ToolPast"]

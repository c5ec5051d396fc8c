"""The table of the kinds of frame, and the settings that choose one."""

from collections.abc import Callable
from typing import Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator
from pydantic_core import PydanticKnownError

from drivers._frames._controller import Frame, controller
from drivers._frames._manual import ManualFrame, manual
from drivers._frames._parts import Parts
from drivers._frames._valve import valve
from drivers._settings import FrameWiring

# The family says who moves a frame and what it measures. Records store it, and not the kind.
Family = Literal["controller", "valve", "manual"]
_KEYS_OF_A_CELL_FRAME = {"kind", "poll_ms", "hold_ms", "rated_load_n", "watchdog_ms"}


class Kind(NamedTuple):
    """`build` must return the class of its family: `Frame`, `ValveFrame` or `ManualFrame`."""

    family: Family
    build: Callable[[Parts], Frame | ManualFrame]


KINDS = {
    "controller": Kind("controller", controller),
    "valve": Kind("valve", valve),
    "manual": Kind("manual", manual),
}


class FrameSettings(FrameWiring):
    kind: str = Field("controller", json_schema_extra=lambda it: it.update(enum=[*KINDS]))

    @property
    def family(self) -> Family:
        return KINDS[self.kind].family

    @classmethod
    def keys_of(cls, kind: str) -> set[str]:
        if KINDS[kind].family == "controller":
            return set(cls.model_fields) - {"hold_ms", "rated_load_n"}
        return _KEYS_OF_A_CELL_FRAME

    @field_validator("kind")
    @classmethod
    def _is_known(cls, kind: str) -> str:
        if kind not in KINDS:
            raise PydanticKnownError("literal_error", {"expected": ", ".join(map(repr, KINDS))})
        return kind

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        unused = self.model_dump(exclude_defaults=True).keys() - self.keys_of(self.kind)
        if unused:
            raise ValueError(f"a {self.kind} frame has no use for {', '.join(sorted(unused))}")
        if self.family == "controller" and not self.port:
            raise ValueError('a controller needs a port; with none, kind is "valve" or "manual"')
        if self.port:
            self._require_modbus()
        return self

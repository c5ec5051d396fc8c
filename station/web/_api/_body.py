"""The base of request bodies."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict

from station.model import Name


class Body(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


def _blank_is_none(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


OptionalName = Annotated[Name | None, BeforeValidator(_blank_is_none)]

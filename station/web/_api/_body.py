"""The base of request bodies."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict

from station.model import Name

_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
# Describes a route whose body is a file itself.
FILE_BODY = {"requestBody": {"required": True, "content": _FILE}}


class Body(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


def _blank_is_none(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


OptionalName = Annotated[Name | None, BeforeValidator(_blank_is_none)]

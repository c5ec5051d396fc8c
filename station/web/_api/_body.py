"""The base of request bodies, and the types of fields that several routes take."""

import json
from typing import Annotated

from fastapi import Query
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from station.model import (
    MOST_REQUIRED,
    REVERSING,
    InputError,
    Line,
    Name,
    names_in,
    require_bounded,
    say,
)

_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
# Describes a route whose body is a file itself.
FILE_BODY = {"requestBody": {"required": True, "content": _FILE}}


class Body(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _is_bounded(cls, given: object) -> object:
        require_bounded(given)
        # Not in the types themselves, by which stored records are read too.
        if REVERSING.search(json.dumps(given, ensure_ascii=False, default=str)):
            problem = say("control_character.reversing", "Remove the mark that reverses the text.")
            raise InputError(problem)
        return given


def _blank_is_none(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


RecipeNames = Annotated[list[Name], Field(max_length=MOST_REQUIRED), BeforeValidator(names_in)]
Password = Annotated[str, Field(max_length=1024, repr=False)]
OptionalLine = Annotated[Line | None, BeforeValidator(_blank_is_none)]
OptionalName = Annotated[Name | None, BeforeValidator(_blank_is_none)]
# Where the next page of a list begins. The database's integers have 64 bits.
Cursor = Annotated[int | None, Field(ge=0, lt=2**63)]
PageSize = Annotated[int, Field(ge=1, le=1000)]
DocumentId = Annotated[Name, Query(alias="id")]
Seen = Annotated[
    int | None,
    Field(ge=0, lt=2**63, description="A lot's `seen`: refuse if what this rests on has changed."),
]

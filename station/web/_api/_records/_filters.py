"""The filters that an address can carry, for the API and the pages alike."""

from typing import Annotated, Any

from fastapi import Query
from pydantic import AfterValidator, BaseModel, Field, model_validator

from station.model import Day, Decision, Hours, Kind, Name, Outcome, Purpose
from station.store import Filter
from station.web._api._body import Cursor, PageSize


def _hours(text: str) -> str:
    return str(Hours.parse(text))


class Address(BaseModel):
    """The parameters of a URL. Blank ones are dropped, since a form sends its empty fields too."""

    @model_validator(mode="before")
    @classmethod
    def _blank_means_any(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {name: value for name, value in given.items() if str(value).strip()}


class FilterQuery(Address):
    kind: Kind = Kind.PART
    station: Name | None = None
    lot: Name | None = None
    recipe: Name | None = None
    tooling: Name | None = None
    device: Name | None = None
    operator: Name | None = None
    serial: Name | None = None
    outcome: Outcome | None = None
    suspect: bool | None = None
    pending: bool | None = None
    decision: Decision | None = None
    since: Day | None = None
    until: Day | None = None
    first: bool | None = Field(default=None, description="Each part's first result, or the others.")
    hours: Annotated[str, AfterValidator(_hours)] | None = Field(
        default=None, description="Like 06:00-14:00."
    )
    trace: Name | None = Field(default=None, description="A field that has the `value`, or none.")
    value: Name | None = None
    purpose: Purpose | None = None
    check: Name | None = Field(default=None, description="A check's id, which is its subgroup.")

    def wanted(self) -> Filter:
        keys = {name: getattr(self, name) for name in FilterQuery.model_fields if name != "value"}
        keys["hours"] = Hours.parse(self.hours) if self.hours else None
        keys["trace"] = (self.trace, self.value) if self.trace else None
        if self.purpose is Purpose.SETUP and self.kind is Kind.PART:
            keys["kind"] = Kind.SETUP
        return Filter(**keys)


class Paged(FilterQuery):
    limit: PageSize = 50
    cursor: Cursor = None


PageQuery = Annotated[Paged, Query()]

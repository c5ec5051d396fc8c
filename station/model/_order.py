"""A work order: a lot that the office wants made and measured."""

from pydantic import Field

from station.model._lot import LotDetails
from station.model._recipe import MOST_TRACE_FIELDS
from station.model._values import Name


class WorkOrder(LotDetails):
    lot: Name
    recipe: Name
    trace: dict[Name, Name] = Field(default={}, max_length=MOST_TRACE_FIELDS)

    @property
    def details(self) -> LotDetails:
        return LotDetails(quantity=self.quantity, customer=self.customer, order=self.order)

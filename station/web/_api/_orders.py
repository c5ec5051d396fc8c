"""Work orders, from an ERP or from a table."""

from typing import Annotated

from fastapi import APIRouter, Query, Request
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from station.exchange import Pointing, read_table
from station.model import (
    MOST_TRACE_FIELDS,
    ConflictError,
    InputError,
    Message,
    Name,
    NotFoundError,
    Quantity,
    StationError,
    WorkOrder,
    say,
    validated,
)
from station.quality import require_workable
from station.web._access._roles import Anyone, Inspector
from station.web._api._body import FILE_BODY, Body, OptionalName
from station.web._site import Site, TheSite

router = APIRouter(prefix="/orders", tags=["orders"])

_MOST_ROWS = 500
_COLUMNS = ("lot", "recipe", "quantity", "customer", "order")


class OrderRequest(Body):
    lot: Name
    recipe: Name
    quantity: Quantity | None = None
    customer: OptionalName = None
    order: OptionalName = None
    trace: dict[Name, Name] = Field(default={}, max_length=MOST_TRACE_FIELDS)


class Withdrawal(Body):
    lot: Name


@router.get("")
def orders(_: Anyone, site: TheSite) -> list[WorkOrder]:
    """Those whose lots are not closed yet."""
    return site.store.orders.open()


@router.post("", status_code=201)
def post(user: Inspector, given: OrderRequest, site: TheSite) -> WorkOrder:
    """The same lot again replaces its order."""
    _require_a_bench(site)
    order = WorkOrder(**dict(given))
    require_workable(site.store, order)
    site.store.orders.post([order], user.name)
    return order


@router.post("/withdraw", status_code=204)
def withdraw(user: Inspector, given: Withdrawal, site: TheSite) -> None:
    order = site.store.orders.of(given.lot)
    if order is None:
        raise NotFoundError(say("unknown_order", "There is no order for {lot}.", lot=given.lot))
    site.store.orders.post([order], user.name, withdrawn=True)


@router.post("/upload", openapi_extra=FILE_BODY)
async def upload(
    user: Inspector, told: Annotated[Pointing, Query()], request: Request, site: TheSite
) -> list[WorkOrder]:
    """A table with the same keys, and a column for each trace field. Takes all of it, or none."""
    _require_a_bench(site)
    found = await run_in_threadpool(_orders_in, site, await request.body(), told)
    await run_in_threadpool(site.store.orders.post, found, user.name)
    return found


def order_trace_fields(site: Site) -> list[str]:
    names = {name for recipe in site.catalogue.in_use() for name in recipe.trace}
    return sorted(name for name in names if name.casefold() not in _COLUMNS)


def _orders_in(site: Site, data: bytes, told: Pointing) -> list[WorkOrder]:
    traced = order_trace_fields(site)
    table = read_table(data, _COLUMNS[:2], (*_COLUMNS[2:], *traced), told)
    if len(table) > _MOST_ROWS:
        raise InputError(say("part_count", "A list needs 1 to {most} rows.", most=_MOST_ROWS))
    columns = {name: dict(table.numbered(name)) for name in (*_COLUMNS, *traced) if name in table}
    found: dict[str, WorkOrder] = {}
    problems: list[Message] = []
    for row in columns["lot"]:
        cells = {name: its[row] for name, its in columns.items() if its[row]}
        trace = {name: cells.pop(name) for name in traced if name in cells}
        try:
            order = WorkOrder(**dict(validated(OrderRequest, {**cells, "trace": trace})))
            require_workable(site.store, order)
        except StationError as error:
            problems += [each.at(f"row {row}") for each in error.messages]
            continue
        if found.setdefault(order.lot, order) != order:
            twice = say("lot_twice", "An earlier row has this lot too. Keep one of them.")
            problems.append(twice.at(f"row {row}"))
    if problems:
        raise InputError(*problems)
    return list(found.values())


def _require_a_bench(site: Site) -> None:
    if site.plant:
        raise ConflictError(say("not_a_bench", "Send an order to the bench that is to work it."))

"""Work orders from the office, which become jobs that the operator need not type."""

from station.model import (
    ConflictError,
    DocumentKind,
    InputError,
    LotState,
    NotFoundError,
    WorkOrder,
    not_a_choice,
    printable,
    say,
)
from station.store import Store


def require_workable(store: Store, order: WorkOrder) -> None:
    """Refuses an order now for anything that would stop the operator later."""
    try:
        recipe = store.documents.newest(DocumentKind.RECIPE, order.recipe)
    except NotFoundError as error:
        raise error.at("recipe") from None
    store.documents.require_in_use(order.recipe, None)
    fields = recipe.content.get("trace", ())
    unknown = [name for name in order.trace if name not in fields]
    if fields and unknown:
        raise InputError(not_a_choice(fields).at(f"trace.{printable(unknown[0])}"))
    lot = store.lots.own(order.lot)
    if lot is None or store.orders.of(order.lot) == order:
        return
    summary = store.evaluations.fresh(lot).summary
    known = summary.particulars.given()
    differs = any(known.get(key, its) != its for key, its in order.details.given().items())
    if lot.state is not LotState.OPEN or (differs and summary.tally.parts):
        problem = say(
            "lot_begun", "The lot {lot} has been begun. Only QA can change it now.", lot=order.lot
        )
        raise ConflictError(problem)

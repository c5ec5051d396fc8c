"""One search for all that has a name or a number."""

from dataclasses import dataclass

from station.model import Record
from station.quality._lots._certificates import Certificate, certificates_of
from station.quality._setup._catalogue import Catalogue
from station.quality._setup._listed import Listed
from station.quality._setup._tools import Tool
from station.store import Lot, Store

MOST_FOUND = 20
_RECIPES_WITH_LOTS = 5


@dataclass(frozen=True)
class Found:
    """The first few of each. `lots` also has the newest of the recipes that were found."""

    lots: list[Lot]
    certificates: list[tuple[Lot, Certificate]]
    records: list[Record]
    recipes: list[Listed]
    tools: list[Tool]

    def __bool__(self) -> bool:
        return any(vars(self).values())


def search(store: Store, catalogue: Catalogue, words: str) -> Found:
    stations = store.documents.stations()
    recipes = [each for station in stations for each in catalogue.find(words, station)]
    named, certified = store.lots.mentioning(words, MOST_FOUND)
    alike = store.lots.alike(words)
    made = [
        lot
        for each in recipes[:_RECIPES_WITH_LOTS]
        for lot in store.lots.page(MOST_FOUND, recipe=each.id)
    ]
    lots = list({lot.number: lot for lot in (*alike, *named, *made)}.values())
    certificates = [
        (lot, certificate)
        for lot in certified
        for certificate in certificates_of(lot, store.lots.audit_events(lot))
        if words.casefold() in certificate.number.casefold()
    ]
    tools = [tool for station in stations for tool in catalogue.tools(station, own=True)]
    return Found(
        [store.evaluations.fresh(lot) for lot in lots[:MOST_FOUND]],
        certificates,
        store.records.with_serial(words, MOST_FOUND),
        recipes[:MOST_FOUND],
        [tool for tool in tools if tool.has(words)][:MOST_FOUND],
    )

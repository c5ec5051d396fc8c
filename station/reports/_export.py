"""A selection of the store's records as a file."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

from station.exchange import FORMATS, Encoding, FormatName, Selection
from station.model import InputError, NotFoundError, QualitySettings, Record, Shifts, printable, say
from station.quality import Setups
from station.store import Filter, Store


@dataclass(frozen=True)
class Export:
    wanted: Filter
    form: FormatName
    encoding: Encoding = "utf-8"
    quality: QualitySettings = field(default_factory=QualitySettings)

    def chunks(self, store: Store, advance: Callable[[], None] = lambda: None) -> Iterator[bytes]:
        """Any refusal comes from this call, before there is a byte to send."""
        self._require_sense()
        _require_known(store, self.wanted)
        store.evaluations.catch_up(self.wanted.lot)
        setups = Setups(store)
        records = _counted(store.records.stream(self.wanted), advance)
        recipes = setups.recipes(self.wanted)
        names, shifts = setups.characteristics(recipes), Shifts(self.quality.shifts)
        selection = Selection(records, recipes, names, self.encoding, shifts)
        chunks = FORMATS[self.form].write(selection)
        return chain([next(chunks)], chunks)

    def _require_sense(self) -> None:
        if self.encoding != "utf-8" and self.form != "dfq":
            raise InputError(
                say("fixed_encoding", "Only DFQ has a choice of encoding. Leave it out.")
            )
        since, until = self.wanted.since, self.wanted.until
        if since and until and since > until:
            raise InputError(say("dates_swapped", "The first date is after the last. Swap them."))


def _require_known(store: Store, wanted: Filter) -> None:
    anything = Filter(kind=None)
    for key in ("lot", "recipe", "station"):
        name = getattr(wanted, key)
        if name is None:
            continue
        if not store.records.page(replace(anything, **{key: name}), limit=1).items:
            problem = say(
                f"unknown_{key}",
                "No record has “{name}”. Check its spelling.",
                name=printable(name),
            )
            raise NotFoundError(problem.at(key))


def _counted(records: Iterable[Record], advance: Callable[[], None]) -> Iterator[Record]:
    for record in records:
        advance()
        yield record

"""One entry of the journal, and its stored form."""

import hashlib
import zlib
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar

from pydantic import BaseModel
from sqlalchemy import Row

from station.model import EVENTS, Event, Evidence, Imported, Provenance, ToolRecalled
from station.store._sql._file import damaged

GENESIS = bytes(32)

_Model = TypeVar("_Model", bound=BaseModel)


def pack(model: BaseModel) -> bytes:
    return zlib.compress(model.model_dump_json(exclude_defaults=True).encode())


def unpack(model: type[_Model], packed: bytes) -> _Model:
    try:
        text = zlib.decompress(packed)
    except (zlib.error, TypeError) as error:
        raise damaged("an entry cannot be unpacked") from error
    return model.model_validate_json(text)


def time_of(at: str) -> datetime:
    try:
        return datetime.fromisoformat(at)
    except (ValueError, TypeError) as error:
        raise damaged("an entry's time cannot be read") from error


@dataclass(frozen=True)
class Head:
    station: str
    seq: int
    hash: bytes

    def __str__(self) -> str:
        return f"{self.station}:{self.seq}:{self.hash.hex()}"


@dataclass(frozen=True)
class Entry:
    """`seq` counts one station's entries; `number` is the place in this database alone."""

    station: str
    seq: int
    kind: str
    at: str
    actor: str
    body: bytes
    evidence: bytes | None = None
    hash: bytes = b""
    number: int = 0

    @classmethod
    def of(cls, row: Row[Any]) -> "Entry":
        return cls(**dict(zip(row._fields, row, strict=True)))

    @classmethod
    def loose(cls, event: Event, actor: str, evidence: bytes | None = None) -> "Entry":
        """One that has no place in a chain yet."""
        return cls("", 0, event.kind, "", actor, pack(event), evidence).knowing(event)

    def __str__(self) -> str:
        return f"Entry {self.seq} of {self.station} ({self.kind})"

    def __getstate__(self) -> dict[str, Any]:
        """Leave the event out of a pickle: unpacking it from the body is quicker."""
        return {name: value for name, value in vars(self).items() if name != "event"}

    def unreadable(self, error: Exception) -> str:
        error = error.__cause__ if isinstance(error.__cause__, zlib.error) else error
        cause = str(error).partition("\n")[0]
        return f"{self} cannot be read back ({type(error).__name__}: {cause})."

    @cached_property
    def event(self) -> Event:
        return unpack(EVENTS[self.kind], self.body)

    @property
    def is_readable(self) -> bool:
        try:
            return bool(self.event)
        except Exception:  # An altered entry can break anything that reads it.
            return False

    @property
    def head(self) -> Head:
        """That of a chain which ends in this entry."""
        return Head(self.station, self.seq, self.hash)

    @property
    def size(self) -> int:
        return len(self.body) + len(self.evidence or b"")

    @property
    def time(self) -> datetime:
        return time_of(self.at)

    @property
    def message_id(self) -> str:
        """An id that stays the same if the entry is sent again."""
        return f"{self.station}:{self.seq}:{self.hash.hex()[:16]}"

    def handed_down(self) -> Event:
        """Its event with this entry as the origin, as a plant hands it to a bench."""
        if isinstance(self.event, ToolRecalled) and self.event.origin:
            return self.event  # The plant took it back from a bench, and it is still the same one.
        origin = Provenance(
            station=self.station,
            seq=self.seq,
            hash=self.hash.hex(),
            at=self.time,
            actor=self.actor,
            version=self.event.version if isinstance(self.event, Imported) else None,
        )
        return self.event.model_copy(update={"origin": origin})

    def attached(self) -> Evidence:
        return unpack(Evidence, self.evidence) if self.evidence else Evidence()

    def digest(self, previous: bytes) -> bytes:
        """SHA-256 over the previous hash and each field, led by its length in 4 bytes."""
        header = (self.station, str(self.seq), self.kind, self.at, self.actor)
        fields = (*(part.encode() for part in header), self.body, self.evidence or b"")
        framed = b"".join([len(field).to_bytes(4) + field for field in fields])
        return hashlib.sha256(previous + framed).digest()

    def hash_holds(self, previous: bytes) -> bool:
        try:
            return self.digest(previous) == self.hash
        except (TypeError, AttributeError):  # SQLite lets a column take a value of any type.
            return False

    def follows(self, head: Head) -> bool:
        """Whether this is the next entry of that chain, and unaltered."""
        is_next = (self.station, self.seq) == (head.station, head.seq + 1)
        return is_next and self.hash_holds(head.hash)

    def knowing(self, event: Event) -> "Entry":
        """Cache the event, so that the body need not be unpacked."""
        vars(self)["event"] = event
        return self

    def chained_to(self, previous: bytes) -> "Entry":
        return replace(self, hash=self.digest(previous))

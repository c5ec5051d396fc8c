"""A nonconformance report: what was wrong, what became of the parts, and what was done."""

import hashlib
from base64 import b64decode, b64encode
from enum import StrEnum
from typing import Self

from pydantic import AwareDatetime

from station.model._lot import Signer
from station.model._message import Frozen


class Occasion(StrEnum):
    REJECTED_LOT = "rejected_lot"
    HELD_PORTION = "held_portion"
    COMPLAINT = "complaint"


class LotName(Frozen):
    station: str
    name: str


class Attached(Frozen):
    name: str
    digest: str
    size: int

    @classmethod
    def of(cls, name: str, data: bytes) -> Self:
        return cls(name=name, digest=hashlib.sha256(data).hexdigest(), size=len(data))


class Nonconformance(Frozen):
    """`finding` is that of its held portion. `defect` is what its code meant when it was given."""

    number: str
    occasion: Occasion
    opened_at: AwareDatetime
    opened_by: str
    lots: tuple[LotName, ...]
    description: str
    finding: str | None = None
    customer: str | None = None
    reference: str | None = None
    code: str | None = None
    defect: str | None = None
    sorted: int = 0
    reworked: int = 0
    scrapped: int = 0
    conceded: int = 0
    cause: str | None = None
    action: str | None = None
    attachments: tuple[Attached, ...] = ()
    closed_at: AwareDatetime | None = None
    closed_by: Signer | None = None

    @property
    def state(self) -> str:
        return "closed" if self.closed_at else "open"

    @property
    def version(self) -> str:
        """Differs whenever anything in it does."""
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()[:16]


class FileContent(Frozen):
    base64: str

    @classmethod
    def of(cls, data: bytes) -> Self:
        return cls(base64=b64encode(data).decode())

    @property
    def data(self) -> bytes:
        return b64decode(self.base64)

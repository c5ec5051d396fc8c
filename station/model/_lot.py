"""What is known and decided about a lot."""

from enum import StrEnum

from pydantic import ConfigDict

from station.model._message import Frozen


class LotState(StrEnum):
    OPEN = "open"
    CLOSED = "closed"
    HELD = "held"
    RELEASED = "released"
    REJECTED = "rejected"
    CANCELLED = "cancelled"

    @property
    def is_end(self) -> bool:
        return self in (LotState.RELEASED, LotState.REJECTED, LotState.CANCELLED)

    @property
    def is_given_up(self) -> bool:
        return self in (LotState.REJECTED, LotState.CANCELLED)


class Disposition(StrEnum):
    """What becomes of a part. Each part has exactly one."""

    ACCEPTED = "accepted"
    CONCEDED = "conceded"
    REJECTED = "rejected"
    IN_DOUBT = "in_doubt"
    AWAITED = "awaited"
    VOIDED = "voided"

    @property
    def ships(self) -> bool:
        return self in (Disposition.ACCEPTED, Disposition.CONCEDED)


class Answer(StrEnum):
    """What QA may say to a finding."""

    ACCEPT = "accept"
    REJECT = "reject"
    REMEASURE = "remeasure"
    VOID = "void"
    SORT = "sort"


class LotDetails(Frozen):
    """`quantity` is all the parts presented, good or bad."""

    quantity: int | None = None
    customer: str | None = None
    order: str | None = None

    def given(self) -> dict[str, int | str]:
        return self.model_dump(include=set(LotDetails.model_fields), exclude_none=True)


class TraceCorrection(Frozen):
    """Where the lot's jobs said `old` for this field, or left it empty, they meant `new`."""

    name: str
    old: str | None = None
    new: str


class Delivery(Frozen):
    """So many of a released lot, for one order."""

    customer: str
    order: str | None = None
    quantity: int
    customer_part_number: str | None = None


class Tally(Frozen):
    """`parts` is `accepted` (which includes `conceded`), `rejected`, `in_doubt`, `awaited` and
    `voided_parts` together. The other figures count records.
    """

    # Release 0.2.0 stored further counts, which only repeated these or the findings.
    model_config = ConfigDict(extra="ignore")

    parts: int = 0
    accepted: int = 0
    conceded: int = 0
    rejected: int = 0
    in_doubt: int = 0
    awaited: int = 0
    voided_parts: int = 0
    repeats: int = 0
    no_verdict: int = 0
    unfinished: int = 0
    operators: tuple[str, ...] = ()


class Release(Frozen):
    """The signed lot evaluation. `fates` is a SHA-256 over each part's record and disposition."""

    version: int
    tally: Tally
    fates: str
    findings: tuple[str, ...] = ()
    # How many parts it covers. Release 0.2.0 stored none.
    quantity: int | None = None


class Signer(Frozen):
    account: str
    name: str
    title: str | None = None


class Papers(Frozen):
    """A certificate's PDF under each language's code, in Base64. A lot report's is `report.en`."""

    pdfs: dict[str, str]

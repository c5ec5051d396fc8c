"""What a bench and its plant say to each other. The bench always speaks first.

Entries travel as they are stored, so neither end needs the other's database format. Each end
ignores keys that it does not know, which lets a plant be a release ahead.
"""

import hmac
import json
import zlib

from pydantic import BaseModel, ConfigDict, Field

from station.model import Name, Subject, User
from station.store._journal._entry import Entry, Head
from station.store._journal._forwarding import MOST_ENTRIES


class _Wire(BaseModel):
    model_config = ConfigDict(frozen=True, ser_json_bytes="base64", val_json_bytes="base64")


class Bookmark(_Wire):
    """The two journals' heads at a moment when the plant had nothing more for the bench."""

    plant: Head
    bench: Head


class BenchReport(_Wire):
    """`entries` continue from `after`: the end of the plant's copy, once the bench knows it."""

    station: Name
    software: Name
    state: Name
    length: int = Field(ge=0, lt=2**62)
    after: Head | None = None
    entries: list[Entry] = Field(default=[], max_length=MOST_ENTRIES)
    # The plant's copy is not the beginning of the bench's journal.
    has_parted: bool = False
    mark: Bookmark | None = None
    # Recipes and tools of which the plant has a version that the bench's release cannot read.
    unreadable: list[Subject] = []


class Account(_Wire):
    """Only an operator's has hashes. `changes` has its last entry of each kind, oldest first."""

    user: User
    changes: list[Entry]
    password_hash: str = ""
    pin_hash: str | None = None
    badge_hash: str | None = None


class PlantReply(_Wire):
    """`head` ends the plant's copy of the journal. The bench adds `entries` to its own."""

    head: Head
    entries: list[Entry] = []
    accounts: list[Account] = []
    mark: Bookmark | None = None


def seal_of(key: bytes, copy: Entry) -> str:
    """By this a plant knows a copy that it handed out, even after it has lost the original."""
    fields = json.loads(zlib.decompress(copy.body))
    fields["origin"].pop("seal", None)
    text = json.dumps([copy.kind, fields], sort_keys=True)
    return hmac.new(key, text.encode(), "sha256").hexdigest()

"""What a following bench enters of the set-up that its plant publishes. No I/O."""

from station.replication._pulling import (
    Held,
    covered_by,
    parsed,
    recalls_to_pull,
    source_of,
    to_pull,
)

__all__ = ["Held", "covered_by", "parsed", "recalls_to_pull", "source_of", "to_pull"]

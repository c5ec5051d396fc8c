"""The address of the page that shows what a filter finds."""

from urllib.parse import urlencode

from station.model import Kind
from station.store import Filter


def address_of(wanted: Filter, path: str = "/records", /, **more: object) -> str:
    keys = vars(wanted) | {"kind": None if wanted.kind is Kind.PART else wanted.kind}
    keys["trace"], keys["value"] = wanted.trace or (None, None)
    query = {}
    for key, value in (keys | more).items():
        if value is not None:
            query[key] = str(value).lower() if isinstance(value, bool) else str(value)
    return f"{path}?{urlencode(query)}" if query else path

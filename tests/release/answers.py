"""Holds an answer to a kept one. It may have gained keys, and nothing else."""

from datetime import datetime

import pytest

PLACEHOLDERS = {
    "<text>": lambda found: isinstance(found, str) and found,
    "<time>": lambda found: datetime.fromisoformat(found).tzinfo,
    "<null>": lambda found: found is None,
}


def hold(found, kept, place="answer"):
    if isinstance(kept, dict) and "near" in kept:
        assert found == pytest.approx(kept["near"], abs=kept["within"]), place
    elif isinstance(kept, dict):
        for key, value in kept.items():
            assert key in found, f"{place} has lost {key}"
            hold(found[key], value, f"{place}.{key}")
    elif isinstance(kept, list):
        assert isinstance(found, list), place
        assert len(found) == len(kept), f"{place}: {found}"
        for number, pair in enumerate(zip(found, kept, strict=True)):
            hold(*pair, f"{place}[{number}]")
    elif kept in PLACEHOLDERS:
        assert PLACEHOLDERS[kept](found), f"{place}: {found!r} is no {kept}"
    else:
        same = found == kept and isinstance(found, bool) == isinstance(kept, bool)
        assert same, f"{place}: {found!r} is not {kept!r}"

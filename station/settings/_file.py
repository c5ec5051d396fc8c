"""Changes station.toml key by key, so that its comments and all else stay as they are."""

import hashlib
import json
import os
import shutil
from collections.abc import Collection, Mapping, MutableMapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import tomlkit

from station.exchange import decode, parse_toml, strict_toml
from station.model import ConflictError, FrameKind, InputError, printable, say
from station.settings._keys import SECRET, UNKNOWN_KEY, Key, Texts, every_key, leaves
from station.settings._station import Station
from station.settings._station_toml import HAND_STROKE_MS
from station.store import KnownHead

# These say where a table's secret is sent.
_DESTINATION = ("host", "port", "url", "security", "tls", "ca_file")
_Table = MutableMapping[str, Any]


@dataclass(frozen=True)
class Edit:
    """The file's text before and after, and the changes as the audit trail has them."""

    file: Path
    before: str
    after: str
    changes: tuple[tuple[str, str, str], ...]

    @property
    def content(self) -> dict[str, Any]:
        return parse_toml(self.after)

    @property
    def reversed(self) -> "Edit":
        changes = tuple((key, new, old) for key, old, new in self.changes)
        return Edit(self.file, self.after, self.before, changes)

    def station(self) -> Station:
        """Raises InputError unless `run` would take these settings."""
        station = Station.of(self.content, self.file)
        station.wiring().devices()
        station.quality()
        KnownHead(station.head_file).require_its_own_file()
        return station

    def write(self) -> None:
        """Whole or not at all, and with the file's own permissions."""
        if _text_in(self.file) != self.before:
            raise ConflictError(_CHANGED_MEANWHILE)
        draft = self.file.with_name(f"{self.file.name}.part")
        try:
            draft.touch(0o600)
            with draft.open("w", encoding="utf-8") as file:
                file.write(self.after)
                file.flush()
                os.fsync(file.fileno())
            shutil.copymode(self.file, draft)
            draft.replace(self.file)
        except OSError as error:
            # A read-only draft that stayed would make every later save fail too.
            with suppress(OSError):
                draft.chmod(0o600)  # Windows deletes no read-only file.
                draft.unlink()
            problem = say(
                "settings_read_only",
                "The settings’ file cannot be written ({detail}). Change it where it is kept.",
                detail=error.strerror,
            )
            raise ConflictError(problem) from None


_CHANGED_MEANWHILE = say(
    "stale_settings", "Somebody has changed these settings meanwhile. Load the page again."
)

_ODD_SHAPE = say(
    "settings_shape",
    "The settings’ file has this section in parts, or as dotted keys. Change it in the file.",
)


class SettingsFile:
    """As it is on the disk now, with no `${NAME}` filled in."""

    def __init__(self, path: Path, text: str | None = None) -> None:
        self._path, self._text = path, text or _text_in(path)
        self._content = parse_toml(self._text)

    def texts(self, sections: Collection[str] | None = None) -> Texts:
        every: Texts = every_key().text_of(self._content)
        return {name: its for name, its in every.items() if sections is None or name in sections}

    def digest(self, sections: Collection[str]) -> str:
        return hashlib.sha256(json.dumps(self.texts(sections), sort_keys=True).encode()).hexdigest()

    def edited(self, sections: Collection[str], given: Texts, based_on: str | None = None) -> Edit:
        """`given` has the whole of those sections. What it lacks is taken out."""
        if based_on not in (None, self.digest(sections)):
            raise ConflictError(_CHANGED_MEANWHILE)
        for name in given.keys() - set(sections):
            raise InputError(UNKNOWN_KEY.at(printable(name)))
        old = self.texts(sections)

        def change(document: _Table) -> set[str]:
            has_plant = "plant" in sections and "plant" in document
            dropped = _drop_unknown_keys(document, "plant") if has_plant else set()
            written = _change(document, every_key(), old, given)
            if _kind_of_frame(given) == FrameKind.MANUAL != _kind_of_frame(old):
                document.setdefault("rules", {}).setdefault("stroke_timeout_ms", HAND_STROKE_MS)
            return dropped | written

        document = tomlkit.parse(strict_toml(self._text))
        meant = document.unwrap()
        retyped = change(meant)
        # tomlkit cannot add to every shape of file, and does not always say so.
        try:
            change(document)
            after = tomlkit.dumps(document)
            is_as_meant = tomlkit.parse(after).unwrap() == meant
        except (LookupError, ValueError):
            is_as_meant = False
        if not is_as_meant:
            raise ConflictError(_ODD_SHAPE)
        was = dict(leaves(self.texts()))
        now = dict(leaves(every_key().text_of(parse_toml(after))))
        changed = [key for key in was | now if was.get(key) != now.get(key)]
        changed += sorted(retyped - set(changed))
        changes = tuple((key, was.get(key, ""), now.get(key, "")) for key in changed)
        return Edit(self._path, self._text, after, changes)


def _text_in(path: Path) -> str:
    return decode(path.read_bytes())


def _kind_of_frame(texts: Texts) -> object:
    return dict(leaves(texts)).get("frame.kind")


def _drop_unknown_keys(document: _Table, section: str) -> set[str]:
    """Removes the keys of release 0.2.0, which no form has. Gives their dotted names."""
    unknown = set(document[section]) - {x.name for x in every_key().member(section).members}
    for name in unknown:
        del document[section][name]
    return {f"{section}.{name}" for name in unknown}


def _change(table: _Table, key: Key, old: Texts, new: Texts) -> set[str]:
    """Gives the dotted keys that were written."""
    written: set[str] = set()
    for name in old | new:
        try:
            member, was, now = key.member(name), old.get(name), new.get(name)
            if now in (None, ""):
                table.pop(name, None)
            elif isinstance(now, dict) != (member.kind in ("table", "tables")):
                raise InputError(UNKNOWN_KEY)
            elif isinstance(now, dict):
                its = table.get(name, {})
                inner = _change(its, member, was or {}, now)
                if name not in table and (its or member.is_optional_table):
                    table[name] = its
                written |= {f"{name}.{each}" for each in inner}
            elif now == SECRET and member.is_secret:
                _require_the_same_destination(old, new, was)
            elif now != was:
                table[name] = _in_toml(member.value_of(now))
                written.add(name)
        except InputError as error:
            raise error.at(printable(name)) from None
    return written


def _require_the_same_destination(old: Texts, new: Texts, was: object) -> None:
    """A secret is kept only for the same server, so that nobody can have it sent to their own."""
    if was != SECRET or any(old.get(key, "") != new.get(key, "") for key in _DESTINATION):
        raise InputError(say("secret_again", "Type this again, since its server has changed."))


def _in_toml(value: object) -> object:
    if isinstance(value, Decimal):
        return tomlkit.value(f"{value:f}")
    if isinstance(value, Mapping):
        inline = tomlkit.inline_table()
        inline.update(value)
        return inline
    return value

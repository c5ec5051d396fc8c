"""Recipes' photographs. They guide the operator and judge nothing, so they make no new version."""

import hashlib
from base64 import b64decode, b64encode

from sqlalchemy import func, select

from station.model import Imported, InputError, NotFoundError, Picture, Pictured, SubjectKind, say
from station.store._journal._chain import Journal
from station.store._sql._tables import taken

_BEGINNINGS = {b"\xff\xd8\xff": "image/jpeg", b"\x89PNG\r\n\x1a\n": "image/png"}


class Pictures:
    def __init__(self, log: Journal) -> None:
        self._journal = log

    def add(self, recipe: str, step: str, data: bytes, actor: str) -> None:
        kinds = [kind for beginning, kind in _BEGINNINGS.items() if data.startswith(beginning)]
        if not kinds:
            raise InputError(say("not_a_picture", "Choose a JPEG or PNG picture."))
        picture = Picture.model_validate({"media_type": kinds[0], "base64": b64encode(data)})
        event = Pictured(recipe=recipe, step=step, digest=hashlib.sha256(data).hexdigest())
        with self._journal.writing() as writer:
            writer.append(event, actor, picture)

    def remove(self, recipe: str, step: str, actor: str) -> None:
        if step in self.of(recipe):
            self._journal.append(Pictured(recipe=recipe, step=step), actor)

    def of(self, recipe: str) -> dict[str, str]:
        """The digest of each step's picture. The step "" means every step."""
        entries = [
            (x, event) for x, event in self._journal.every(Pictured) if event.recipe == recipe
        ]
        # The bench's own photographs do not show a version that came from the plant after them.
        replaced = self._last_from_the_plant(recipe) if entries else 0
        last = {
            event.step: event.digest for x, event in entries if event.origin or x.number > replaced
        }
        return {step: digest for step, digest in last.items() if digest}

    def get(self, digest: str) -> tuple[bytes, str]:
        """The picture with that digest, and its media type."""
        for entry, event in self._journal.every(Pictured):
            if event.digest == digest:
                picture = self._journal.attachment(entry.number, Picture)
                return b64decode(picture.base64), picture.media_type
        raise NotFoundError(say("not_found", "There is nothing at this address."))

    def _last_from_the_plant(self, recipe: str) -> int:
        query = select(func.max(taken.c.entry)).where(
            taken.c.station == self._journal.station,
            taken.c.shelf == SubjectKind.RECIPE.value,
            taken.c.name == recipe,
            taken.c.kind == Imported.kind,
        )
        return self._journal.database.scalar(query) or 0

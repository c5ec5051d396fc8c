"""A new wrapped bush, with all its recipes."""

from collections.abc import Iterator
from typing import Any

from fastapi import APIRouter
from pydantic import Field

from station.methods import NOT_BOTH, admit_recipe, usual_size
from station.model import ConflictError, InputError, Positive, Recipe, say, trimmed
from station.standards import Material
from station.web._access._roles import Inspector
from station.web._api._body import Body, OptionalName
from station.web._api._setup._routes import Saved
from station.web._site import TheSite

router = APIRouter(prefix="/setup", tags=["set-up"])


class NewBush(Body):
    bore_mm: Positive
    outside_diameter_mm: Positive
    width_mm: Positive
    material: Material
    lining_mm: Positive | None = Field(default=None, description="Unless it is solid.")
    id: OptionalName = None
    drawing_number: OptionalName = None
    size: OptionalName = Field(default=None, description="By default with the usual deviations.")
    wall: OptionalName = Field(default=None, description="Its size, if the drawing controls it.")
    inside: OptionalName = Field(default=None, description="Or that of the bore, in a ring.")
    ring_mm: Positive | None = None

    @property
    def name(self) -> str:
        sizes = (self.bore_mm, self.outside_diameter_mm, self.width_mm)
        return self.id or "x".join(str(trimmed(each)) for each in sizes)

    @property
    def outside(self) -> str | None:
        return self.size or usual_size(self.outside_diameter_mm)

    def recipes(self) -> list[Recipe]:
        """Each requires the others, so that no lot is released on one of them."""
        if self.wall and self.inside:
            raise InputError(NOT_BOTH)
        contents = dict(self._contents())
        return [
            admit_recipe(
                content
                | {"id": name, "drawing_number": self.drawing_number}
                | {"requires": [other for other in contents if other != name]}
            )
            for name, content in contents.items()
        ]

    def _contents(self) -> Iterator[tuple[str, dict[str, Any]]]:
        shape = {"outside_diameter_mm": self.outside_diameter_mm, "width_mm": self.width_mm}
        section = {"size": self.size or "usual", "bore_mm": self.bore_mm, "material": self.material}
        if not self.material.solid and self.lining_mm is None:
            raise InputError(say("missing_key", "This is missing. Add it.").at("lining_mm"))
        lining = {} if self.material.solid else {"lining_mm": self.lining_mm}
        yield self.name, {"method": "iso3547-a", "part": shape | section | lining}
        if self.wall:
            part = shape | {"size": self.wall}
            yield f"{self.name}-wall", {"method": "iso3547-wall", "part": part}
        if self.inside:
            if self.ring_mm is None:
                raise InputError(say("missing_key", "This is missing. Add it.").at("ring_mm"))
            tables = {"part": shape | {"size": self.inside}, "drawing": {"ring_mm": self.ring_mm}}
            yield f"{self.name}-bore", {"method": "iso3547-c-gauge", **tables}


@router.post("/bush", status_code=201)
def add_bush(user: Inspector, bush: NewBush, site: TheSite) -> list[Saved]:
    documents, recipes = site.store.documents, bush.recipes()
    for last, _changed in documents.foresee(recipes):
        if last:
            problem = say(
                "id_taken", "“{name}” exists already. Edit it, or choose another ID.", name=last.id
            )
            raise ConflictError(problem)
    return [Saved.of(*each) for each in documents.add(recipes, user.name)]

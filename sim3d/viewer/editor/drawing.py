"""A model as the editor sees it, whether or not it is a machine yet."""

import math
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from string import ascii_uppercase
from typing import NamedTuple

from sim3d.catalog.loading import build
from sim3d.errors import InputError, Sim3dError
from sim3d.formats.documents import Document
from sim3d.formats.model_file.renaming import length_ends
from sim3d.formats.model_file.schema import ModelTable
from sim3d.formats.model_file.values import Formulas, Values, settle_parameters
from sim3d.model.description import Description, Tables, plain
from sim3d.model.joints import hinges_at_shared_points
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.units import Units

_DIGITS = 6
"""Of a length, counted from the size of the drawing."""


class Pick(NamedTuple):
    """Something that can be selected."""

    kind: str
    """point, body, joint, cylinder, spring or picture."""
    name: str
    edge: tuple[str, str] | None = None


PICTURE = Pick("picture", "")


class Spot(NamedTuple):
    """Where the pointer has snapped to."""

    place: complex
    point: str | None = None
    body: str | None = None
    """The one under it, if it is on no point."""
    guides: tuple[complex, ...] = ()
    """The places that it is level, plumb or square with."""
    edge: complex = 0
    """The direction of the body's edge, if it is on one."""


@dataclass(frozen=True, eq=False)
class Drawing:
    source: Description
    values: Values
    places: Mapping[str, complex]
    """As [lengths] has fitted them, with those of copies."""
    mechanism: Mechanism | None
    """It may lack a drive."""
    problem: str = ""
    """Why there is no mechanism."""

    @staticmethod
    def of(source: Description) -> "Drawing":
        """Raises only if the keys or the numbers themselves cannot be read."""
        try:
            mechanism = build(replace(source, is_copied=True), {})
        except Sim3dError as error:
            if "base" in source.tables:
                raise
            document = Document(source.path, source.text)
            model = document.read(ModelTable, {"points": {}, "bodies": {}, **source.tables})
            formulas = Formulas(document, model.parameters, Units(model.units))
            values = settle_parameters(formulas, model.parameters, {})[0]
            places = {
                p: complex(*values.vector(x, "points", p)[:2]) for p, x in model.points.items()
            }
            return Drawing(source, values, places, None, str(error))
        formulas = Formulas(Document(None, ""), mechanism.parameters, Units(mechanism.units))
        places = {name: complex(x, y) for name, (x, y, _) in mechanism.points.items()}
        return Drawing(source, Values(formulas, dict(mechanism.parameters)), places, mechanism)

    def with_tables(self, tables: Tables) -> "Drawing":
        return Drawing.of(replace(self.source, tables=tables))

    @property
    def tables(self) -> Tables:
        return self.source.tables

    @property
    def is_flat(self) -> bool:
        """Whether it can be drawn. A paper's mechanism has equations in place of points."""
        if self.mechanism:
            return self.mechanism.planar and not self.mechanism.paper
        written = self.tables.get("points", {}).values()
        return "base" not in self.tables and not any(any(place[2:]) for place in written)

    def draft(self) -> Tables:
        """A copy of the tables, to edit."""
        tables = deepcopy(self.tables)
        tables.setdefault("points", {})
        tables.setdefault("bodies", {}).setdefault(GROUND, [])
        return tables

    @cached_property
    def bodies(self) -> dict[str, list[str]]:
        """Each body's points, with those of copies but not the halves of cylinders."""
        listed = self.mechanism.bodies if self.mechanism else self.tables.get("bodies", {})
        halves = {f"{c}_{h}" for c in self.tables.get("cylinders", {}) for h in ("barrel", "rod")}
        return {GROUND: []} | {
            body: [point for point in points if point in self.places]
            for body, points in listed.items()
            if body not in halves
        }

    @cached_property
    def lengths(self) -> dict[str, tuple[str, str]]:
        """The ends of each key of [lengths]."""
        keys = self.tables.get("lengths", {})
        return {key: ends for key in keys if (ends := length_ends(key, self.places))}

    @cached_property
    def held(self) -> set[str]:
        """The points that [lengths] does not move: the ground's, and those of driven bodies."""
        bodies, machine = [GROUND], self.mechanism
        for drive in self.tables.get("drives", []):
            if (name := drive.get("joint")) in self.tables.get("cylinders", {}):
                continue
            joint = machine.joints.get(name) if machine else None
            bodies += joint.bodies if joint else drive.get("bodies", self.holders(name)[:2])
        return {point for body in bodies for point in self.bodies.get(body, ())}

    @cached_property
    def size(self) -> float:
        xs, ys = [p.real for p in self.places.values()], [p.imag for p in self.places.values()]
        return (math.hypot(max(xs) - min(xs), max(ys) - min(ys)) if xs else 0) or 100.0

    def holders(self, point: str) -> list[str]:
        return [body for body, points in self.bodies.items() if point in points]

    def rounded(self, length: float, finer: int = 0) -> float:
        return plain(round(length, _DIGITS + finer - math.ceil(math.log10(self.size))))

    def require_own(self, section: str, name: str) -> None:
        if name not in self.tables.get(section, {}) and name != GROUND:
            raise InputError(
                f"{name} belongs to a copy. Open the model that it copies to change it."
            )


def joint_names(tables: Tables) -> set[str]:
    hinges = hinges_at_shared_points({GROUND: [], **tables.get("bodies", {})})
    return {
        *(joint.name for joint in hinges),
        *tables.get("joints", {}),
        *tables.get("cylinders", {}),
    }


def taken_names(tables: Tables) -> set[str]:
    return {*tables.get("points", {}), *tables.get("bodies", {}), *joint_names(tables)}


def new_name(stem: str, taken: Iterable[str]) -> str:
    used = {*taken}
    return next(name for number in count(1) if (name := f"{stem}{number}") not in used)


def new_point_name(tables: Tables) -> str:
    taken = taken_names(tables)
    return next((x for x in ascii_uppercase if x not in taken), None) or new_name("P", taken)

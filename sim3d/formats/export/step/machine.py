"""A machine in its first pose as an assembly: a group of pieces for each body, strut and belt."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sim3d.errors import InputError, Sim3dWarning, listed
from sim3d.formats.export.parts import centre_of, checked_parts, millimetres_in
from sim3d.formats.export.step.document import Group, Item, silence, step_bytes
from sim3d.formats.output import whole_file
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import ORIGIN, Array
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.parts import RUBBER, Look
from sim3d.model.transforms import pose
from sim3d.progress import stage
from sim3d.solids.assembly import assembly_of
from sim3d.solids.elements.belt import belt_frames
from sim3d.solids.elements.strut import strut_axes, strut_ends, strut_pieces
from sim3d.solids.exact.belts import exact_band
from sim3d.solids.exact.building import UnsoundError
from sim3d.solids.exact.painting import Painted
from sim3d.solids.exact.pieces import Recipe, Workshop, kit_recipes, whole_recipe

_HERE = np.eye(4)


class _Body(NamedTuple):
    """A body or a strut, in the model's unit."""

    name: str
    recipes: Sequence[Recipe]
    look: Look
    X_WB: Array
    origin: Array
    """The point of B that its solids are measured from."""

    def label(self, piece: str) -> str:
        return f"{self.name}-{piece}" if piece else self.name


def write_machine(mechanism: Mechanism, output: Path, clearance: float | None, whole: bool) -> None:
    with whole_file(output) as draft, silence():
        machine = _machine(mechanism, clearance, whole)
        with stage("Writing the assembly"):
            draft.write_bytes(step_bytes(machine))


def _note(message: str) -> None:
    warnings.warn(message, Sim3dWarning, stacklevel=2)


def _bodies(mechanism: Mechanism, clearance: float | None, whole: bool) -> Iterator[_Body]:
    parts, cycle = checked_parts(mechanism, clearance), simulate(mechanism)
    for body, part in parts.items():
        if body not in mechanism.meshes:
            recipes = [whole_recipe(part)] if whole else kit_recipes(part)
            main_first = sorted(recipes, key=lambda recipe: bool(recipe.name))
            X_WB = cycle.poses[body][0]
            yield _Body(body, main_first, mechanism.look(body), X_WB, centre_of(parts))
    for number, strut in enumerate(assembly_of(mechanism).struts, start=1):
        first, second = (end[0] for end in strut_ends(strut, cycle))
        pieces = strut_pieces(strut, cycle, float(np.linalg.norm(second - first)))
        recipes = [Recipe(piece.name, piece.solid, piece.look) for piece in pieces]
        X_WS = pose(strut_axes(strut, cycle)[0], first)
        yield _Body(f"strut {number}", recipes, mechanism.look(GROUND), X_WS, np.array(ORIGIN))


def _lumps(workshop: Workshop, recipe: Recipe, label: str) -> list[Painted]:
    with suppress(UnsoundError):
        return workshop.made(recipe)
    try:
        lumps = workshop.faceted(recipe)
    except UnsoundError:
        _note(f"{label} is left out: OpenCascade could not make a valid solid of it.")
        return []
    _note(f"{label} has its mesh's facets: OpenCascade could not make an exact solid of it.")
    return lumps


def _items(body: _Body, millimetres: float) -> Iterator[Item]:
    """Named as the pieces of a kit are."""
    workshop = Workshop(millimetres * pose(np.eye(3), -body.origin), body.look)
    for recipe in body.recipes:
        for number, lump in enumerate(_lumps(workshop, recipe, body.label(recipe.name)), start=1):
            name = recipe.name if number == 1 else f"{recipe.name or 'piece'} {number}"
            yield Item(body.label(name), lump, recipe.look or body.look)


def _machine(mechanism: Mechanism, clearance: float | None, whole: bool) -> Group:
    millimetres, members = millimetres_in(mechanism), list[tuple[Item | Group, Array]]()

    def place(node: Item | Group, X_WB: Array) -> None:
        members.append((node, pose(X_WB[:3, :3], millimetres * X_WB[:3, 3])))

    bodies = list(_bodies(mechanism, clearance, whole))
    with stage("Making exact solids") as progress:
        for body in progress.counting(bodies):
            items, X_WB = list(_items(body, millimetres)), body.X_WB @ pose(np.eye(3), body.origin)
            if len(items) == 1:
                place(items[0], X_WB)
            elif items:
                place(Group(f"{body.name} assembly", [(item, _HERE) for item in items]), X_WB)
    for belt in assembly_of(mechanism).belts:
        band = Item(f"{belt.joint} band", Painted(exact_band(belt, millimetres), {}), Look(RUBBER))
        place(band, belt_frames(belt, simulate(mechanism))[0])
    if own := [f"{body} ({mesh.path.name})" for body, mesh in mechanism.meshes.items()]:
        if not members:
            raise InputError(f"Every body is a mesh of your own: {listed(own)}. Export a .3mf.")
        _note(f"Left out, since a mesh of your own has no exact form: {listed(own)}.")
    return Group(mechanism.name, members)

"""What can be cut from a sheet, or sawn from a rod, among the pieces of a machine in space.

Meshes only tell which pieces are flat and which touch. Outlines come from the pieces' records.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.model import solid as record
from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Part
from sim3d.model.solid import Solid
from sim3d.solids.flat.edges import Edges
from sim3d.solids.flat.kit import FlatKit, Plate, Rod
from sim3d.solids.flat.plates import Names
from sim3d.solids.flat.regions import loops_of, shared
from sim3d.solids.flat.sections import NotFlatError, section
from sim3d.solids.kit import label_of, main_piece, pieces_of
from sim3d.solids.meshing import meshed, posed
from sim3d.solids.primitives import union

_CHAMFERS = 0.06
"""The share by which a plate's volume may differ from its outline's area times its thickness."""
_THICKEST = 0.75
"""Of a plate, as a share of its width."""
_TOUCH, _UNDER_FACE = 1e-6, 1e-3
"""Shares of a solid's volume, and of its thickness."""
_SPARE = 0.1
"""The share of a sheet by which a pile of them may be thicker than the piece that it stands for."""


class _Slab(NamedTuple):
    X_SW: Array
    """To millimetres, in a frame whose x-y plane is its middle."""
    thickness: float
    region: Edges


def _terms(
    solid: Solid, tools: tuple[Solid, ...] = ()
) -> Iterator[tuple[Solid, tuple[Solid, ...]]]:
    """The blanks that are joined to make it, each with all that is then cut from it."""
    match solid:
        case record.Union(solids):
            yield from (term for each in solids for term in _terms(each, tools))
        case record.Difference(blank, tool):
            yield from _terms(blank, (*tools, tool))
        case record.Placed(record.Union(solids)):
            yield from _terms(union(each.placed(solid.matrix) for each in solids), tools)
        case record.Placed(record.Difference(blank, tool)):
            yield from _terms(blank.placed(solid.matrix) - tool.placed(solid.matrix), tools)
        case _:
            yield solid, tools


def _touching(solid: Solid, others: Sequence[Solid]) -> list[Solid]:
    mesh = meshed(solid)
    return [each for each in others if (mesh ^ meshed(each)).volume() > _TOUCH * mesh.volume()]


def _cut(blank: Solid, tools: Sequence[Solid]) -> Solid:
    """Only the terms of the tools that touch it, so that one far off need not be flat."""
    terms = [each - union(cuts) for tool in tools for each, cuts in _terms(tool)]
    return blank - union(_touching(blank, terms))


def _in_own_frame(solid: Solid, mm: float) -> tuple[Array, Array]:
    """X_SW for the frame in which its first blank was drawn, and its extents there."""
    first, _ = next(_terms(solid))
    X_WS = first.matrix if isinstance(first, record.Placed) else np.eye(4)
    X_SW = np.eye(4)
    X_SW[:3, :3] = mm * (X_WS[:3, :3] / np.linalg.norm(X_WS[:3, 2])).T
    low, high = np.reshape(posed(meshed(solid), X_SW).bounding_box(), (2, 3))
    X_SW[:3, 3] = -(low + high) / 2
    return X_SW, high - low


def _slab(solid: Solid, mm: float, linings: Sequence[Solid] = ()) -> _Slab | None:
    """None unless it is a plate. Its bushes, among the `linings`, become part of it."""
    if meshed(solid).is_empty():
        return None
    X_SW, (*widths, thickness) = _in_own_frame(solid, mm)
    try:
        region, volume = section(solid, X_SW), meshed(solid).volume() * mm**3
        if (
            thickness > _THICKEST * min(widths)
            or abs(region.area * thickness / volume - 1) > _CHAMFERS
        ):
            return None
        return _Slab(X_SW, thickness, section(union([solid, *_touching(solid, linings)]), X_SW))
    except NotFlatError:
        return None


def _rod(name: str, body: str, solid: Solid, mm: float) -> Rod | None:
    """None unless it is a plain round bar."""
    if meshed(solid).is_empty() or not isinstance(getattr(solid, "solid", 0), record.Revolution):
        return None
    _, (*widths, length) = _in_own_frame(solid, mm)
    share = meshed(solid).volume() * mm**3 / (math.pi / 4 * max(widths) ** 2 * length)
    is_bar = length >= max(widths) and abs(share - 1) < _CHAMFERS
    return Rod(name, body, 0j, max(widths), length) if is_bar else None


def _footprints(slab: _Slab, standing: Sequence[Solid]) -> Iterator[Edges]:
    """Where others enter its faces."""
    for solid in standing:
        for side in (-1, 1):
            X_FW = slab.X_SW.copy()
            X_FW[2, 3] += side * slab.thickness * (0.5 - _UNDER_FACE)
            try:
                yield from loops_of(shared(section(solid, X_FW), slab.region))
            except NotFlatError:
                break


def _frame(solid: Solid, linings: Sequence[Solid], mm: float) -> dict[Plate, float]:
    """Its base and the bored stands on that, each with its thickness.

    There are none if it has more than those, since the kit to print has a frame only whole.
    """
    terms = sorted(_terms(solid), key=lambda term: -meshed(term[0]).volume())
    (blank, tools), *others = terms
    if not (base := _slab(_cut(blank, tools), mm)):
        return {}
    stands = {}
    for each, cuts in (term for term in others if _touching(term[0], [blank])):
        slab = _slab(_cut(each, [*cuts, blank]), mm, linings)
        if slab and len(loops := loops_of(slab.region)) > 1:
            stands[each] = Plate("stand", GROUND, loops), slab.thickness
    if len(stands) < len(others):
        return {}
    marks = list(_footprints(base, [*stands]))
    plates = {Plate("base", GROUND, loops_of(base.region), marks=marks): base.thickness}
    return plates | dict(stands.values())


def _pile(kit: FlatKit, plate: Plate, thickness: float, sheet: float) -> None:
    """Adds as many as come to that thickness."""
    count = max(math.floor(thickness / sheet + _SPARE), 1)
    kit.plates += [replace(plate) for _ in range(count)]
    made = (
        f"Glue {count} of {plate.name} into a pile" if count > 1 else f"{plate.name} is one plate"
    )
    is_same = math.isclose(count * sheet, thickness, rel_tol=0.01)
    drawn = "" if is_same else f", where the model has {thickness:.3g}"
    kit.remarks.append(f"{made}, {count * sheet:g} mm thick{drawn}.")


def spatial_kit(parts: Mapping[str, Part], mm: float, sheet: float) -> FlatKit:
    """`mm` is the millimetres in the parts' unit, and `sheet` the thickness in those."""
    kit, named = FlatKit(), Names()
    for body, part in parts.items():
        main, earlier = main_piece(part), list[Solid]()
        to_print = [label_of(body, name) for name, *_ in pieces_of(part)]
        linings = [each.solid for each in part.pieces if each.integral and each is not main]
        for piece in (each for each in part.pieces if each is main or not each.integral):
            checkpoint()
            label = label_of(body, "" if piece is main else piece.name)
            own, receives = linings * (piece is main), _touching(piece.solid, earlier)
            name, solid = named(label), _cut(piece.solid, receives)
            earlier += [piece.solid, *own]
            is_bare = piece is not main or body == GROUND or not linings
            if not receives and is_bare and (rod := _rod(name, body, piece.solid, mm)):
                kit.rods.append(rod)
            elif is_bare and (slab := _slab(solid, mm, own)):
                _pile(kit, Plate(name, body, loops_of(slab.region)), slab.thickness, sheet)
            elif body == GROUND and piece is main and (plates := _frame(solid, own, mm)):
                for plate, thickness in plates.items():
                    _pile(kit, replace(plate, name=named(plate.name)), thickness, sheet)
                kit.remarks += ["Glue each stand on its outline on the base."] * (len(plates) > 1)
            else:
                continue
            if label in to_print:
                to_print.remove(label)
        kit.left_out += to_print
    return kit

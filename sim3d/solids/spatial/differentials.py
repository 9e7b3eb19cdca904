"""A differential, made whole: a cage on hollow trunnions, with a half shaft through each."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.parts import Piece
from sim3d.model.transforms import pose, unit
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import Solid, bore, cylinder, plate, union
from sim3d.solids.spatial.bulk import Ring
from sim3d.solids.spatial.items import SEGMENTS, TINY, Fitting, Item, Port, Survey
from sim3d.solids.spatial.roles import other_body
from sim3d.solids.spatial.shafts import BEARING_HALF, BUSH_PROUD, Shaft, bearing, end_wheel, spindle
from sim3d.solids.spatial.wheels import IN_MESH, SHAFT, Mounted

_WALL, _HALF_WIDTH, _CORNER, _TRUNNION, _SHOULDER = 0.7, 0.85, 1.2, 0.9, 1.3
_HALF_SHAFT = 3.5
"""How far one stands out of its trunnion."""
_NECK = 1.2
"""Between a bearing and what it carries, for its stand."""


class Differential(NamedTuple):
    body: str
    hinge: Joint
    wheels: Sequence[Mounted]
    """The cage's own."""
    planets: Sequence[Shaft]
    sides: Sequence[Shaft]


def _outward(shaft: Shaft) -> Array:
    return shaft.wheels[0].axis


def find_differentials(survey: Survey, shafts: Sequence[Shaft]) -> Iterator[Differential]:
    """Bodies on one hinge that carry bevels square to it, between two more bevels on its axis."""
    bevels = [each for each in shafts if len(each.wheels) == 1 and each.wheels[0].overhung]
    for body in dict.fromkeys(each.carrier for each in bevels):
        planets = [each for each in bevels if each.carrier == body]
        taken = [hinge for each in planets for hinge in each.hinges]
        hinges = [joint for joint in survey.roles.joints[body] if joint not in taken]
        if len(hinges) != 1 or not hinges[0].is_hinge:
            continue
        at, axis = survey.points[hinges[0].at], np.array(hinges[0].axis)
        holders = body, other_body(hinges[0], body)
        sides = [s for s in bevels if s.body != body and s.carrier in holders]
        sides = [each for each in sides if each.wheels[0].is_on(at, axis)]
        planets = [each for each in planets if each not in sides]
        square = all(abs(_outward(each) @ axis) < TINY for each in planets)
        if planets and square and len(sides) == 2 and _outward(sides[0]) @ _outward(sides[1]) < 0:
            own = [wheel for each in shafts if each.body == body for wheel in each.wheels]
            yield Differential(body, hinges[0], own, planets, sides)


def _back(shaft: Shaft, apex: Array) -> float:
    return shaft.wheels[0].along(apex, _outward(shaft))[1]


def _hoop(apex: Array, out: Array, axis: Array, reach: float, sides: Sequence[float]) -> Solid:
    """A strap from one side of the cage, over a planet, to the other."""

    def rounded(grow: float, half: float) -> Solid:
        corners = [
            (x, y) for x in (-sides[0] + _CORNER, sides[1] - _CORNER) for y in (-9, reach - _CORNER)
        ]
        return plate(corners, _CORNER + grow, (-half, half), _WALL / 8 if grow else 0)

    far = 2 * (reach + max(sides))
    below = plate([(-far, -far), (far, -far)], far, (-2 * _HALF_WIDTH, 2 * _HALF_WIDTH))
    strap = rounded(_WALL, _HALF_WIDTH) - (rounded(0, 2 * _HALF_WIDTH) + below)
    return strap.placed(pose(np.column_stack([axis, out, np.cross(axis, out)]), apex))


def differential_fitting(survey: Survey, found: Differential) -> Fitting:
    gap, axis = survey.stock.clearance, _outward(found.sides[1])
    on_axis = survey.points[found.hinge.at]
    apex = on_axis + axis * ((found.planets[0].wheels[0].at - on_axis) @ axis)
    inside = [_back(each, apex) + gap for each in found.sides]
    items, cage, pins, ports = list[Item](), list[Solid](), list[Piece](), list[Port]()
    for each in found.planets:
        (gear,), out, reach = each.wheels, unit(_outward(each)), _back(each, apex) + gap
        cage.append(_hoop(apex, out, axis, reach, inside))
        pin = cylinder(out, SHAFT, (-0.12, reach + _WALL + 0.12), 0.06, apex, SEGMENTS)
        pins.append(Piece(f"pin {each.hinges[0].name}", pin, BRIGHT))
        hole = bore(out, SHAFT + gap, (0, reach), 0, apex, SEGMENTS)
        bored = [Piece("link", piece.solid - hole) for piece in gear.pieces]
        items.append(Item.bulky(each.body, gear.bulk, bored.copy, (), IN_MESH))
    holes = []
    for each, start in zip(found.sides, inside, strict=True):
        out = _outward(each)
        shoulder = max([start + _WALL, *(w.along(apex, out)[1] for w in found.wheels)]) + _NECK
        middle = shoulder + gap + BUSH_PROUD + BEARING_HALF
        end = middle + BEARING_HALF + 0.15
        cage.append(cylinder(out, _SHOULDER, (start, shoulder), 0.08, apex))
        cage.append(cylinder(out, _TRUNNION, (start + _WALL, end), 0.05, apex))
        holes.append(bore(out, SHAFT + gap, (start - 1, end), 0, apex, SEGMENTS))
        holder = other_body(found.hinge, found.body)
        items.append(
            bearing(
                survey,
                holder,
                apex + middle * out,
                axis,
                _TRUNNION,
                IN_MESH,
                f"bearing {each.body}",
            )
        )
        flange, ring = end_wheel("flange", apex, out, end + _HALF_SHAFT)
        span = (each.wheels[0].along(apex, out)[0] - 0.03, ring.span[1] + 0.2)
        half_shaft = [spindle("", apex, out, span), flange]
        port = Port(apex + out * ring.span[1], None, (out,))
        items.append(Item.bulky(each.body, [ring], half_shaft.copy, (port,), IN_MESH))
        items.append(each.wheels[0].item())
        ports.append(Port(apex + out * (shoulder - _NECK / 2), axis, root=_TRUNNION))
    drilled = [
        Piece(p.name, p.solid - union(holes), p.look) for w in found.wheels for p in w.pieces
    ]
    pieces = [*pins, Piece("hoop", union(cage) - union(holes)), *drilled]
    radius = max(_back(each, apex) for each in found.planets) + _WALL
    bulk = [Ring(apex, axis, (0, radius), (-inside[0] - _WALL, inside[1] + _WALL))]
    bulk += [each for wheel in found.wheels for each in wheel.bulk if isinstance(each, Ring)]
    return (*items, Item.bulky(found.body, bulk, pieces.copy, tuple(ports), IN_MESH))

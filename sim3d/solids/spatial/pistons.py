"""A slide made as a plunger in a see-through bore."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Look, Piece
from sim3d.solids.primitives import Span, bore, cylinder, ring
from sim3d.solids.spatial.bulk import Ring
from sim3d.solids.spatial.items import Fitting, Item, Port, Survey
from sim3d.solids.spatial.knuckles import travel
from sim3d.solids.spatial.roles import other_body

GLASS = Look("#a9c7e0", 0.32)
_RADIUS, _WALL, _HEAD, _FLANGE = 1.8, 0.35, 1.2, 0.3
_ENGAGED, _VENT = 1.6, 0.25
"""In radii of the plunger."""
_SETBACKS = (2.5, 4.5, 7.0, 10.0)
"""From the joint's point to the plunger, to leave room for whatever drives it."""


def _fitting(
    survey: Survey, joint: Joint, bodies: tuple[str, str], at: Array, out: Array, slid: Span
) -> tuple[Item, Item]:
    given, gap = survey.mechanism.styling.bores.get(joint.name), survey.stock.clearance
    r = given / 2 / survey.scale if given else _RADIUS
    body = (0, slid[1] - slid[0] + _ENGAGED * r + _HEAD)
    top, outer = slid[1] + body[1] + 0.5, r + gap + _WALL
    head = (top, top + _HEAD)

    def barrel() -> list[Piece]:
        cover = cylinder(out, outer + _FLANGE, head, 0.1, at) - bore(out, _VENT * r, head, 0, at)
        liner = ring(out, (r + gap, outer), (slid[1] + _HEAD, top + 0.1), 0, at)
        return [Piece(f"bore {joint.name}", liner, GLASS), Piece("link", cover)]

    plunger = [Piece("link", cylinder(out, r, body, r / 12, at))]
    foot = Port(at + out * sum(head) / 2, out, (out,), root=0.7 * outer, breadth=0.6 * outer)
    bulk = Ring(at, out, (0, outer + _FLANGE), (slid[1] + _HEAD, head[1]))
    end = Port(at + 0.3 * out, None, (-out,), solid=True)
    return (
        Item.bulky(bodies[0], [bulk], barrel, (foot,), joint.name),
        Item.bulky(bodies[1], [Ring(at, out, (0, r), body)], plunger.copy, (end,), joint.name),
    )


def piston_fittings(survey: Survey, joint: Joint) -> Iterator[Fitting]:
    """The bore is the frame's, or the first body's. It is best on the far side from the rod."""
    barrel = GROUND if GROUND in joint.bodies else joint.bodies[0]
    piston, axis = other_body(joint, barrel), np.array(joint.axis)
    slid = np.array(travel(survey, joint)) * (1 if barrel == joint.bodies[0] else -1)
    rods = [survey.toward(other_body(j, piston), j) for j in survey.others(piston, joint)]
    pull = round(float(sum(rod @ axis for rod in rods)), 6)
    for way, setback in product((1, -1) if pull <= 0 else (-1, 1), _SETBACKS):
        at, (back, forth) = survey.points[joint.at] + way * setback * axis, sorted(way * slid)
        yield _fitting(survey, joint, (barrel, piston), at, way * axis, (back, forth))

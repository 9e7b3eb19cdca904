"""A round bar with a pin at each end, which slides through a sleeve of the frame like a rack."""

from typing import NamedTuple

from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.parts import Piece
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.planar import links
from sim3d.solids.planar.engines import travel
from sim3d.solids.planar.plan import Capsule, Member, Pin, Plan, filled, flat, spot
from sim3d.solids.primitives import Span, bore, cylinder, union

_BAR, _SLEEVE, _COLLAR, _ROOM = 0.48, 0.8, 1.0, 1.6
"""In radii of a link's end: those of the bar, the sleeve and its collars, and its gap to a pin."""
_LEAST_SHARE = 0.45
"""Of the bar's length, that its travel must leave for the sleeve."""


class Sleeve(NamedTuple):
    joint: Joint
    body: str
    ends: tuple[complex, complex]
    free: Span
    """The stretch, from the first end, that neither end ever enters."""


def find_sleeves(motion: Motion) -> list[Sleeve]:
    mechanism, found = motion.mechanism, []
    for joint in mechanism.joints.values():
        if (
            not joint.is_slide
            or GROUND not in joint.bodies
            or joint.name in mechanism.styling.slides
        ):
            continue
        (body,), way = {*joint.bodies} - {GROUND}, complex(*joint.axis[:2])
        others = [j for j in mechanism.joints.values() if body in j.bodies and j is not joint]
        ends = sorted({flat(mechanism, j.at) for j in others}, key=lambda at: (at / way).real)
        if len(ends) != 2 or body in mechanism.styling.bodies or any(j.travels for j in others):
            continue
        chord, (back, forth) = (ends[1] - ends[0]) / way, travel(motion, body, way)
        if abs(chord.imag) < 1e-9 * chord.real and forth - back < (1 - _LEAST_SHARE) * chord.real:
            found.append(Sleeve(joint, body, (ends[0], ends[1]), (forth, chord.real + back)))
    return found


def sleeve_members(plan: Plan, sleeve: Sleeve) -> list[Member]:
    stock, (start, end), w = plan.stock, sleeve.ends, plan.stock.radius
    way, radius = (end - start) / abs(end - start), min(_BAR * w, 0.48 * stock.thickness)
    axis, origin, thin = spot(way), spot(start), (-stock.thickness / 2, stock.thickness / 2)
    bar = links.member(
        sleeve.body, plan.pins_of(sleeve.body), [], stock, [], [Capsule(start, end, w, thin)]
    )
    shank = cylinder(axis, radius, (0.7 * w, abs(end - start) - 0.7 * w), 0, origin)
    bar.pieces.insert(0, Piece("bar", shank, BRIGHT))

    room = min(_ROOM * w, 0.4 * (sleeve.free[1] - sleeve.free[0]))
    low, high = sleeve.free[0] + room, sleeve.free[1] - room
    collar = min(w, (high - low) / 3)
    tube = [cylinder(axis, _SLEEVE * w, (low + collar / 2, high - collar / 2), 0, origin)]
    tube += [
        cylinder(axis, _COLLAR * w, (a, a + collar), stock.chamfer, origin)
        for a in (low, high - collar)
    ]
    hole = bore(axis, radius + stock.clearance, (low, high), 0, origin)
    feet = (low + 2 * w, high - 2 * w) if high - low > 6 * w else ((low + high) / 2,)
    posts = [Pin(start + way * s, (GROUND,), name=sleeve.joint.name, side=-1) for s in feet]
    plan.pins += posts
    corners = [
        start + way * complex(s, k * _COLLAR * w)
        for s, k in ((low, -1), (high, -1), (high, 1), (low, 1))
    ]
    footprint = filled(corners, 0, (-_COLLAR * w, _COLLAR * w))
    pieces = [Piece(f"sleeve {sleeve.joint.name}", union(tube) - hole)]
    guide = Member(GROUND, posts, footprint, pieces, _COLLAR * w, cavity=hole)
    bar.mates = guide.mates = sleeve.joint.name
    return [bar, guide]

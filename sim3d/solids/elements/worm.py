"""A worm and its wheel, about z. Both are involute helicoids that one rack would cut, and so mesh
truly. The hand is 1 for right and -1 for left."""

import math

from sim3d.model.arrays import TURN
from sim3d.model.outlines import Outline, SplineEdge
from sim3d.model.solid import Twist
from sim3d.solids.elements.involute import Teeth, gear_outline
from sim3d.solids.elements.thread import threaded
from sim3d.solids.primitives import Solid, Span

_SEGMENTS = 48


def lead_of(teeth: Teeth) -> float:
    return TURN * teeth.radius / math.tan(teeth.helix)


def worm(teeth: Teeth, hand: int, span: Span) -> Solid:
    """The middle of a thread crosses the x axis."""
    lead, flank = lead_of(teeth), teeth.flank()
    fillet, face = (
        [complex(p.real, p.imag * lead / TURN) for p in polar]
        for polar in (flank.fillet[[0, 2, -1]], flank.face[::2])
    )
    foot = fillet[0] - teeth.root / 20
    below = [SplineEdge(tuple(place.conjugate() for place in each)) for each in (fillet, face)]
    above = [SplineEdge(tuple(each[::-1])) for each in (face, fillet)]
    section: Outline = (foot.conjugate(), *below, *above, foot)
    radii = (0.995 * teeth.root, teeth.tip)
    return threaded(section, radii, hand * lead, round(teeth.count), span, _SEGMENTS)


def helical_gear(teeth: Teeth, hand: int, span: Span) -> Solid:
    """The middle of a tooth crosses the x axis."""
    return Twist(gear_outline(teeth), span, hand * TURN / lead_of(teeth))

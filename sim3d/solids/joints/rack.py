"""A pinion and its rack. A rack that slides on the frame runs in a channel under the pinion."""

import math
from collections.abc import Iterator

import numpy as np

from sim3d.model.joints import Rack
from sim3d.model.joints.teeth import Bar
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.parts import Piece
from sim3d.solids.elements.involute import ADDENDUM, DEDENDUM, rack_outline
from sim3d.solids.planar import gears
from sim3d.solids.planar.elements import Drawing, Element, Sheet
from sim3d.solids.planar.links import disc, laid
from sim3d.solids.planar.plan import Capsule, carried, filled
from sim3d.solids.primitives import Solid, Span, block, extruded, mirrored, union

# In radii of a link's end.
_BACK, _FLOOR, _CHEEK, _GROOVE, _GROOVE_DEPTH = 1.7, 1.7, 0.45, (0.4, 0.85), 0.22
_LEAST_OVERRUN = 2.6
"""How far the rack runs on past the pinion's axis at each end of its travel."""


def _channel(motion: Motion, joint: Rack) -> tuple[str, ...]:
    """The rack's slide on the frame, if the pinion stays over one place of it."""
    mechanism, (pinion, rack) = motion.mechanism, joint.bodies
    centre = carried(motion, pinion, [complex(*joint.places(mechanism)[0][:2])])
    stays = np.abs(centre - centre[0]).max() < 1e-6 * mechanism.size
    return tuple(
        each.name
        for each in mechanism.joints.values()
        if each.is_slide and {*each.bodies} == {GROUND, rack}
        if stays and each.name not in mechanism.styling.slides
    )


def _box(origin: complex, way: complex, x: Span, y: Span, z: Span) -> list[Capsule]:
    corners = (complex(x[0], y[0]), complex(x[1], y[0]), complex(x[1], y[1]), complex(x[0], y[1]))
    return filled([origin + way * corner for corner in corners], 0, z)


def _grooves(length: Span, back: float, half: float, w: float, play: float) -> Solid:
    """One along each side of the rack, for the channel's tongues."""
    heights = (_GROOVE[0] * w - back + play, _GROOVE[1] * w - back - play)
    depth = (half - min(_GROOVE_DEPTH * w, half / 2) + play, half + _CHEEK * w / 2)
    return union(block(length, heights, side) for side in (depth, mirrored(depth)))


def _elements(sheet: Sheet, joint: Rack, guided: bool) -> Iterator[Element]:
    pinion, bar, *_ = joint.mesh(sheet.mechanism)
    assert isinstance(bar, Bar)
    stock, m, w = sheet.stock, bar.module, sheet.stock.radius
    yield gears.spur_gear(sheet, pinion, joint.name, 0)

    # The rack is drawn along x from the pitch point, with its teeth up.
    origin, way, pitch = sheet.place(bar.centre), sheet.way(bar.up) / 1j, math.pi * m
    number, tooth = gears.phase_of(sheet.mechanism, joint.name, 1)
    phase, overrun = (
        ((sheet.place(tooth) - origin) / way).real,
        max(_LEAST_OVERRUN * w, 2.5 * pitch),
    )
    others = [
        each.mesh(sheet.mechanism).first
        for each in sheet.mechanism.joints.values()
        if isinstance(each, Rack) and gears.phase_of(sheet.mechanism, each.name, 1)[0] == number
    ]
    paths = np.hstack([sheet.seen(bar.body, p.body, sheet.place(p.centre)) for p in others])
    travel = ((paths - origin) / way).real - phase
    first = math.floor((travel.min() - overrun) / pitch + 0.5)
    last = math.ceil((travel.max() + overrun) / pitch - 0.5)
    ends = phase + (first - 0.5) * pitch, phase + (last + 0.5) * pitch
    half, back = gears.half_face(sheet, m), DEDENDUM * m + _BACK * w
    outline = rack_outline(gears.teeth_of(pinion, stock.clearance), first, last, back)
    solid = extruded(outline, (-half, half)).shifted((phase, 0, 0))
    if guided:
        solid -= _grooves((ends[0] - w, ends[1] + w), back, half, w, 0)
    lugs = [origin + way * complex(x, w - back) for x in (ends[0] - 0.7 * w, ends[1] + 0.7 * w)]
    if bar.body != GROUND:
        own = [sheet.point(point) for point in sheet.mechanism.bodies[bar.body]] or [origin]
        lugs = [min(lugs, key=lambda lug: sum(abs(lug - at) for at in own))]
    boss = (-half - stock.chamfer, half + stock.chamfer)
    footprint = _box(origin, way, ends, (-back, ADDENDUM * m), (-half, half))

    def draw(circles: object) -> list[Piece]:
        held = [disc(at, 0.95 * w, boss, stock) for at in lugs if circles]
        return [Piece("link", union([laid(solid, origin, way), *held]))]

    footprint += [Capsule(at, at, w, boss) for at in lugs]
    name = f"rack {joint.name}"
    yield Element(bar.body, name, tuple(lugs), draw, footprint, boss[1], 0, ("gear", number))
    if guided:
        gap, length = stock.clearance, (w / 2 - overrun, overrun - w / 2)
        heights = (-back - _FLOOR * w, (_GROOVE[1] + 0.35) * w - back)
        sides = (-half - _CHEEK * w - gap, half + _CHEEK * w + gap)
        longer = (length[0] - w, length[1] + w)
        way_through = block(longer, (-back - gap, 0), (-half - gap, half + gap))
        way_through -= _grooves((longer[0] - w, longer[1] + w), back, half, w, min(gap, w / 8))
        channel = laid(block(length, heights, sides, stock.chamfer) - way_through, origin, way)
        posts = [complex(k * (length[1] - w), -back - _FLOOR * w / 2) for k in (-1, 1)]
        yield Element(
            GROUND,
            f"channel {joint.name}",
            tuple(origin + way * post for post in posts),
            lambda _: [Piece("link", channel)],
            _box(origin, way, length, heights, sides),
            sides[1],
        )


def drawing(motion: Motion, joint: Rack) -> Drawing:
    guides = _channel(motion, joint) if motion.mechanism.planar else ()
    stoutest = gears.stoutest(joint.mesh(motion.mechanism).first)
    return Drawing(stoutest, lambda sheet: _elements(sheet, joint, bool(guides)), guides)

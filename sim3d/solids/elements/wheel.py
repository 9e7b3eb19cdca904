"""Wheels, drawn about z at the origin."""

import numpy as np

from sim3d.model.arrays import TURN, Z
from sim3d.model.outlines import around_circles
from sim3d.model.parts import RUBBER, Look, Piece
from sim3d.model.solid import Revolution
from sim3d.model.transforms import pose, rotation
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import Solid, bore, cylinder, hexagon, plate, ring, union

RIM_INSIDE, HUB = 0.64, 0.1
"""In radii of a road wheel. Between them it is hollow, but for its dish."""
DISH = (0.3, 0.42)
"""Where along its axis the dish lies, in widths from its middle."""
_RIM_OUTSIDE, _SEGMENTS, _HOLES = 0.7, 72, 5
_TYRE_INSIDE, _SPOKE, _BOSS = 0.88, 0.035, 0.2
"""In radii of a spoked wheel."""


def road_wheel(radius: float, width: float) -> list[Piece]:
    """A tyre on a rim. Its dish is on the side of +z, so that a knuckle fits in from the other."""
    half, round_off = width / 2, min(0.14 * radius, 0.3 * width)
    corners = [complex(radius - round_off, side * (half - round_off)) for side in (-1, 1)]
    corners += [complex((RIM_INSIDE + 0.03) * radius, side * 0.86 * half) for side in (-1, 1)]
    section = around_circles(corners, [round_off, round_off, 0, 0], 24)
    dish = (DISH[0] * width, DISH[1] * width)
    rim = ring(
        Z,
        (RIM_INSIDE * radius, _RIM_OUTSIDE * radius),
        (-0.9 * half, 0.9 * half),
        segments=_SEGMENTS,
    )
    ways = [(np.cos(a), np.sin(a), 0) for a in TURN * np.arange(_HOLES) / _HOLES]
    holes = union(bore(Z, 0.14 * radius, dish, at=0.43 * radius * np.array(way)) for way in ways)
    nuts = [
        hexagon(Z, 0.035 * radius, (dish[0], 0.48 * width), at=-0.18 * radius * np.array(way))
        for way in ways
    ]
    disc = cylinder(Z, (RIM_INSIDE + 0.01) * radius, dish, segments=_SEGMENTS) - holes
    hub = cylinder(Z, HUB * radius, (-HUB * radius, half), HUB * radius / 6)
    return [
        Piece("rim", union([rim, disc, hub, *nuts]), BRIGHT),
        Piece("tyre", Revolution(section, _SEGMENTS), Look(RUBBER)),
    ]


def spoked_wheel(radius: float, width: float, spokes: int) -> tuple[Solid, Solid]:
    """The casting, and the steel tyre round it."""
    half, chamfer = width / 2, min(width / 8, radius / 60)
    ends = [(_BOSS * radius / 2, 0), (_TYRE_INSIDE * radius, 0)]
    stout = _SPOKE * radius * min(1, 14 / spokes)
    spoke = plate(ends, [1.4 * stout, stout], (-0.7 * half, 0.7 * half), chamfer / 2, segments=12)
    casting = [spoke.placed(pose(rotation(Z, TURN * k / spokes))) for k in range(spokes)]
    casting.append(cylinder(Z, _BOSS * radius, (-half, half), chamfer))
    felloe = ((_TYRE_INSIDE - 0.03) * radius, (_TYRE_INSIDE + 0.06) * radius)
    casting.append(ring(Z, felloe, (-0.9 * half, 0.9 * half), chamfer, segments=_SEGMENTS))
    tyre = ring(
        Z, ((_TYRE_INSIDE + 0.05) * radius, radius), (-half, half), chamfer, segments=_SEGMENTS
    )
    return union(casting), tyre

"""A curved slot: a rail that follows the curve, and a headed pin that runs in it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sim3d.model.arrays import Array, Complex, Z
from sim3d.model.curves import Arc, Curve
from sim3d.model.joints import CurvedSlot
from sim3d.model.motion import Motion
from sim3d.model.outlines import ArcEdge, Outline, SplineEdge, around_circles
from sim3d.model.parts import Piece
from sim3d.model.transforms import basis, moved, pose
from sim3d.solids.planar.plan import (
    Pin,
    Slot,
    flat,
)
from sim3d.solids.primitives import (
    Span,
    extruded,
    union,
)
from sim3d.solids.spatial.items import (
    SEGMENTS,
    TINY,
    Fitting,
    Item,
    Port,
    Survey,
    path_spheres,
)
from sim3d.solids.spatial.knuckles import WASHER, faces, pinned, places_along
from sim3d.solids.stock import GROOVE_FLOOR, Stock

_SAMPLES, _SAG = 257, 0.004
"""Of a stretch. So many are kept that a facet sags by at most this share of the half width."""
_TIGHTEST, _MOST_TURN = 0.8, 0.9 * math.pi
"""One outline serves a stretch up to this curvature times its half width, and this many radians."""
_CHORD_TURN = math.radians(12)
"""How far the curve may turn along one of the straight pieces that stand in for it."""
_ARC_SEGMENTS, _SLOT_END = 180, 1.5


@dataclass(frozen=True)
class _CurvedSlot(Slot):
    curve: Curve
    stretch: Span

    def band(self, radius: float) -> list[Outline]:
        return list(_band(self.curve, self.stretch, radius))

    @property
    def blind(self) -> bool:
        return _is_closed(self.curve, self.stretch)


def _is_closed(curve: Curve, stretch: Span) -> bool:
    return stretch == (0, curve.period)


def _band(curve: Curve, stretch: Span, radius: float) -> Iterator[Outline]:
    """Outlines that together hold all within `radius` of a stretch of the curve."""
    places, slopes, bends = curve(np.linspace(*stretch, _SAMPLES))
    ahead = slopes / np.abs(slopes)
    curvature = np.abs((bends / slopes).imag / slopes)
    tight, turn = curvature.max() * radius > _TIGHTEST, np.angle(ahead[1:] / ahead[:-1])
    steps = np.abs(np.diff(places))
    if steps.sum() < radius / 4:
        yield around_circles(places[:: _SAMPLES // 2].tolist(), [radius] * 3, SEGMENTS)
    elif tight or np.abs(turn).sum() > _MOST_TURN:
        middle = sum(stretch) / 2
        yield from _band(curve, (stretch[0], middle), radius)
        yield from _band(curve, (middle, stretch[1]), radius)
    else:
        sag = curvature.max() * steps.max() ** 2 / 8
        stride = max(k for k in (1, 2, 4, 8, 16, 32) if k == 1 or sag * k**2 < _SAG * radius)
        edges: list[ArcEdge | SplineEdge] = []
        for way in (1, -1):
            side, end = (places - 1j * way * radius * ahead)[::way], places[::way][-1]
            if isinstance(curve, Arc):
                arm, sweep = side[0] - curve.centre, way * float(turn.sum())
                start = float(np.angle(arm))
                edges.append(ArcEdge(curve.centre, abs(arm), start, sweep, _ARC_SEGMENTS))
            else:
                edges.append(SplineEdge(tuple(side[::stride].tolist())))
            edges.append(ArcEdge(end, radius, float(np.angle(side[-1] - end)), math.pi, SEGMENTS))
        yield tuple(edges)


def _stretch(joint: CurvedSlot, motion: Motion, overrun: float) -> Span:
    """The curve's parameter from end to end of the slot: its own points, and all of the travel."""
    mechanism = motion.mechanism
    curve, t = joint.curve(mechanism), joint.start(mechanism) + motion.laws[joint.name]
    ends = np.array([min(t.min(), 0), max(t.max(), 1)])
    if curve.period and np.ptp(ends) >= curve.period - TINY:
        return 0, curve.period
    low, high = ends + np.array([-overrun, overrun]) / np.abs(curve(ends)[1])
    return float(low), float(high)


def _chords(curve: Curve, stretch: Span) -> Complex:
    places, slopes, _ = curve(np.linspace(*stretch, 4 * _SAMPLES))
    turned_by = np.cumsum(np.abs(np.angle(slopes[1:] / slopes[:-1])))
    corners = np.flatnonzero(np.diff(turned_by // _CHORD_TURN)) + 1
    return places[[0, *corners, -1]]


def pin(motion: Motion, joint: CurvedSlot, stock: Stock) -> Pin:
    upright, stretch = replace(joint, axis=Z), _stretch(joint, motion, stock.overrun)
    curve = upright.curve(motion.mechanism)
    slot = _CurvedSlot(joint.bodies[0], tuple(_chords(curve, stretch).tolist()), curve, stretch)
    driven = motion.mechanism.is_driven(joint)
    at = flat(motion.mechanism, joint.at)
    return Pin(at, joint.bodies[1:], (slot,), driven=driven, name=joint.at)


def _rail(
    survey: Survey, joint: CurvedSlot, stretch: Span, at: Array, out: Array, cost: float
) -> Item:
    curve, frame, stock = joint.curve(survey.geometry), basis(joint.axis), survey.stock
    X_WS = pose(frame, frame[:, 2] * (at @ frame[:, 2]))
    longer = np.array(stretch)
    if not (closed := _is_closed(curve, stretch)):
        longer = longer + np.array([-_SLOT_END, _SLOT_END]) / np.abs(curve(longer)[1])
    whole = (float(longer[0]), float(longer[1]))

    def pieces() -> list[Piece]:
        deep, radius = 2 * stock.thickness, stock.pin + stock.clearance
        rail = union(extruded(o, faces(survey), stock.chamfer) for o in _band(curve, whole, 1))
        floor = (0.5 - GROOVE_FLOOR) * stock.thickness if closed else deep
        cut = np.array([-deep, floor]) * (out @ frame[:, 2])
        slot = union(extruded(o, (cut[0], cut[1])) for o in _band(curve, stretch, radius))
        return [Piece("link", (rail - slot).placed(X_WS))]

    corners = _chords(curve, whole)
    path = moved(X_WS, np.column_stack([corners.real, corners.imag, np.zeros(len(corners))]))
    axis = frame[:, 2]
    ports = tuple(Port(tip, axis, (axis, -axis)) for tip in path[[0, -1]])
    return Item(joint.bodies[0], path_spheres(path, 0.95), pieces, ports, joint.name, cost)


def fittings(survey: Survey, joint: CurvedSlot) -> Iterator[Fitting]:
    """The pin may enter the slot from either side, anywhere along its axis."""
    stretch, pitch = _stretch(joint, survey.motion, 0), survey.stock.thickness + WASHER
    closed = _is_closed(joint.curve(survey.geometry), stretch)
    for at, out, cost in places_along(survey, joint):
        yield (
            _rail(survey, joint, stretch, at + out * pitch / 2, out, cost),
            pinned(survey, joint, joint.bodies[1], at - out * pitch / 2, out, pitch, blind=closed),
        )

"""The records that hold no others, as solids in millimetres."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
from build123d import Axis, Edge, Face, Location, Plane, Solid, Wire

from sim3d.model import solid as record
from sim3d.model.arrays import TURN, Array
from sim3d.model.outlines import Outline, circle
from sim3d.model.transforms import unit
from sim3d.solids.exact.edges import SAME_MM, edges_of, face_of, scaled_outline
from sim3d.solids.exact.skins import skinned

_SHAPES_KEPT = 512
_STEPS_A_TURN = 48
"""A quintic through this many points of a helix strays by less than 1e-7 of its radius."""
_FEWEST_STEPS = 6


@lru_cache(_SHAPES_KEPT)
def shape(solid: record.Solid, scale: float) -> Solid:
    """`scale` is the millimetres in the record's unit. The result is shared: never change it."""
    match solid:
        case record.Extrusion(outline, span, chamfer):
            return _extruded(
                scaled_outline(outline, scale), scale * np.array(span), scale * chamfer
            )
        case record.Revolution(outline, _, degrees):
            profile = face_of(scaled_outline(outline, scale)).rotate(Axis.X, 90)
            return Solid.revolve(profile, degrees, Axis.Z)
        case record.Box(spans, chamfer):
            low, high = scale * np.transpose(spans)
            box = Solid.make_box(*(high - low)).moved(Location(tuple(low)))
            return box.chamfer(scale * chamfer, None, box.edges()) if chamfer else box
        case record.Sphere(radius):
            return Solid.make_sphere(scale * radius)
        case record.Sweep(corners, radius, bend):
            return _bent_bar(scale * np.array(corners), scale * radius, scale * bend)
        case record.Taper(outline, span):
            X_WS = np.array([np.diag([z, z, 1, 1]) for z in span], float)
            X_WS[:, 2, 3] = scale * np.array(span)
            return skinned(edges_of(scaled_outline(outline, scale)), [X_WS])
        case record.Twist(outline, (back, front), rate):
            X_SQ = np.eye(4)
            X_SQ[2, 3] = scale * back
            turns = rate * back / TURN, rate * front / TURN
            stretches = _screwed(turns, scale * (front - back), X_SQ)
            return skinned(edges_of(scaled_outline(outline, scale)), stretches)
        case record.Thread(outline, lead, (first, last)):
            X_SQ = np.eye(4)[:, [0, 2, 1, 3]]
            X_SQ[2, 3] = scale * lead * first
            stretches = _screwed((first, last), scale * lead * (last - first), X_SQ)
            return skinned(edges_of(scaled_outline(outline, scale)), stretches)
        case record.Coil():
            return _coiled(solid, scale)
    raise TypeError(f"{type(solid).__name__} has no exact form")


def _extruded(outline: Outline, span: Array, chamfer: float) -> Solid:
    face = face_of(outline).moved(Location((0, 0, span[0])))
    plate = Solid.extrude(face, (0, 0, span[1] - span[0]))
    if not chamfer:
        return plate
    rims = [e for e in plate.edges() if abs(e.start_point().Z - e.end_point().Z) < SAME_MM]
    return plate.chamfer(chamfer, None, rims)


def _screwed(turns: record.Span, rise: float, X_SQ: Array) -> list[Array]:
    """A frame as it turns about z and rises, in stretches of half a turn or less.

    Booleans are slow and unsure on a face that winds round more than that.
    """
    count = math.ceil(2 * abs(turns[1] - turns[0])) or 1
    steps = max(math.ceil(_STEPS_A_TURN * abs(turns[1] - turns[0]) / count), _FEWEST_STEPS)
    shares = np.add.outer(np.arange(count), np.linspace(0, 1, steps + 1)) / count
    angles = TURN * np.interp(shares, (0, 1), turns)
    X_WS = np.tile(np.eye(4), (*shares.shape, 1, 1))
    X_WS[..., 0, 0] = X_WS[..., 1, 1] = np.cos(angles)
    X_WS[..., 1, 0], X_WS[..., 0, 1], X_WS[..., 2, 3] = (
        np.sin(angles),
        -np.sin(angles),
        rise * shares,
    )
    return list(X_WS @ X_SQ)


def _coiled(coil: record.Coil, scale: float) -> Solid:
    radius, start, end = scale * coil.radius, scale * coil.span[0], scale * coil.span[1]
    _, ahead, up = unit(np.array([0, TURN * coil.turns * radius, end - start]))
    X_SQ = np.array([[1, 0, 0, radius], [0, -up, ahead, 0], [0, ahead, up, start], [0, 0, 0, 1]])
    wire = edges_of(circle(scale * coil.wire, _STEPS_A_TURN))
    return skinned(wire, _screwed((0, coil.turns), end - start, X_SQ))


def _bent_bar(corners: Array, radius: float, bend: float) -> Solid:
    path, here = [], corners[0]
    ways = unit(np.diff(corners, axis=0))
    for corner, (back, on) in zip(corners[1:], pairwise(ways), strict=False):
        start, end = corner - bend * back, corner + bend * on
        if math.dist(here, start) > SAME_MM:
            path.append(Edge.make_line(tuple(here), tuple(start)))
        path.append(Edge.make_bezier(tuple(start), tuple(corner), tuple(end)))
        here = end
    if math.dist(here, corners[-1]) > SAME_MM:
        path.append(Edge.make_line(tuple(here), tuple(corners[-1])))
    section = Wire.make_circle(radius, Plane(tuple(corners[0]), z_dir=tuple(ways[0])))
    return Solid.sweep(Face(section), Wire(path))

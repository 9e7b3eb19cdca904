"""A coil spring, a damper or both, between two points that move apart and together."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import TURN, Array, Z
from sim3d.model.motion import Motion
from sim3d.model.parts import Look, Part, Piece, Strut
from sim3d.model.solid import Coil
from sim3d.model.transforms import basis, cross, dot
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.meshes import Surface, surfaces
from sim3d.solids.primitives import FEW_SEGMENTS, Span, ball, cylinder

# In radii of the strut.
WIRE = 0.125
_PITCH, _LEAD, _SEAT, _EYE, _STEM, _TUBE, _BARE_TUBE = 0.72, 1.1, 0.16, 0.27, 0.17, 0.56, 0.75
_MOST_LEAD = 0.16
"""From an end to its seat, as a share of the strut's shortest length."""
_CLOSEST_PITCH = 2.3
"""In radii of the wire."""
_FEWEST_TURNS, _MOST_TURNS = 3, 40
_SPRING, _DAMPER = Look("#f2c01e"), Look("#3a414b")


class Stretching(NamedTuple):
    """A surface drawn along z from the first end, for a strut of a given `length`."""

    surface: Surface
    shares: Array
    """How much of any further length each vertex moves by."""
    length: float

    def vertices(self, length: float) -> Array:
        vertices: Array = self.surface.vertices + np.outer(self.shares * (length - self.length), Z)
        return vertices


def strut_ends(strut: Strut, motion: Motion) -> tuple[Array, Array]:
    first, second = (
        motion.bodies[body].point(end).p for body, end in zip(strut.bodies, strut.ends, strict=True)
    )
    return first, second


def strut_axes(strut: Strut, motion: Motion) -> Array:
    """R_WS at each sample: z runs along the strut, which twists no more than its first body."""
    first, second = strut_ends(strut, motion)
    written = np.subtract(strut.ends[1], strut.ends[0])
    R_WB = motion.bodies[strut.bodies[0]].rotation @ basis(written if written.any() else Z)
    x, _, z = np.moveaxis(R_WB, 2, 0)
    lengths = np.linalg.norm(second - first, axis=1, keepdims=True)
    along = np.divide(second - first, lengths, out=z.copy(), where=lengths > 0)
    # The shortest turn from z to `along` is two reflections, and the first leaves x alone.
    half = z + along
    squares = dot(half, half)
    across = x - 2 * half * (dot(half, x) / np.where(squares > 1e-12, squares, np.inf))[:, None]
    return np.stack([across, cross(along, across), along], axis=2)


def _coil(radius: float, span: Span, shortest: float) -> Coil:
    """With turns that stay apart when it is only `shortest` long."""
    length = span[1] - span[0]
    turns = min(length / (_PITCH * radius), shortest / (_CLOSEST_PITCH * WIRE * radius))
    count = int(np.clip(round(turns, 6), _FEWEST_TURNS, _MOST_TURNS))
    wire = min(WIRE * radius, length / count / _CLOSEST_PITCH)
    return Coil(radius - wire, wire, span, count)


def _lengths(strut: Strut, cycle: Motion) -> tuple[float, float]:
    """Its shortest, and its middling one."""
    first, second = strut_ends(strut, cycle)
    lengths = np.linalg.norm(second - first, axis=1)
    shortest, longest = float(lengths.min()), max(float(lengths.max()), strut.radius)
    return shortest, (shortest + longest) / 2


def strut_pieces(strut: Strut, cycle: Motion, length: float) -> list[Piece]:
    """Along z from the first end, when it is that long."""
    (shortest, middling), r = _lengths(strut, cycle), strut.radius
    lead = max(min(_LEAD * r, _MOST_LEAD * shortest), _SEAT * min(r, middling) / 2)
    lead = lead if strut.eyes else WIRE * r / 2
    seat = min(_SEAT * r, lead)
    pieces = []
    for name, way, z in (("foot", 1, 0.0), ("head", -1, length)) if strut.eyes else ():
        at = (0, 0, z)
        end = ball(_EYE * r, at, FEW_SEGMENTS)
        end += cylinder(Z, _STEM * r, (0, way * lead), 0, at, FEW_SEGMENTS)
        if strut.spring:
            end += cylinder(Z, r, (way * (lead - seat), way * lead), seat / 4, at)
        pieces.append(Piece(name, end, BRIGHT))
    if strut.damper:
        reach = max(lead + 0.72 * (shortest - 2 * lead), 2 * lead)
        tube = cylinder(Z, (_TUBE if strut.spring else _BARE_TUBE) * r, (lead / 2, reach), seat / 2)
        rod = cylinder(Z, _STEM * r, (lead, length - lead / 2), segments=FEW_SEGMENTS)
        pieces += [Piece("tube", tube, _DAMPER), Piece("rod", rod, BRIGHT)]
    if strut.spring:
        coil = _coil(r, (lead, middling - lead), shortest - 2 * lead)
        pieces.append(Piece("spring", replace(coil, span=(lead, length - lead)), _SPRING))
    return pieces


def strut_surfaces(strut: Strut, cycle: Motion) -> list[Stretching]:
    """Its ends move whole, and its coil's turns move apart, so that the wire stays round."""
    _, length = _lengths(strut, cycle)
    made = []
    for piece in strut_pieces(strut, cycle, length):
        surface = surfaces(Part((piece,)))[0]
        x, y, z = surface.vertices.T
        if isinstance(coil := piece.solid, Coil):
            part_turn, risen = np.arctan2(y, x) / TURN, (z - coil.span[0]) / np.ptp(coil.span)
            shares = (part_turn + np.round(risen * coil.turns - part_turn)) / coil.turns
        elif piece.name == "rod":
            shares = (z > length / 2).astype(float)
        else:
            shares = np.full(len(z), float(piece.name == "head"))
        made.append(Stretching(surface, shares, length))
    return made


def strut_reach(strut: Strut, cycle: Motion) -> Array:
    """Points that enclose it through the cycle."""
    ends = np.vstack(strut_ends(strut, cycle))
    steps = math.sqrt(2) * strut.radius * np.vstack([np.eye(3), -np.eye(3)])
    reach: Array = (ends[:, None] + steps).reshape(-1, 3)
    return reach

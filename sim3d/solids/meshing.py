"""Triangles from the record of a solid, by manifold3d."""

import atexit
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product
from weakref import WeakKeyDictionary

import numpy as np
from manifold3d import CrossSection, Manifold, Mesh64, OpType, triangulate
from numpy.typing import NDArray

from sim3d.model import solid as record
from sim3d.model.arrays import Array, Complex
from sim3d.model.outlines import facets
from sim3d.model.parts import Part
from sim3d.model.solid import Solid
from sim3d.model.transforms import basis, unit
from sim3d.progress import stage

_BEND_STEPS, _STEPS_A_TURN = 7 / 32, 2
"""For each facet round a bar, and round a coil's wire."""
_PRECISION, _FAR = 1e-7, 200
"""The usual relative precision of booleans, and how many sizes from the origin it serves."""
_SHAPES_KEPT = 512
_TWIST_A_STEP = 0.02
"""In radians."""


def meshed(solid: Solid) -> Manifold:
    match solid:
        case record.Placed():
            return posed(meshed(solid.solid), solid.matrix)
        case record.Union(solids):
            return Manifold.batch_boolean([meshed(each) for each in solids], OpType.Add)
        case record.Difference(blank, tool):
            return meshed(blank) - meshed(tool)
        case record.Intersection(first, second):
            return meshed(first) ^ meshed(second)
        case record.Hull(solids):
            return Manifold.batch_hull([meshed(each) for each in solids])
        case record.Faceted(vertices, triangles):
            return _closed(vertices, triangles)
    return _shape(solid)


@lru_cache(_SHAPES_KEPT)
def _shape(solid: Solid) -> Manifold:
    """A machine has many pins, heads and bolts that are alike."""
    match solid:
        case record.Extrusion():
            return _extruded(solid)
        case record.Twist(outline, span, rate):
            steps = math.ceil(abs(rate) * (span[1] - span[0]) / _TWIST_A_STEP) or 1
            rim, heights = facets(outline), np.linspace(*span, steps + 1)
            return _lofted(rim, [_level(rim * np.exp(1j * rate * z), z) for z in heights])
        case record.Taper(outline, span):
            rim = facets(outline)
            return _lofted(rim, [_level(rim * z, z) for z in span])
        case record.Thread():
            return _threaded(solid)
        case record.Revolution(outline, segments, degrees):
            profile = _pairs(facets(outline))
            profile[profile[:, 0] < 1e-12 * profile[:, 0].max(), 0] = 0
            return CrossSection.non_zero(profile).revolve(segments, degrees)
        case record.Sweep():
            return _swept(solid)
        case record.Coil():
            return _coiled(solid)
        case record.Box(spans, chamfer):
            inset = np.add(spans, (chamfer, -chamfer))
            faces = (np.where(np.arange(3)[:, None] == face, spans, inset) for face in range(3))
            return Manifold.hull_points([corner for face in faces for corner in product(*face)])
        case record.Sphere(radius, segments):
            return Manifold.sphere(radius, segments)
    raise TypeError(f"{type(solid).__name__} has no mesh")


_pieces: WeakKeyDictionary[Part, tuple[Manifold, ...]] = WeakKeyDictionary()
_wholes: WeakKeyDictionary[Part, Manifold] = WeakKeyDictionary()
# manifold3d reports whatever is still alive at exit as a leak.
atexit.register(_shape.cache_clear)
atexit.register(_pieces.clear)
atexit.register(_wholes.clear)


def meshed_pieces(part: Part) -> tuple[Manifold, ...]:
    """Each has an id that its faces keep in the whole part."""
    if part not in _pieces:
        made = tuple(meshed(piece.solid).as_original() for piece in part.pieces)
        _pieces.setdefault(part, made)
    return _pieces[part]


def meshed_part(part: Part) -> Manifold:
    """The whole part, watertight. It is worked out once."""
    if part not in _wholes:
        _wholes[part] = Manifold.batch_boolean(meshed_pieces(part), OpType.Add)
    return _wholes[part]


def meshed_parts(parts: Mapping[str, Part]) -> dict[str, Manifold]:
    with stage("Meshing the parts") as progress:
        for part in progress.counting(parts.values()):
            meshed_part(part).num_tri()  # manifold3d puts the work off until it is asked something
    return {body: meshed_part(part) for body, part in parts.items()}


def posed(mesh: Manifold, X_WB: Array) -> Manifold:
    """A mesh in frame B, in frame W."""
    mesh = mesh.transform(np.ascontiguousarray(X_WB[:3]))
    if mesh.is_empty():
        return mesh
    # Booleans round to a share of the largest coordinate, which blurs a small solid far away.
    box = mesh.bounding_box()
    size, distance = math.dist(box[:3], box[3:]), max(map(abs, box))
    if distance > _FAR * size:
        return mesh.with_precision(_PRECISION * _FAR * size / distance)
    return mesh


def _pairs(places: Complex) -> Array:
    return np.column_stack([places.real, places.imag])


def _closed(vertices: Array, triangles: NDArray[np.int64]) -> Manifold:
    return Manifold(Mesh64(np.ascontiguousarray(vertices), triangles.astype(np.uint64, order="C")))


def _walls(rings: int, sides: int) -> NDArray[np.int64]:
    """The triangles between rings of vertices, each anticlockwise about the way to the next."""
    a = np.arange((rings - 1) * sides).reshape(-1, sides)
    b = np.roll(a, -1, axis=1)
    return np.stack([a, b, b + sides, a, b + sides, a + sides], axis=-1).reshape(-1, 3)


def _extruded(solid: record.Extrusion) -> Manifold:
    rim, (back, front), chamfer = facets(solid.outline), solid.span, solid.chamfer
    origin = rim[0]
    rim = rim - origin
    levels = [(rim, back), (rim, front)]
    if chamfer:
        ahead = np.roll(rim, -1) - rim
        inward = 1j * ahead / np.abs(ahead)
        before = np.roll(inward, 1)
        lip = rim + chamfer * (inward + before) / (1 + (inward * before.conj()).real)
        levels = [(lip, back), (rim, back + chamfer), (rim, front - chamfer), (lip, front)]
    shift = np.column_stack([np.eye(3), (origin.real, origin.imag, 0)])
    return posed(_lofted(levels[0][0], [_level(*each) for each in levels]), shift)


def _level(places: Complex, z: float) -> Array:
    return np.column_stack([_pairs(places), np.full(len(places), z)])


def _lofted(end: Complex, rings: Sequence[Array]) -> Manifold:
    """Walls through rings of vertices, closed at both ends by faces of the shape of `end`."""
    vertices, face = np.vstack(rings), np.array(triangulate([_pairs(end)]), np.int64)
    triangles = [_walls(len(rings), len(end)), face[:, ::-1], face + len(vertices) - len(end)]
    return _closed(vertices, np.vstack(triangles)).as_original()


def _threaded(solid: record.Thread) -> Manifold:
    section, (first, last) = facets(solid.outline), solid.turns
    # Radius and height run anticlockwise about the way that a clockwise turn goes.
    turns = np.linspace(last, first, math.ceil((last - first) * solid.segments - 1e-9) + 1)
    plans = np.outer(np.exp(2j * np.pi * turns), section.real)
    heights = np.add.outer(solid.lead * turns, section.imag)
    return _lofted(section, list(np.stack([plans.real, plans.imag, heights], axis=-1)))


def tube(centres: Array, radius: float, sides: int) -> tuple[Array, Array, NDArray[np.int64]]:
    """The vertices, normals and triangles of an open tube along distinct points."""
    # Where the path doubles back, the chord ahead is the only direction there is.
    ahead = unit(np.diff(centres, axis=0))
    tangents = unit(np.vstack([ahead, ahead[-1]]) + 0.99 * np.vstack([ahead[0], ahead]))
    across = [basis(tangents[0])[:, 0]]
    for tangent in tangents[1:]:
        side = across[-1] - tangent * (across[-1] @ tangent)
        length = math.hypot(*side)
        across.append(side / length if length > 1e-3 else basis(tangent)[:, 0])
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)[:, None]
    u, v = np.array(across)[:, None], np.cross(tangents, across)[:, None]
    normals = u * np.cos(angles) + v * np.sin(angles)
    vertices = centres[:, None] + radius * normals
    return vertices.reshape(-1, 3), normals.reshape(-1, 3), _walls(len(centres), sides)


def _swept(solid: record.Sweep) -> Manifold:
    points = np.array(solid.corners)
    s = np.linspace(0, 1, round(_BEND_STEPS * solid.segments))[:, None]
    centres = [points[:1]]
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        back, on = unit(before - corner), unit(after - corner)
        centres.append(corner + solid.bend * ((1 - s) ** 2 * back + s**2 * on))
    return _capped_tube(np.vstack([*centres, points[-1:]]), solid.radius, solid.segments)


def _coiled(solid: record.Coil) -> Manifold:
    shares = np.linspace(0, 1, math.ceil(_STEPS_A_TURN * solid.segments * solid.turns) + 1)
    plan = solid.radius * np.exp(2j * np.pi * solid.turns * shares)
    centres = np.column_stack([_pairs(plan), np.interp(shares, (0, 1), solid.span)])
    return _capped_tube(centres, solid.wire, solid.segments)


def _capped_tube(centres: Array, radius: float, sides: int) -> Manifold:
    vertices, _, walls = tube(centres, radius, sides)
    fan = np.array([(0, k + 1, k) for k in range(1, sides - 1)])
    return _closed(vertices, np.vstack([walls, fan, len(vertices) - sides + fan[:, ::-1]]))

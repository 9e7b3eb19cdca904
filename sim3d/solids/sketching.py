"""Parts for pictures alone: the exact shapes, left to overlap where they would be fused.

Fusing takes most of the time of meshing, and shows only in a part that is seen through.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.model import solid as record
from sim3d.model.arrays import Array
from sim3d.model.parts import Look, Part
from sim3d.model.solid import Solid
from sim3d.solids.drilling import SHAPES_KEPT, Tool, bounds, drilled
from sim3d.solids.meshes import Sketch, Surface, outermost
from sim3d.solids.shells import together

_HERE = np.eye(4)


class _Shape(NamedTuple):
    """A solid that is no union, its pose in the part, and the shapes that are cut from it."""

    solid: Solid
    X_PS: Array
    tools: Sequence["_Shape"]


def _shapes(solid: Solid, X_PS: Array, tools: Sequence[_Shape] | None) -> Iterator[_Shape]:
    """`tools` is None for a solid that is itself a tool, and so keeps its own cuts."""
    match solid:
        case record.Placed():
            yield from _shapes(solid.solid, X_PS @ solid.matrix, tools)
        case record.Union(solids):
            for each in solids:
                yield from _shapes(each, X_PS, tools)
        case record.Difference(blank, tool) if tools is not None:
            yield from _shapes(blank, X_PS, [*tools, *_shapes(tool, X_PS, None)])
        case _:
            yield _Shape(solid, X_PS, tools or ())


def _reaching(shape: _Shape) -> list[Tool]:
    """The tools whose boxes meet the shape's."""
    if not shape.tools:
        return []
    X_ST = np.linalg.inv(shape.X_PS) @ np.array([tool.X_PS for tool in shape.tools])
    least, most = np.stack([bounds(tool.solid) for tool in shape.tools], axis=1)[..., None]
    middles = (X_ST[:, :3, :3] @ (most + least) / 2)[..., 0] + X_ST[:, :3, 3]
    halves = (np.abs(X_ST[:, :3, :3]) @ (most - least) / 2)[..., 0]
    low, high = bounds(shape.solid)
    meets = ((middles - halves < high) & (middles + halves > low)).all(axis=1)
    return [Tool(shape.tools[k].solid, X_ST[k]) for k in np.flatnonzero(meets).tolist()]


@lru_cache(SHAPES_KEPT)
def _drawn(solid: Solid) -> list[tuple[Surface, Array]]:
    """The faces of each of its shapes, and their anchors."""
    drawn = []
    for shape in _shapes(solid, _HERE, ()):
        checkpoint()
        _, vertices, normals, triangles = drilled(shape.solid, _reaching(shape))
        A, p = shape.X_PS[:3, :3].T, shape.X_PS[:3, 3]
        (a, b, c), (d, e, f), (g, h, i) = A.tolist()
        swell = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
        anchors = placed = vertices @ A + p
        if isinstance(shape.solid, record.Revolution):
            anchors = vertices[:, 2:] * A[2] + p
        turned = normals @ (A / abs(swell) ** (1 / 3))
        faces = Surface(None, placed, turned, triangles if swell > 0 else triangles[:, ::-1])
        drawn.append((faces, anchors))
    return drawn


_sketches: WeakKeyDictionary[Part, Sketch] = WeakKeyDictionary()


def sketch_of(part: Part) -> Sketch:
    """It is worked out once."""
    if part not in _sketches:
        looks: dict[Look | None, list[tuple[Surface, Array]]] = {}
        for piece in part.pieces:
            for faces, anchors in _drawn(piece.solid):
                if len(faces.triangles):
                    looks.setdefault(piece.look, []).append((faces, anchors))
        surfaces = [
            together([faces for faces, _ in each])._replace(look=look)
            for look, each in looks.items()
        ]
        vertices = np.concatenate([np.empty((0, 3)), *(each.vertices for each in surfaces)])
        held = [np.concatenate([anchors for _, anchors in each]) for each in looks.values()]
        _sketches[part] = Sketch(part.pieces, surfaces, vertices[outermost(vertices)], held)
    return _sketches[part]

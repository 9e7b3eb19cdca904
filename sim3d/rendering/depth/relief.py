"""A scene's edge lines, darkened creases and shadows, ready for a renderer."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from weakref import finalize

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.rendering.depth.edges import Edges, edges_of
from sim3d.rendering.depth.occlusion import Occlusion, occlusion_of
from sim3d.rendering.depth.patches import Patches, face_normals, patches_of
from sim3d.rendering.depth.shadow import shadow_map
from sim3d.rendering.scene.actors import Actor
from sim3d.rendering.scene.machine import Scene
from sim3d.solids.meshes import Surface

_CELL = 1 / 110
"""Of a volume of occlusion, as a share of the machine's size."""
_PATCHES_A_CELL, _MOST_PATCHES = 5, 80_000
_COARSER = 4
"""A stand-in's patches are this many times as large. They serve only for its shadow."""
_LEVEL = 0.97
"""The least cosine between the backdrop and a face that counts as parallel to it."""
_LARGE = 40
"""The least area of a face on which a shadow is drawn, in cells' faces."""
_LIT = 0.15
"""The least cosine between the light and a face on which a shadow shows."""


@dataclass(eq=False)
class _Worked:
    """What is known of a surface. It lasts as long as the surface does."""

    normals: Array
    area: float
    edges: Edges | None = None
    patches: dict[float, Patches] = field(default_factory=dict)
    occlusions: dict[tuple[float, int], Occlusion] = field(default_factory=dict)


_WORKED: dict[int, _Worked] = {}


def _worked(surface: Surface) -> _Worked:
    key = id(surface.vertices)
    if key not in _WORKED:
        normals = face_normals(surface)
        _WORKED[key] = _Worked(normals, float(np.linalg.norm(normals, axis=0).sum() / 2))
        finalize(surface.vertices, _WORKED.pop, key, None)
    return _WORKED[key]


def edges(surface: Surface) -> Edges:
    worked = _worked(surface)
    worked.edges = worked.edges or edges_of(surface, worked.normals)
    return worked.edges


def _rounded(value: float) -> float:
    """To the nearest of a few steps, so that a scene much like the last can reuse its work."""
    return float(2 ** (round(4 * np.log2(value)) / 4))


class Relief:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self._cell = _rounded(_CELL * scene.layout.size)

    @cached_property
    def _patches(self) -> dict[Actor, Patches]:
        actors = [actor for actor in self.scene.actors() if actor.role == "machine"]
        total = sum(_worked(actor.surface).area for actor in actors)
        area = _rounded(max(self._cell**2 / _PATCHES_A_CELL, total / _MOST_PATCHES))
        area *= _COARSER if self.scene.layout.stand_in else 1
        found = {}
        for actor in actors:
            worked = _worked(actor.surface)
            if area not in worked.patches:
                worked.patches = {area: patches_of(actor.surface, worked.normals, area)}
            found[actor] = worked.patches[area]
        return found

    def shadow(self, actors: Sequence[Actor], deck: float = 0) -> NDArray[np.uint8]:
        """That of some actors as they stand now. A spring's is that of its length as built."""
        casting = [actor for actor in actors if actor.visible and actor.role == "machine"]
        casters = [(self._patches[a], a.X_WB, a.look.opacity) for a in casting]
        return shadow_map(self.scene.backdrop, casters, deck)

    def occlusion(self, actor: Actor) -> Occlusion | None:
        """That of its whole part, if it shows an opaque piece of one."""
        if actor.body is None or actor.role != "machine" or actor.look.opacity < 1:
            return None
        actors = [a for a in self.scene.bodies.get(actor.body, ()) if a.look.opacity == 1]
        if actor not in actors:
            return None
        worked, key = _worked(actors[0].surface), (self._cell, len(actors))
        if key not in worked.occlusions:
            worked.occlusions = {key: occlusion_of([self._patches[a] for a in actors], self._cell)}
        return worked.occlusions[key]

    def lit_faces(self, actor: Actor) -> NDArray[np.int64]:
        """The triangles of an actor that stands still on which a moving shadow is drawn.

        They are its large flat faces that the light reaches. On the rest it would hardly show.
        """
        normals, planes = _worked(actor.surface).normals, edges(actor.surface).planes
        lit = np.flatnonzero(
            planes[:, :3] @ (self.scene.backdrop.light @ actor.X_WB[:3, :3]) > _LIT
        )
        rounded = np.round(planes[lit] * (50, 50, 50, 4 / self._cell))
        faces = np.unique(rounded, axis=0, return_inverse=True)[1].ravel()
        areas = np.bincount(faces, np.linalg.norm(normals[:, lit], axis=0) / 2)
        return actor.surface.triangles.take(lit[areas[faces] > _LARGE * self._cell**2], axis=0)

    def deck(self, actors: Sequence[Actor]) -> float:
        """The height of their base plate: that of most of their faces that lie level."""
        backdrop, heights = self.scene.backdrop, [np.zeros(1)]
        for actor in (actor for actor in actors if actor.role == "machine"):
            places, normals, _ = self._patches[actor]
            level = backdrop.normal @ actor.X_WB[:3, :3] @ normals > _LEVEL
            up = backdrop.X_PW[2] @ actor.X_WB
            heights.append(up[:3] @ places[:, level] + up[3])
        return float(np.median(np.concatenate(heights)))

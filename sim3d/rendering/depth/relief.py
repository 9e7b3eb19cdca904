"""A scene's edge lines, darkened creases and shadows, ready for a renderer."""

from collections import defaultdict
from collections.abc import Iterator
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

_CELL = 1 / 130
"""Of a volume of occlusion, as a share of the machine's size."""
_PATCHES_A_CELL, _MOST_PATCHES = 2.5, 60_000
_POSES = 8
"""A part is darkened by its neighbours as they stand on average, over this many poses."""


@dataclass(eq=False)
class _Worked:
    """What is known of a surface. It lasts as long as the surface does."""

    normals: Array
    edges: Edges | None = None
    patches: dict[float, Patches] = field(default_factory=dict)


_WORKED: dict[int, _Worked] = {}


def _worked(surface: Surface) -> _Worked:
    key = id(surface.vertices)
    if key not in _WORKED:
        _WORKED[key] = _Worked(face_normals(surface))
        finalize(surface.vertices, _WORKED.pop, key, None)
    return _WORKED[key]


def edges(surface: Surface) -> Edges:
    worked = _worked(surface)
    worked.edges = worked.edges or edges_of(surface, worked.normals)
    return worked.edges


class Relief:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self._cell = _CELL * scene.layout.size

    @cached_property
    def _patches(self) -> dict[Actor, Patches]:
        actors = [actor for actor in self.scene.actors() if actor.role == "machine"]
        total = sum(np.linalg.norm(_worked(a.surface).normals, axis=0).sum() / 2 for a in actors)
        area = max(self._cell**2 / _PATCHES_A_CELL, total / _MOST_PATCHES)
        area = float(2 ** (round(2 * np.log2(area)) / 2))  # so that a like scene can reuse them
        found = {}
        for actor in actors:
            worked = _worked(actor.surface)
            if area not in worked.patches:
                worked.patches = {area: patches_of(actor.surface, worked.normals, area)}
            found[actor] = worked.patches[area]
        return found

    def shadow(self) -> NDArray[np.uint8]:
        """As the scene stands now. A spring's is that of its length as built."""
        casters = [(p, a.X_WB, a.look.opacity) for a, p in self._patches.items() if a.visible]
        return shadow_map(self.scene.backdrop, casters)

    @cached_property
    def occlusions(self) -> dict[str, Occlusion]:
        """For each body that has opaque faces."""
        opaque: dict[str, list[Patches]] = {
            body: own
            for body, actors in self.scene.bodies.items()
            if (own := [self._patches[actor] for actor in actors if actor.look.opacity == 1])
        }
        layout, joined = self.scene.layout, defaultdict[str, dict[str, None]](dict)
        for joint in () if layout.exploded else layout.mechanism.joints.values():
            first, second = joint.bodies
            joined[first][second] = joined[second][first] = None
        return {
            body: occlusion_of(
                own,
                (p for b in joined[body] for p in self._seen_by(body, b, opaque.get(b, []))),
                self._cell,
            )
            for body, own in opaque.items()
        }

    def _seen_by(self, body: str, other: str, patches: list[Patches]) -> Iterator[Patches]:
        """Another body's patches in this one's coordinates, dealt out among the poses."""
        cycle = self.scene.layout.cycle
        some = np.linspace(0, cycle.samples - 1, _POSES, endpoint=False).astype(int)
        X_BO = (np.linalg.inv(cycle.poses[body][some]) @ cycle.poses[other][some]).astype("f4")
        for each in patches:
            count = each.places.shape[1] // _POSES
            hands = each.places[:, : count * _POSES].reshape(3, count, _POSES).transpose(2, 0, 1)
            places = X_BO[:, :3, :3] @ np.ascontiguousarray(hands) + X_BO[:, :3, 3:]
            yield each._replace(places=np.hstack(list(places)))

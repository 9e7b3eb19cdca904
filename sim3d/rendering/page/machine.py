"""One machine as the data that `player/machine.js` reads.

Places are measured from an origin near the machine, and vertices from the middle of their group,
so that single precision is enough anywhere.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.transforms import pose
from sim3d.rendering.depth.materials import material_of
from sim3d.rendering.depth.occlusion import LIFT
from sim3d.rendering.depth.relief import Relief, edges
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.page.groups import Group, groups_of
from sim3d.rendering.page.packing import Pack
from sim3d.rendering.page.tracks import Track, tracks_of
from sim3d.rendering.scene.actors import Actor
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.machine import Scene
from sim3d.solids.meshes import outermost

Data: TypeAlias = dict[str, Any]

_BARE = RenderOptions(traces=False)


def _matrix(X: Array) -> list[float]:
    return [*map(float, X.ravel(order="F"))]


@dataclass(frozen=True, eq=False)
class Machine:
    layout: Layout
    origin: Array
    pack: Pack

    @cached_property
    def _scene(self) -> Scene:
        return Scene(self.layout, _BARE)

    @cached_property
    def _relief(self) -> Relief:
        return Relief(self._scene)

    @cached_property
    def _apart(self) -> Layout:
        return replace(self.layout, exploded=True)

    def data(self) -> Data:
        layout, groups = self.layout, list(groups_of(self._scene))
        tracks = tracks_of([group.mover for group in groups], layout.cycle, layout.size)
        return {
            "size": layout.size,
            "groups": list(map(self._group, groups, tracks)),
            "points": list(self._points(groups)),
            "backdrops": {
                name: [self._backdrop(each, hide) for each in (layout, self._apart)]
                for name, hide in (("framed", ()), ("frameless", (GROUND,)))
            },
        }

    def _group(self, group: Group, track: Track) -> Data:
        middle, keys = group.mover.box.mean(axis=0), track.keys.copy()
        keys[:, :3] -= self.origin
        return {
            "body": group.body,
            "needs": group.needs,
            "colour": group.body and self.layout.mechanism.look(group.body).colour,
            "offset": self._apart.offsets[group.body].tolist() if group.body else [0, 0, 0],
            "reach": self.pack.floats(group.extent[outermost(group.extent)] - self.origin),
            "track": {
                "pivot": track.pivot.tolist(),
                "keys": self.pack.floats(keys),
                "jumps": track.jumps.tolist(),
            },
            "actors": [self._actor(actor, middle) for actor in group.actors],
        }

    def _actor(self, actor: Actor, middle: Array) -> Data:
        pack, surface, lines = self.pack, actor.surface, edges(actor.surface)
        material, order = material_of(actor.look), np.argsort(lines.faces[0], kind="stable")
        data: Data = {
            "colour": actor.look.colour,
            "opacity": actor.look.opacity,
            "material": (material.metal, material.gloss),
            "vertices": pack.floats(surface.vertices - middle),
            "normals": pack.octets(np.round(127 * surface.normals).astype(np.int8).view(np.uint8)),
            "triangles": pack.indices(surface.triangles),
            "edges": {
                "faces": pack.indices(lines.faces[:, order]),
                "ends": pack.indices(lines.ends[:, order].T),
                "tones": pack.octets(np.round(255 * lines.tones[order])),
            },
        }
        if actor.shares is not None:
            data["shares"] = pack.floats(actor.shares)
        if actor.body == GROUND and actor.look.opacity == 1:
            data["litFaces"] = pack.indices(self._relief.lit_faces(actor))
        if occlusion := self._relief.occlusion(actor):
            darkness, corner, cell = occlusion
            scales = 1 / cell / np.flip(darkness.shape)
            data["occlusion"] = {
                "darkness": pack.octets(darkness),
                "shape": darkness.shape[::-1],
                "X_VB": _matrix(pose(np.diag(scales), (middle - corner) * scales)),
                "lift": LIFT * cell,
            }
        return data

    def _points(self, groups: list[Group]) -> Iterator[Data]:
        """Those that can be traced."""
        mechanism, numbers = self.layout.mechanism, {g.body: k for k, g in enumerate(groups)}
        for point, body in mechanism.carriers.items():
            if body == GROUND or body not in numbers:
                continue
            together, apart = (np.array(x.shown_at(point)[1]) for x in (self.layout, self._apart))
            X_BW = np.linalg.inv(mechanism.frames.get(body, np.eye(4)))
            middle = groups[numbers[body]].mover.box.mean(axis=0)
            yield {
                "name": point,
                "group": numbers[body],
                "place": (X_BW[:3] @ (*together, 1) - middle).tolist(),
                "offset": (self._apart.offsets[body] + apart - together).tolist(),
            }

    def _backdrop(self, layout: Layout, hide: tuple[str, ...]) -> Data:
        backdrop = Scene(layout, replace(_BARE, hide=hide)).backdrop
        return {
            "X_WP": _matrix(pose(np.eye(3), -self.origin) @ backdrop.X_WP),
            "normal": backdrop.normal.tolist(),
            "light": backdrop.light.tolist(),
        }

"""Actors and curves as Mitsuba's meshes and materials."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.model.parts import Look
from sim3d.model.transforms import moved, unit
from sim3d.rendering.depth.materials import material_of
from sim3d.rendering.photo.extra import mitsuba
from sim3d.rendering.scene.actors import Actor, Curve
from sim3d.rendering.themes import rgb
from sim3d.solids.meshing import tube

_WIRE_SIDES = 8
_MATTE, _POLISHED = 0.7, 0.2
"""The roughness of a surface with no gloss, and of one with the most."""


def linear(colour: str) -> Array:
    """The light that an sRGB colour stands for."""
    shown = np.array(rgb(colour))
    return np.asarray(np.where(shown < 0.04045, shown / 12.92, ((shown + 0.055) / 1.055) ** 2.4))


def actor_shape(actor: Actor, X_SW: Array) -> Any:
    """As it stands now, in the studio's frame S."""
    normals = unit(actor.surface.normals @ np.linalg.inv(actor.X_WB[:3, :3]))
    material = _material(actor.look, matte=actor.role != "machine")
    return _mesh(moved(X_SW, actor.vertices()), normals, actor.surface.triangles, material)


def curve_shape(curve: Curve, X_SW: Array) -> Any:
    vertices, normals, triangles = tube(curve.points, curve.radius, _WIRE_SIDES)
    material = _material(Look(curve.colour), matte=True)
    return _mesh(moved(X_SW, vertices), normals, triangles, material)


def _material(look: Look, *, matte: bool) -> dict[str, Any]:
    colour, made_of = {"type": "rgb", "value": linear(look.colour).tolist()}, material_of(look)
    surface: dict[str, Any] = {
        "type": "principled",
        "base_color": colour,
        "metallic": made_of.metal,
        "roughness": _MATTE + (_POLISHED - _MATTE) * made_of.gloss,
        "specular": 0.5,
    }
    if matte:
        surface = {"type": "diffuse", "reflectance": colour}
    if look.opacity == 1:
        return surface
    # A ray meets a see-through part twice, going in and coming out.
    opacity = 1 - (1 - look.opacity) ** 0.5
    return {"type": "mask", "opacity": opacity, "surface": {"type": "twosided", "both": surface}}


def _mesh(
    vertices: Array, normals: Array, triangles: NDArray[np.int64], material: dict[str, Any]
) -> Any:
    mi = mitsuba()
    properties = mi.Properties()
    properties["material"] = mi.load_dict(material)
    mesh = mi.Mesh("part", len(vertices), len(triangles), properties, has_vertex_normals=True)
    buffers = mi.traverse(mesh)
    buffers["vertex_positions"] = vertices.astype(np.float32).ravel()
    buffers["faces"] = triangles.astype(np.uint32).ravel()
    buffers.update()
    buffers["vertex_normals"] = normals.astype(np.float32).ravel()  # which that update replaced
    buffers.update()
    return mesh

"""What MuJoCo draws: coloured meshes, belts and springs, and a view of them."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

import numpy as np

from sim3d.formats.export.mjcf.document import Document, child, numbers
from sim3d.formats.export.mjcf.trains import routes_of
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array, Y
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import STEEL, Look, Part
from sim3d.model.transforms import cross, moved, unit
from sim3d.solids.assembly import assembly_of
from sim3d.solids.elements.belt import belt_surfaces
from sim3d.solids.meshes import Surface, outlines, surfaces

_MESH_DIGITS, _POSES = 6, 23
_FIELD_OF_VIEW, _USUAL_VIEW, _OVERHEAD = 30, (30, 20), (90, -105)
"""In degrees. The first view is in sim3d's azimuth and elevation, and the second in MuJoCo's."""


def _rgba(look: Look) -> list[float]:
    return [*(round(byte / 255, 3) for byte in bytes.fromhex(look.colour[1:])), look.opacity]


def _add_mesh(
    document: Document, body: Element, name: str, surface: Surface, X_WB: Array, look: Look
) -> None:
    """A surface is open where it meets one of another colour, so it is a shell."""
    name, vertices = document.name("mesh", name), moved(X_WB, surface.vertices)
    if len(vertices) < 4:  # MuJoCo refuses a lone triangle.
        return
    document.add(
        "asset",
        "mesh",
        name=name,
        inertia="shell",
        vertex=numbers(document.local(body, vertices), _MESH_DIGITS),
        face=" ".join(map(str, surface.triangles.ravel().tolist())),
    )
    child(body, "geom", mesh=name, rgba=_rgba(surface.look or look))


def add_parts(document: Document, parts: Mapping[str, Part]) -> None:
    mechanism, made = document.mechanism, assembly_of(document.mechanism)
    for body, part in parts.items():
        X_WB = mechanism.frames.get(body, np.eye(4))
        for surface in surfaces(part):
            _add_mesh(document, document.bodies[body], body, surface, X_WB, mechanism.look(body))
    for belt in made.belts:
        if legs := routes_of(mechanism)[belt.joint]:
            X_WB, x = np.eye(4), unit(np.subtract(*belt.centres[::-1]))
            X_WB[:3] = np.column_stack(
                [x, cross(np.array(belt.axis), x), belt.axis, belt.centres[0]]
            )
            carrier, band = document.bodies[legs[0].end], belt_surfaces(belt)[0]
            _add_mesh(document, carrier, belt.joint, band, X_WB, mechanism.look(GROUND))
        else:
            document.notes.append(f"No body carries the belt {belt.joint}, so it is not drawn.")
    for strut in made.struts:
        name, width = document.name("tendon", "strut"), document.metre * strut.radius / 3
        tendon = document.add("tendon", "spatial", name=name, width=width, rgba=_rgba(Look(STEEL)))
        for body, end in zip(strut.bodies, strut.ends, strict=True):
            child(tendon, "site", site=document.site(document.bodies[body], name, end))


def add_view(document: Document, parts: Mapping[str, Part]) -> None:
    """The camera frames the whole cycle. It has z up, so it sees a flat model from above."""
    motion = simulate(document.mechanism, _POSES)
    swept = [moved(motion.poses[b], each).reshape(-1, 3) for b, each in outlines(parts).items()]
    points = document.metre * np.concatenate(swept)
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    radius = np.linalg.norm(points - centre, axis=1).max()
    # The camera stands 1.5 extents away.
    extent = radius / np.sin(np.radians(_FIELD_OF_VIEW / 2)) / 1.5
    document.sections["statistic"].attrib.update(
        center=numbers(centre, 9), extent=numbers(extent, 4), meansize=numbers(radius / 10, 4)
    )
    mechanism = document.mechanism
    turn, height = mechanism.viewpoint or assembly_of(mechanism).viewpoint or _USUAL_VIEW
    azimuth, elevation = _OVERHEAD if mechanism.up == Y else (90 + turn, -height)
    document.add(
        "visual",
        "global",
        azimuth=azimuth,
        elevation=elevation,
        fovy=_FIELD_OF_VIEW,
        offwidth=1920,
        offheight=1080,
    )
    document.add("visual", "headlight", ambient=[0.35] * 3, diffuse=[0.6] * 3, specular=[0.1] * 3)
    document.add(
        "asset",
        "texture",
        type="skybox",
        builtin="gradient",
        rgb1=(1, 1, 1),
        rgb2=(0.85, 0.88, 0.92),
        width=64,
        height=384,
    )
    document.add("default", "geom", type="mesh", contype=0, conaffinity=0)
    document.add("default", "site", size=numbers(radius / 100, 3))

"""Binary glTF 2.0: the machine moving through one cycle, in metres, with Y up."""

import json
import struct
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim3d.formats.export.keyframes import cycle_keyframes, quaternions_of
from sim3d.formats.export.parts import centre_of, checked_parts
from sim3d.formats.output import whole_file
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array, Y
from sim3d.model.mechanism import GROUND, METRES, Mechanism
from sim3d.model.parts import BeltLoop, Look, Part, Strut
from sim3d.solids.assembly import assembly_of
from sim3d.solids.elements.belt import belt_frames, belt_surfaces, stripe_count, stripe_frames
from sim3d.solids.elements.strut import strut_axes, strut_ends, strut_surfaces
from sim3d.solids.meshes import Surface, surfaces

_FLOAT, _UNSIGNED_INT = 5126, 5125
_VERTICES, _INDICES = 34962, 34963
_Z_TO_Y = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
_METALLIC, _ROUGHNESS = 0.1, 0.45


def write_glb(
    mechanism: Mechanism, output: Path, *, clearance: float | None, whole: bool
) -> list[Path]:
    """Its bodies are always whole."""
    parts, made = checked_parts(mechanism, clearance), assembly_of(mechanism)
    with whole_file(output) as draft:
        draft.write_bytes(glb_bytes(mechanism, parts, centre_of(parts), made.struts, made.belts))
    return [output]


class _Document:
    """The lists of a glTF file, and the binary chunk that they point into."""

    def __init__(self) -> None:
        self.lists: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self.binary = bytearray()
        self.materials: dict[tuple[str, Look], int] = {}

    def add(self, kind: str, **entry: object) -> int:
        self.lists[kind].append(entry)
        return len(self.lists[kind]) - 1

    def accessor(self, values: NDArray[Any], target: int | None = None) -> int:
        rows = values.astype("<u4" if target == _INDICES else "<f4").reshape(len(values), -1)
        view = self.add(
            "bufferViews",
            buffer=0,
            byteOffset=len(self.binary),
            byteLength=rows.nbytes,
            **({"target": target} if target else {}),
        )
        self.binary += rows.tobytes()
        return self.add(
            "accessors",
            bufferView=view,
            componentType=_UNSIGNED_INT if target == _INDICES else _FLOAT,
            count=len(rows),
            type="SCALAR" if values.ndim == 1 else f"VEC{rows.shape[1]}",
            min=rows.min(axis=0).tolist(),
            max=rows.max(axis=0).tolist(),
        )

    def material(self, name: str, look: Look) -> int:
        if (name, look) not in self.materials:
            self.materials[name, look] = self.add(
                "materials",
                name=name,
                alphaMode="BLEND" if look.opacity < 1 else "OPAQUE",
                # A part has no faces where it meets a see-through piece, so its inside shows.
                doubleSided=look.opacity == 1,
                pbrMetallicRoughness={
                    "baseColorFactor": [*_linear(look.colour), look.opacity],
                    "metallicFactor": _METALLIC,
                    "roughnessFactor": _ROUGHNESS,
                },
            )
        return self.materials[name, look]

    def packed(self) -> bytes:
        self.add("buffers", byteLength=len(self.binary))
        tree = {"asset": {"version": "2.0", "generator": "sim3d"}, "scene": 0, **self.lists}
        text = json.dumps(tree, separators=(",", ":"), allow_nan=False).encode()
        text += b" " * (-len(text) % 4)
        chunks = b"".join(
            struct.pack("<I4s", len(data), kind) + data
            for kind, data in ((b"JSON", text), (b"BIN\0", bytes(self.binary)))
        )
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def _linear(colour: str) -> list[float]:
    """An sRGB colour in linear light (IEC 61966-2-1)."""
    shares = (byte / 255 for byte in bytes.fromhex(colour[1:]))
    return [s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares]


def _unit_normals(surface: Surface) -> Array:
    """A triangle of no area has no normal, but glTF wants one."""
    lengths = np.linalg.norm(surface.normals, axis=1, keepdims=True)
    return np.where(lengths > 0, surface.normals / np.where(lengths > 0, lengths, 1), Y)


def _primitive(
    document: _Document, surface: Surface, name: str, look: Look, R_GW: Array, metre: float
) -> dict[str, object]:
    return {
        "attributes": {
            "POSITION": document.accessor(metre * surface.vertices @ R_GW.T, _VERTICES),
            "NORMAL": document.accessor(_unit_normals(surface) @ R_GW.T, _VERTICES),
        },
        "indices": document.accessor(surface.triangles.ravel(), _INDICES),
        "material": document.material(
            surface.look.colour if surface.look else name, surface.look or look
        ),
    }


def glb_bytes(
    mechanism: Mechanism,
    parts: Mapping[str, Part],
    centre: Array,
    struts: Sequence[Strut] = (),
    belts: Sequence[BeltLoop] = (),
) -> bytes:
    """A node for each body, under one for the machine that stands at the world point `centre`.

    A strut's node has a morph target, which stretches it by its own length. A belt has a node,
    and so has each of its stripes.
    """
    R_GW, metre = np.eye(3) if mechanism.up == Y else _Z_TO_Y, METRES[mechanism.units]
    to_gltf = metre * R_GW.T
    times, keyframes = cycle_keyframes(mechanism, parts)
    document, nodes = _Document(), []
    clock = document.accessor(times - times[0])
    samplers: list[dict[str, object]] = []
    channels = []

    def add_node(name: str, mesh: int, places: Array, quaternions: Array, **more: Array) -> None:
        tracks = {
            "translation": (places - centre) @ to_gltf,
            "rotation": np.column_stack([quaternions[:, :3] @ R_GW.T, quaternions[:, 3]]),
            **more,
        }
        at_rest = {path: np.atleast_1d(track[0]).tolist() for path, track in tracks.items()}
        nodes.append(document.add("nodes", name=name, mesh=mesh, **at_rest))
        for path, track in tracks.items() if name != GROUND else ():
            target = {"node": nodes[-1], "path": path}
            channels.append({"sampler": len(samplers), "target": target})
            samplers.append({"input": clock, "output": document.accessor(track)})

    for body, part in parts.items():
        origin, places, quaternions = keyframes[body]
        shifted = (each._replace(vertices=each.vertices - origin) for each in surfaces(part))
        look = mechanism.look(body)
        primitives = [_primitive(document, each, body, look, R_GW, metre) for each in shifted]
        mesh = document.add("meshes", name=body, primitives=primitives)
        add_node(body, mesh, places, quaternions)
    for number, strut in enumerate(struts, start=1):
        name, cycle = f"strut {number}", simulate(mechanism, len(times) - 1)
        shapes, look = strut_surfaces(strut, cycle), mechanism.look(GROUND)
        primitives = []
        for shape in shapes:
            stretch = (shape.vertices(2 * shape.length) - shape.surface.vertices) @ to_gltf
            targets = [{"POSITION": document.accessor(stretch, _VERTICES)}]
            primitive = _primitive(document, shape.surface, name, look, R_GW, metre)
            primitives.append(primitive | {"targets": targets})
        first, second = strut_ends(strut, cycle)
        weights = np.linalg.norm(second - first, axis=1) / shapes[0].length - 1
        mesh = document.add("meshes", name=name, primitives=primitives)
        add_node(name, mesh, first, quaternions_of(strut_axes(strut, cycle)), weights=weights)
    for belt in belts:
        cycle, look = simulate(mechanism, len(times) - 1), mechanism.look(GROUND)
        band, stripe = (
            document.add("meshes", primitives=[_primitive(document, each, "", look, R_GW, metre)])
            for each in belt_surfaces(belt)
        )
        stripes = stripe_frames(belt, stripe_count(belt, cycle), cycle).swapaxes(0, 1)
        for number, X_WB in enumerate([belt_frames(belt, cycle), *stripes]):
            name = f"{belt.joint} stripe {number}" if number else f"{belt.joint} band"
            add_node(
                name, stripe if number else band, X_WB[:, :3, 3], quaternions_of(X_WB[:, :3, :3])
            )
    root = document.add(
        "nodes", name=mechanism.name, children=nodes, translation=(centre @ to_gltf).tolist()
    )
    document.add("scenes", name=mechanism.name, nodes=[root])
    document.add("animations", name="cycle", channels=channels, samplers=samplers)
    return document.packed()

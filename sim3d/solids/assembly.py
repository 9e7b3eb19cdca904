"""The parts of a mechanism."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from sim3d.kinematics.simulation import simulate
from sim3d.model.equations import Pair
from sim3d.model.mechanism import Mechanism, require_mechanism
from sim3d.model.memo import remembered
from sim3d.model.motion import Motion
from sim3d.model.papers import paper_of
from sim3d.model.parts import Assembly, Part
from sim3d.model.solid import Solid
from sim3d.progress import stage
from sim3d.solids.cache.results import cached
from sim3d.solids.interference import Clash, find_clashes
from sim3d.solids.meshes import watertight_mesh
from sim3d.solids.meshing import meshed_parts
from sim3d.solids.own_meshes import own_part
from sim3d.solids.planar.arranging import is_layered, planar_assembly
from sim3d.solids.spatial.machine import spatial_assembly
from sim3d.solids.stand_in import stand_in

if TYPE_CHECKING:
    import pyvista as pv


def _solids(parts: Mapping[str, Part]) -> dict[str, list[Solid]]:
    """Parts without their pieces' names and colours."""
    return {body: [piece.solid for piece in part.pieces] for body, part in parts.items()}


def _assemble(mechanism: Mechanism, clearance: float | None) -> Assembly:
    if paper := paper_of(mechanism):
        return Assembly(paper.parts(mechanism, clearance), True)
    if other := stand_in(mechanism):
        return replace(_assemble(other, clearance), known_clear=False)
    own = {body: own_part(body, mesh) for body, mesh in mechanism.meshes.items()}
    lay_out = planar_assembly if is_layered(mechanism) else spatial_assembly
    with stage("Laying out the parts"):
        inputs = mechanism, clearance, _solids(own)
        made = cached(inputs, Assembly, lambda: lay_out(mechanism, clearance))
    return replace(made, parts={**made.parts, **own}, known_clear=made.known_clear and not own)


def assembly_of(mechanism: Mechanism) -> Assembly:
    """With the usual clearance. It is built once for a mechanism."""
    return remembered(mechanism, assembly_of, lambda twin: _assemble(twin, None))


def parts_of(mechanism: Mechanism, clearance: float | None = None) -> Mapping[str, Part]:
    """Each body's part. With the usual clearance they are built once for a mechanism."""
    return (assembly_of(mechanism) if clearance is None else _assemble(mechanism, clearance)).parts


def clashes_of(
    parts: Mapping[str, Part], motion: Motion, spared: Sequence[Pair] = ()
) -> list[Clash]:
    """What `find_clashes` finds, or found before for these very solids in these very poses."""
    inputs = (
        _solids(parts),
        [motion.poses[body] for body in parts],
        motion.shown("drive"),
        [*spared],
    )
    return cached(inputs, list, lambda: find_clashes(parts, motion, spared))


def suspected_clashes(mechanism: Mechanism) -> list[Clash]:
    """A quick look for clashes, taken only where the way the parts were made leaves doubt."""
    made = assembly_of(mechanism)
    if made.known_clear:
        return []
    return remembered(
        mechanism, suspected_clashes, lambda twin: clashes_of(made.parts, simulate(twin, 18))
    )


def build_parts(mechanism: Mechanism) -> dict[str, "pv.PolyData"]:
    """One watertight mesh for each body, the ground included, in part coordinates."""
    import pyvista as pv

    require_mechanism(mechanism)

    meshes = {body: watertight_mesh(m) for body, m in meshed_parts(parts_of(mechanism)).items()}
    return {
        body: pv.PolyData.from_regular_faces(mesh.vertices, mesh.triangles.tolist())
        for body, mesh in meshes.items()
    }

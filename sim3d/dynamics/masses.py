"""Mass, centre and inertia, from solids or from the model file."""

from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import ORIGIN, Array, Vector, as_vector
from sim3d.model.loads import Mass, Payload
from sim3d.model.mechanism import GROUND, METRES, Mechanism


class Lump(NamedTuple):
    """A rigid mass on a body, in the written pose."""

    body: str
    mass: float
    centre: Vector
    """In the model's unit."""
    inertia: Array
    """About its centre, in kg m^2."""


def shape_of(vertices: Array, triangles: np.ndarray) -> tuple[float, Array, Array]:
    """A closed mesh's volume, centroid, and inertia per unit mass, by signed tetrahedra."""
    apex = vertices.mean(axis=0)
    corners = (vertices - apex)[triangles]
    volumes, sums = np.linalg.det(corners) / 6, corners.sum(axis=1)
    volume = float(volumes.sum())
    centroid = volumes @ sums / (4 * volume)
    moments = np.einsum("t,tki,tkj->ij", volumes, corners, corners) + (sums.T * volumes) @ sums
    spread = moments / (20 * volume) - np.outer(centroid, centroid)
    return volume, apex + centroid, np.trace(spread) * np.eye(3) - spread


def _lump(mechanism: Mechanism, body: str, given: Mass) -> Lump:
    if not given.needs_solid:
        return Lump(
            body,
            given.mass or 0,
            given.centre or ORIGIN,
            np.zeros((3, 3)) if given.inertia is None else given.inertia,
        )

    from sim3d.solids.assembly import parts_of
    from sim3d.solids.meshes import watertight_mesh
    from sim3d.solids.meshing import meshed_part, posed

    solid = posed(meshed_part(parts_of(mechanism)[body]), mechanism.frames.get(body, np.eye(4)))
    volume, centre, gyration = shape_of(*watertight_mesh(solid))
    metre = METRES[mechanism.units]
    mass = given.mass or given.density * volume * metre**3
    inertia = mass * gyration * metre**2 if given.inertia is None else given.inertia
    return Lump(body, mass, given.centre or as_vector(centre), inertia)


def lumps_of(mechanism: Mechanism) -> list[Lump]:
    """Each moving body's own mass, and then what the bodies carry."""
    loading = mechanism.loading
    masses = [(body, loading.masses.get(body, Mass())) for body in mechanism.bodies]
    masses += [(load.body, load.mass) for load in loading.loads if isinstance(load, Payload)]
    return [_lump(mechanism, body, mass) for body, mass in masses if body != GROUND]

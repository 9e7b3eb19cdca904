"""Each body's mass as MuJoCo takes it: one lump, which is never nothing."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial.transform import Rotation

from sim3d.dynamics.masses import Lump, lumps_of
from sim3d.dynamics.start import lumps_in_motion
from sim3d.errors import listed
from sim3d.formats.export.mjcf.document import Document, child
from sim3d.model.arrays import as_vector

_LEAST_MASS = 1e-5
"""For a body that has none, as a share of the lightest that has."""
_GRAM = 1e-3
"""For each, if none has."""
_LEAST_GYRATION = 1e-4
"""A radius, in sizes of the model."""
_LEAST_NUMBER = 1e-14
"""MuJoCo refuses a mass or an inertia under a tenth of this."""
_ROUNDING = 1e-9


def _together(lumps: Sequence[Lump], metre: float) -> Lump:
    masses, centres = np.array([x.mass for x in lumps]), np.array([x.centre for x in lumps])
    centre = np.average(centres, axis=0, weights=masses) if masses.any() else centres[0]
    arms = metre * (centres - centre)
    spread = (arms.T * masses) @ arms
    inertia = sum(each.inertia for each in lumps) + np.trace(spread) * np.eye(3) - spread
    return Lump(lumps[0].body, float(masses.sum()), as_vector(centre), inertia)


def body_masses(document: Document) -> dict[str, Lump]:
    """Each moving body with all that it carries. Notes those that MuJoCo would refuse."""
    mechanism = document.mechanism
    lumps = lumps_in_motion(mechanism) if mechanism.dynamics else lumps_of(mechanism)
    whole = [
        _together([each for each in lumps if each.body == body], document.metre)
        for body in list(mechanism.bodies)[1:]
    ]
    least = min((_LEAST_MASS * each.mass for each in whole if each.mass), default=_GRAM)
    size, masses, massless, unreal = mechanism.size * document.metre, {}, [], []
    for body, mass, centre, inertia in whole:
        gyration = _LEAST_GYRATION * size
        if not mass:
            massless.append(body)
            places = [mechanism.points[point] for point in mechanism.bodies[body]] or [centre]
            mass, centre = least, as_vector(np.mean(places, axis=0))
            gyration = size / 4
        moments, axes = np.linalg.eigh(inertia)
        moments = np.maximum(moments, max(mass * gyration**2, _LEAST_NUMBER))
        lack = moments[2] - moments[0] - moments[1]
        if lack > _ROUNDING * moments[2] and mechanism.planar:
            moments[:] = max(inertia[2, 2], moments[0])  # No other moment acts in the plane.
        else:
            unreal += [body] * bool(lack > _ROUNDING * moments[2])
            moments[:2] += max(lack + _ROUNDING * moments[2], 0) / 2
        masses[body] = Lump(body, max(mass, _LEAST_NUMBER), centre, (axes * moments) @ axes.T)
    if massless:
        document.notes.append(
            f"A moving body needs mass, so {listed(massless)} got {least:.2g} kg."
        )
    if unreal:
        document.notes.append(
            f"No principal inertia may exceed the other two together, so those of {listed(unreal)} "
            "were raised."
        )
    return masses


def add_inertial(document: Document, body: Element, lump: Lump, share: float) -> None:
    moments, axes = np.linalg.eigh(share * lump.inertia)
    child(
        body,
        "inertial",
        pos=document.local(body, lump.centre),
        mass=share * lump.mass,
        quat=Rotation.from_matrix(axes * np.linalg.det(axes)).as_quat()[[3, 0, 1, 2]],
        diaginertia=moments,
    )

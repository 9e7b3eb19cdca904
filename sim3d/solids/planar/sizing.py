"""How stout a planar machine's links are."""

import math
from dataclasses import replace

import numpy as np

from sim3d.solids.planar.engines import throw_of
from sim3d.solids.planar.plan import carried, flat
from sim3d.solids.planar.structure import Structure
from sim3d.solids.stock import Stock, stocks_for

_OF_SWEEP, _OF_THROW = 0.034, 0.3
"""The radius of a link's end, as a share of the machine's sweep or of an engine's throw."""
_OF_PITCH, _OF_PITCH_IF_LONG, _OF_PITCH_IF_FINE = 0.36, 0.5, 0.24
"""The most that it may be of the least spacing of pins: usually, where the links would otherwise be
far too thin for their length, and where cylinders or a rack set the scale."""
_IN_A_ROW = 0.42
"""Stations hide each other, so their links are slimmer by this."""
_ENGINE_THICKNESS = 1.1
"""In radii of a link's end."""
_SLIMMER = (1, 0.75, 0.55, 0.4)
"""Tried in turn, since thinner links pass closer to each other's pins."""


def usual_radius(structure: Structure) -> float:
    mechanism, motion = structure.mechanism, structure.motion
    pinned: dict[str, set[str]] = {body: set() for body in mechanism.bodies}
    for joint in (j for name, j in mechanism.joints.items() if name not in structure.drawings):
        for body in joint.bodies[1:] if joint.travels else joint.bodies:
            pinned[body].add(joint.at)
    paths = [
        carried(motion, body, [flat(mechanism, p) for p in (*pinned[body], *points)]).ravel()
        for body, points in mechanism.bodies.items()
    ]
    places = np.concatenate(paths)
    sweep = float(np.hypot(np.ptp(places.real), np.ptp(places.imag))) or mechanism.size
    throws = [throw_of(motion, each) for each in structure.pistons.values() if each.rod]
    usual = _OF_THROW * min(throws) if throws else _OF_SWEEP * sweep
    if suited := [each.stoutest for each in structure.drawings.values()]:
        usual = min(*suited, usual if throws else math.inf)
    pitch = math.inf
    for points in filter(None, pinned.values()):
        at = np.array([mechanism.points[point] for point in points])
        apart = np.linalg.norm(at[:, None] - at, axis=2)
        across = np.linalg.norm(at[:, None, :2] - at[:, :2], axis=2)
        # Pins in planes far apart may lie close together, seen from the front.
        near = across[(across > 1e-9 * sweep) & (apart < across + usual)]
        pitch = min(pitch, near.min(initial=math.inf))
    if structure.cylinders or structure.sleeves:
        return min(usual, _OF_PITCH_IF_FINE * pitch)
    return min(usual, max(_OF_PITCH * pitch, min(_OF_PITCH_IF_LONG * pitch, usual / 2)))


def stocks_of(
    structure: Structure, radius: float, stations: int, clearance: float | None
) -> list[Stock]:
    """The sizes to try, stoutest first."""
    sizes, is_engine = structure.mechanism.sizes, any(p.rod for p in structure.pistons.values())
    radius *= _IN_A_ROW if stations > 1 and not is_engine else 1
    stocks = stocks_for(radius, _SLIMMER[: 1 if sizes.width else None], sizes, clearance)
    if is_engine and not sizes.thickness:
        return [replace(stock, thickness=_ENGINE_THICKNESS * stock.radius) for stock in stocks]
    return stocks

"""Bodies that are plates or discs: platforms, and those styled so."""

from collections.abc import Iterator, Sequence

import numpy as np

from sim3d.model.arrays import TURN, Array, Complex, Z
from sim3d.model.outlines import around_circles, facets
from sim3d.model.parts import Piece
from sim3d.model.transforms import basis, pose
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import cylinder, extruded, turned
from sim3d.solids.spatial.bulk import Prism
from sim3d.solids.spatial.forms import Seat, tube
from sim3d.solids.spatial.items import SEGMENTS, Item, Port, Survey, length, rod_spheres, spheres_at
from sim3d.solids.spatial.roles import normal_of, parallel

_HALF_THICKNESS, _MARGIN, _BROAD_MARGIN, _POST = 0.55, 0.74, 1.8, 0.52
_STOUT, _MARK = 0.78, 0.7
"""Half the thickness of a plate on standing studs, and the radius of a tracer's mark."""
_SET_BACK = 2.4
"""How far a plate stays from a knuckle, whose neighbour must turn past it."""
_ROUND = 0.02
"""How much the distances of points from their middle may differ, for a plate to be a disc."""
_TOOL = ((0, 0), (1.5, 0), (1.5, 0.45), (0.9, 0.55), (0.7, 0.75), (0, 1))
"""A tool's profile: radii, and shares of the way from the plate to its tip."""


def _tool(body: str, name: str, foot: Array, tip: Array) -> Item:
    reach = length(tip - foot)
    solid = turned(tip - foot, [(r, share * reach) for r, share in _TOOL], foot, SEGMENTS)
    spheres = rod_spheres(foot + (tip - foot) / 4, (foot + tip) / 2, 1.3)
    return Item(body, spheres, [Piece(name, solid, BRIGHT, integral=True)].copy)


def _normal(ports: Sequence[Port], places: Array) -> Array:
    """Of the plane through the ports, or if they are in line, a hinge's axis."""
    offsets = places - places.mean(axis=0)
    if len(places) > 2 and np.linalg.svd(offsets)[1][1] > 1:
        return normal_of(places)
    axes = [port.axis for port in ports if port.axis is not None]
    return axes[0] if axes else basis(offsets[0] if offsets[0].any() else Z)[:, 0]


def _slab(survey: Survey, body: str, seats: Sequence[Seat], round_: bool | None) -> Iterator[Item]:
    joints = [seat.port for seat in seats if seat.name in survey.mechanism.joints]
    ports = joints if len(joints) > 2 else [seat.port for seat in seats]
    places = np.array([port.at for port in ports])
    middle, normal = places.mean(axis=0), _normal(ports, places)
    X_WP = pose(basis(normal), middle)
    plan: Complex = (np.array([s.port.at for s in seats]) - middle) @ X_WP[:3, :2] @ (1, 1j)
    for k, (name, port) in enumerate(seats):
        if not port.solid and plan[k] and name in survey.mechanism.joints:
            plan[k] *= max(1 - _SET_BACK / abs(plan[k]), 0)
    # Studs that stand square to the plate leave room for a broad rim.
    standing = all(port.ways and parallel(port.ways[0], normal) for port in ports)
    margin = _BROAD_MARGIN if standing else _MARGIN
    radii = np.linalg.norm(places - middle, axis=1)
    if round_ is None:
        round_ = standing and len(ports) > 3 and np.ptp(radii) < _ROUND * radii.max()
    centres = [0j] if round_ else plan.tolist()
    margins = [margin + round_ * np.abs(plan).max()] * len(centres)
    half = _STOUT if standing else _HALF_THICKNESS
    span = (-half, half)
    solid = extruded(
        around_circles(centres, margins, 96 if round_ else SEGMENTS), span, survey.stock.chamfer
    )
    sides = 24 if round_ else 12
    bound = facets(
        around_circles(centres, np.divide(margins, np.cos(TURN / 2 / sides)).tolist(), sides)
    )
    yield Item.bulky(body, [Prism(X_WP, bound, span)], [Piece("link", solid.placed(X_WP))].copy)
    for (name, port), place in zip(seats, plan, strict=True):
        foot = middle + X_WP[:3, :2] @ (place.real, place.imag)
        if name.startswith("tracer") and length(port.at - foot) > 2:
            yield _tool(body, name, foot, port.at)
        elif name.startswith("tracer"):
            rise = float((port.at - foot) @ normal)
            ends = (min(rise, -half - _MARK / 3), max(rise, half + _MARK / 3))
            mark = Piece(name, cylinder(normal, _MARK, ends, _MARK / 5, foot), BRIGHT, True)
            yield Item(body, spheres_at(port.at, _MARK), [mark].copy)
        elif length(port.at - foot) > _HALF_THICKNESS / 2:
            yield tube(body, Port(foot), port, _POST)


def plate(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    return _slab(survey, body, seats, False)


def disc(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    return _slab(survey, body, seats, True)


def platform(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    """A disc if its joints lie on a circle, unless the model says."""
    style = survey.mechanism.styling.bodies.get(body)
    return _slab(survey, body, seats, None if style is None else style == "disc")

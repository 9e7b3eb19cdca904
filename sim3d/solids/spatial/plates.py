"""Bodies that are plates or discs: platforms, and those styled so."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sim3d.model.arrays import TURN, Array, X
from sim3d.model.outlines import around_circles, facets
from sim3d.model.parts import Piece
from sim3d.model.transforms import basis, pose, unit
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import cylinder, extruded, turned, union
from sim3d.solids.spatial.bulk import Prism
from sim3d.solids.spatial.forms import Seat, tube
from sim3d.solids.spatial.items import (
    SEGMENTS,
    Item,
    Port,
    Survey,
    length,
    rod_spheres,
    spheres_at,
    square_to,
)
from sim3d.solids.spatial.roles import normal_of, parallel

_HALF_THICKNESS, _MARGIN, _BROAD_MARGIN, _POST = 0.55, 0.74, 1.8, 0.52
_STOUT, _MARK = 0.78, 0.7
"""Half the thickness of a plate on standing studs, and the radius of a tracer's mark."""
_HOLED_MARGIN, _LEAST_TOOL = 0.9, 2.0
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


def _plane(survey: Survey, seats: Sequence[Seat]) -> tuple[Array, Array]:
    """Its middle and normal: square to its hinges if they are parallel, else through its joints."""
    joints = [seat.port for seat in seats if seat.name in survey.mechanism.joints]
    places = np.array(
        [port.at for port in (joints if len(joints) > 2 else (s.port for s in seats))]
    )
    middle = places.mean(axis=0)
    knuckles = [(port.at, port.axis) for port in joints if port.axis is not None and not port.solid]
    if knuckles and all(parallel(axis, knuckles[0][1]) for _, axis in knuckles):
        at, axis = knuckles[0]
        offsets = places - at
        if (
            np.abs(offsets @ axis).max() < np.linalg.norm(np.cross(offsets, axis), axis=1).max()
            or len(places) < 3
        ):
            return at if len(knuckles) == 1 else middle + axis * ((at - middle) @ axis), axis
    if len(places) > 2 and np.linalg.svd(places - middle)[1][1] > 1:
        return middle, normal_of(places)
    chord = places[0] - middle
    return middle, square_to(unit(chord) if chord.any() else np.array(X), -survey.mount)


def _fixings(body: str, seat: Seat, foot: Array, normal: Array, half: float) -> Iterator[Item]:
    """From a place in the plate to a seat: a tool, a mark, a post or nothing."""
    name, port = seat
    if name.startswith("tracer") and length(port.at - foot) > _LEAST_TOOL:
        yield _tool(body, name, foot, port.at)
    elif name.startswith("tracer"):
        rise = float((port.at - foot) @ normal)
        ends = (min(rise, -half - _MARK / 3), max(rise, half + _MARK / 3))
        mark = Piece(name, cylinder(normal, _MARK, ends, _MARK / 5, foot), BRIGHT, True)
        yield Item(body, spheres_at(port.at, _MARK), [mark].copy)
    elif length(port.at - foot) > _HALF_THICKNESS / 2:
        yield tube(body, Port(foot), port, _POST)


def _slab(survey: Survey, body: str, seats: Sequence[Seat], round_: bool | None) -> Iterator[Item]:
    middle, normal = _plane(survey, seats)
    X_WP, joints = pose(basis(normal), middle), survey.mechanism.joints
    plan = (np.array([s.port.at for s in seats]) - middle) @ X_WP[:3, :2] @ (1, 1j)
    holes = {}
    for k, (name, port) in enumerate(seats):
        level = abs((port.at - middle) @ normal) < _HALF_THICKNESS / 2
        if port.solid or name not in joints:
            continue
        if level and port.axis is not None and parallel(port.axis, normal):
            holes[name] = cylinder(normal, port.root, (-2 * _STOUT, 2 * _STOUT), 0, port.at)
        elif plan[k]:
            plan[k] *= max(1 - _SET_BACK / abs(plan[k]), 0)
    # Studs that stand square to the plate leave room for a broad rim.
    ports = [port for name, port in seats if name in joints]
    standing = all(port.solid and port.ways and parallel(port.ways[0], normal) for port in ports)
    margin = _BROAD_MARGIN if standing else _HOLED_MARGIN if holes else _MARGIN
    if round_ is None:
        radii = [length(port.at - middle) for port in ports]
        round_ = standing and len(ports) > 3 and bool(np.ptp(radii) < _ROUND * max(radii))
    centres = [0j] if round_ else plan.tolist()
    margins = [margin + round_ * np.abs(plan).max()] * len(centres)
    half = _STOUT if standing else _HALF_THICKNESS
    span, (facets_round, sides) = (-half, half), (96, 24) if round_ else (SEGMENTS, 12)
    outline = around_circles(centres, margins, facets_round)
    solid = extruded(outline, span, survey.stock.chamfer).placed(X_WP) - union(holes.values())
    bound = around_circles(centres, np.divide(margins, np.cos(TURN / 2 / sides)).tolist(), sides)
    slab = Item.bulky(body, [Prism(X_WP, facets(bound), span)], [Piece("link", solid)].copy)
    yield replace(slab, passes=frozenset(holes))
    for seat, place in zip(seats, plan, strict=True):
        foot = middle + X_WP[:3, :2] @ (place.real, place.imag)
        yield from _fixings(body, seat, foot, normal, half)


def plate(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    return _slab(survey, body, seats, False)


def disc(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    return _slab(survey, body, seats, True)


def platform(survey: Survey, body: str, seats: Sequence[Seat]) -> Iterator[Item]:
    """A disc if its joints lie on a circle, unless the model says."""
    style = survey.mechanism.styling.bodies.get(body)
    return _slab(survey, body, seats, None if style is None else style == "disc")

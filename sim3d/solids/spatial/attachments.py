"""What a body carries besides its joints: shapes, wheels, tracers and the ends of springs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sim3d.model.arrays import Array, Z, as_vector
from sim3d.model.loads import Spring
from sim3d.model.mechanism import GROUND
from sim3d.model.outlines import around_circles, facets
from sim3d.model.parts import Look, Piece, Strut
from sim3d.model.styling import Shape
from sim3d.model.transforms import moved, unit
from sim3d.solids.elements.shapes import corners_of, frame_of, shape_pieces
from sim3d.solids.elements.wheel import DISH, HUB, RIM_INSIDE
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import FEW_SEGMENTS, ball, cylinder, turned
from sim3d.solids.spatial.bulk import Bulk, Prism, Ring
from sim3d.solids.spatial.items import TINY, Fitting, Item, Port, Survey, length, spheres_at
from sim3d.solids.spatial.legs import springs_on
from sim3d.solids.spatial.wheels import Mounted

_APART = 2.0
"""A point nearer than this to a joint needs no mark of its own."""
_TIP = 2.0
_BRAKE, _BRAKE_SPAN, _BRAKE_LOOK = 0.46, (0.06, 0.16), Look("#7d8590")
"""A brake disc's radius and place, in its wheel's radii and widths."""
_IMPLIED_WHEELS = ((1, 0), (0.8, 0.05), (0.6, 0.15), (0.5, 0.4))
"""Shares of the usual width, and how far outboard it is moved in those widths."""
_STRUT_OF_LENGTH, _STRUT_RADII = 0.1, (0.8, 2.4)


def _scaled(survey: Survey, shape: Shape) -> Shape:
    w = survey.scale
    return replace(
        shape,
        at=as_vector(survey.place(shape.at)),
        radius=shape.radius / w,
        width=shape.width / w,
        wall=shape.wall / w,
        size=as_vector(np.divide(shape.size, w)),
        corners=tuple(as_vector(survey.place(corner)) for corner in shape.corners),
    )


def _road_wheel(shape: Shape, *, braked: bool, cost: float) -> Item:
    at, axis, r, w = np.array(shape.at), np.array(shape.axis), shape.radius, shape.width
    bulk = [
        Ring(at, axis, (RIM_INSIDE * r, r), (-w / 2, w / 2)),
        Ring(at, axis, (0, RIM_INSIDE * r), (DISH[0] * w, w / 2)),
        Ring(at, axis, (0, HUB * r), (-HUB * r, w / 2)),
    ]
    brake = []
    if braked:
        span = (_BRAKE_SPAN[0] * w, _BRAKE_SPAN[1] * w)
        bulk.append(Ring(at, axis, (0, _BRAKE * r), span))
        brake = [Piece("brake", cylinder(axis, _BRAKE * r, span, w / 100, at), _BRAKE_LOOK)]
    port = Port(at - 0.8 * HUB * r * axis, None, (-axis,), solid=True, breadth=0.9 * HUB * r)
    return Item.bulky(shape.body, bulk, lambda: [*shape_pieces(shape), *brake], (port,), None, cost)


def _wheel_fittings(survey: Survey, given: Shape) -> Iterator[Fitting]:
    """Its dish is outboard. One that is only implied may be narrower, to clear the links."""
    shape, body = _scaled(survey, given), given.body
    joints = [survey.points[joint.at] for joint in survey.roles.joints[body]]
    if joints and (np.mean(joints, axis=0) - shape.at) @ shape.axis > TINY:
        shape = replace(shape, axis=as_vector(-np.array(shape.axis)))
    implied = given not in survey.mechanism.styling.shapes
    for rank, (share, shift) in enumerate(_IMPLIED_WHEELS if implied else _IMPLIED_WHEELS[:1]):
        at = as_vector(shape.at + shift * shape.width * np.array(shape.axis))
        wheel = replace(shape, at=at, width=share * shape.width)
        if survey.roles.forms.get(body) == "upright":
            yield (_road_wheel(wheel, braked=True, cost=rank),)
        yield (_road_wheel(wheel, braked=False, cost=rank + 0.5),)


def _bulk(shape: Shape) -> Bulk:
    span = (-shape.width / 2, shape.width / 2)
    if shape.corners:
        corners = corners_of(shape).tolist()
        outline = around_circles(corners, [0] * len(corners), 8)
        return Prism(frame_of(shape), facets(outline), span)
    if any(shape.size):
        x, y, z = np.divide(shape.size, 2)
        corners = [complex(x, y), complex(-x, y), complex(-x, -y), complex(x, -y)]
        return Prism(frame_of(shape), np.array(corners), (-z, z))
    return Ring(np.array(shape.at), np.array(shape.axis), (0, shape.radius), span)


def _shape(shape: Shape) -> Item:
    """A bar joins it in its middle, or at a corner of an outline, whose middle may be empty."""
    at = np.array(shape.at)
    if shape.corners:
        corners, (x, y, z) = corners_of(shape), frame_of(shape)[:3, :3].T
        at = at + x * corners[0].real + y * corners[0].imag
        at = at + z * (shape.width / 2 - shape.wall / 2) * bool(shape.wall)
    ports = (Port(at, solid=True),)
    if shape.radius and not shape.width:
        return Item(shape.body, spheres_at(at, shape.radius), lambda: shape_pieces(shape), ports)
    return Item.bulky(shape.body, [_bulk(shape)], lambda: shape_pieces(shape), ports)


def _tracer(survey: Survey, point: str) -> Item:
    """A bright point on the end of a bar. A plate draws its own marks."""
    body, at, radius = survey.mechanism.carriers[point], survey.points[point], survey.bar
    if survey.roles.forms.get(body) in ("platform", "plate", "disc"):
        return Item(body, np.empty((0, 4)), list, (Port(at, solid=True),))
    places = [survey.points[joint.at] for joint in survey.roles.joints[body]] or [at - Z]
    back = min(places, key=lambda place: round(length(place - at), 6)) - at
    reach = min(_TIP, length(back) / 3)
    foot = at + reach * unit(back)
    cone = turned(back, [(0, 0), (radius, reach), (0, reach)], at, FEW_SEGMENTS)
    tip = Piece(f"tracer {point}", cone + ball(1.04 * radius, foot, FEW_SEGMENTS), BRIGHT, True)
    spheres = spheres_at(np.array([at, foot]), 1.1 * radius)
    return Item(body, spheres, [tip].copy, (Port(foot, solid=True),))


def free_springs(survey: Survey) -> list[Spring]:
    """Those between two points, but for any that wrap a cylinder."""
    mechanism = survey.mechanism
    wrapping = [s for leg in survey.roles.sliding.values() for s in springs_on(mechanism, leg)]
    springs = (load for load in mechanism.loading.loads if isinstance(load, Spring))
    return [s for s in springs if not isinstance(s.ends, str) and s not in wrapping]


def free_struts(survey: Survey) -> Iterator[Strut]:
    """A spring and a damper between the same points are one strut."""
    springs, carriers = free_springs(survey), survey.mechanism.carriers
    for a, b in dict.fromkeys(tuple(sorted(spring.ends)) for spring in springs):
        alike = [spring for spring in springs if {*spring.ends} == {a, b}]
        ends = survey.points[a], survey.points[b]
        far = moved(survey.relative(carriers[a], carriers[b]), ends[1][None])[:, 0]
        shortest = np.linalg.norm(far - ends[0], axis=1).min()
        yield Strut(
            (carriers[a], carriers[b]),
            (as_vector(ends[0]), as_vector(ends[1])),
            float(np.clip(_STRUT_OF_LENGTH * shortest, *_STRUT_RADII)),
            any(spring.stiffness for spring in alike),
            any(spring.damping for spring in alike),
        )


def _anchor(body: str, at: Array, radius: float) -> Item:
    lug = [Piece("link", ball(radius, at, FEW_SEGMENTS))]
    return Item(body, spheres_at(at, radius), lug.copy, (Port(at, solid=True),))


def attachments(survey: Survey, gears: Sequence[Mounted]) -> Iterator[tuple[str, list[Fitting]]]:
    """The name of each, and the ways to make it."""
    mechanism, roles = survey.mechanism, survey.roles
    covers: dict[str, list[Bulk]] = {body: [] for body in mechanism.bodies}
    for gear in gears:
        covers[gear.body] += gear.bulk
    for body, wheel in roles.wheels.items():
        yield f"wheel {body}", list(_wheel_fittings(survey, wheel))
        covers[body].append(_bulk(_scaled(survey, replace(wheel, width=2 * wheel.width))))
    for number, given in enumerate(mechanism.styling.shapes):
        if roles.wheels.get(given.body) is not given:
            item = _shape(_scaled(survey, given))
            yield f"shape {number}", [(item,)]
            covers[item.body] += item.bulk
    anchors = {point for spring in free_springs(survey) for point in spring.ends}
    joints = np.array([survey.points[joint.at] for joint in mechanism.joints.values()])
    for point, body in mechanism.carriers.items():
        at = survey.points[point]
        if body in roles.taken or np.linalg.norm(joints - at, axis=1).min() <= _APART:
            continue
        if point in anchors:
            yield f"anchor {point}", [(_anchor(body, at, 1.3 * survey.bar),)]
        elif body != GROUND and all(bulk.distance(at) > _APART / 2 for bulk in covers[body]):
            yield f"tracer {point}", [(_tracer(survey, point),)]

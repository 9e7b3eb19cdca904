"""Which dimensions a drawing of a mechanism shows."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice

import numpy as np

from sim3d.errors import Sim3dError
from sim3d.model.arrays import Array, X, Y, Z, as_vector
from sim3d.model.dimensions import Angle, Dimension, Length
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.papers import paper_of
from sim3d.model.transforms import unit

MOST_DIMENSIONS = 40
_MOST_POINTS = 12
"""Of one body's points, so many are looked at."""
_SAME = 1e-7
"""Values agree to this share."""
_NUDGE = 1e-4
_ARC = 0.55
"""The radius of an angle's arc, as a share of its shorter arm."""

Measures = dict[tuple[object, ...], tuple[float, Dimension]]


def _angle(body: str, vertex: Array, first: Array, second: Array) -> Angle | None:
    a, b = float(np.linalg.norm(first)), float(np.linalg.norm(second))
    if not (a and b):
        return None
    arms = as_vector(first / a), as_vector(second / b)
    return Angle("", body, as_vector(vertex), arms, _ARC * min(a, b))


def _between(mechanism: Mechanism, body: str, ends: tuple[str, str]) -> Length:
    """In a flat machine, a length between two of its planes is measured as the front shows it."""
    x, y, z = np.subtract(mechanism.points[ends[1]], mechanism.points[ends[0]])
    across = mechanism.planar and z and np.hypot(x, y) > _SAME * abs(z)
    return Length("", body, ends, as_vector(unit((x, y, 0))) if across else None)


def _lengths(mechanism: Mechanism) -> Measures:
    """Between the points of each body; then, on the ground, along the axes and up to a guide."""
    ground = mechanism.bodies[GROUND][:_MOST_POINTS]
    guided = [j.at for j in mechanism.joints.values() if j.travels and j.bodies[0] == GROUND]
    lengths = [
        _between(mechanism, body, ends)
        for body, points in mechanism.bodies.items()
        for ends in combinations(points[:_MOST_POINTS], 2)
    ]
    pairs = list(combinations(dict.fromkeys([*ground, *guided[:_MOST_POINTS]]), 2))
    found: dict[tuple[object, ...], Length] = {(x.body, x.ends): x for x in lengths}
    for axis in (X, Y, Z):
        found |= {(ends, axis): Length("", GROUND, ends, axis) for ends in pairs}
    places = mechanism.points
    return {key: (x.measured(*(places[end] for end in x.ends)), x) for key, x in found.items()}


def _angles(mechanism: Mechanism) -> Measures:
    """At the corners of each body, between the axes of its joints, and of the ground's to x."""
    places = {name: np.array(place) for name, place in mechanism.points.items()}
    found: dict[tuple[object, ...], Angle | None] = {}
    for body, listed in mechanism.bodies.items():
        points = listed[:_MOST_POINTS]
        for at in points[: _MOST_POINTS // 2]:
            arms = {point: places[point] - places[at] for point in points if point != at}
            for a, b in combinations(islice(arms, _MOST_POINTS // 2), 2):
                found[body, at, a, b] = _angle(body, places[at], arms[a], arms[b])
            for a, arm in arms.items() if body == GROUND else ():
                level = np.linalg.norm(arm) * np.array(X)
                found[body, at, a] = _angle(body, places[at], level, arm)
        joints = [joint for joint in mechanism.joints.values() if body in joint.bodies]
        for first, second in combinations(joints[: _MOST_POINTS // 2], 2):
            u, v = np.array(first.slide or first.axis), np.array(second.slide or second.axis)
            if np.linalg.norm(np.cross(u, v)) > _SAME:
                # The vertex is where the second axis comes nearest to the first.
                apart = places[first.at] - places[second.at]
                shift = np.linalg.lstsq(np.column_stack([v, -u]), apart, rcond=None)[0][0]
                vertex, reach = places[second.at] + shift * v, 0.6 * mechanism.size
                for sign in (1, -1):
                    angle = _angle(body, vertex, sign * reach * u, reach * v)
                    found[body, (first.name, second.name, sign)] = angle
    return {key: (angle.degrees, angle) for key, angle in found.items() if angle}


def _agree(measure: float, value: float) -> bool:
    return abs(measure - abs(value)) < _SAME * abs(value)


def _named(mechanism: Mechanism) -> Iterator[Dimension]:
    """A measure is a parameter's if it has its value, and still has when that is changed."""
    kinds = {kind: kind(mechanism) for kind in (_lengths, _angles)}
    taken: set[tuple[object, ...]] = set()
    for name, value in mechanism.parameters.items():
        for kind, measures in kinds.items():
            like = [key for key, (x, _) in measures.items() if _agree(x, value)]
            for nudged in (value * (1 + _NUDGE), value * (1 - _NUDGE)) if {*like} - taken else ():
                try:
                    after = kind(mechanism.with_parameters(**{name: nudged}))
                except Sim3dError:
                    continue
                follow = (k for k in like if k in after and _agree(after[k][0], nudged))
                if key := next((k for k in follow if k not in taken), None):
                    taken.add(key)
                    yield replace(measures[key][1], name=name)
                break


def _of_links(mechanism: Mechanism, named: list[Dimension]) -> Iterator[Length]:
    """The length between the first two joints of each other link. Like links have it once."""
    places, jointed = mechanism.points, {joint.at for joint in mechanism.joints.values()}
    shown = [x.measured(*(places[p] for p in x.ends)) for x in named if isinstance(x, Length)]
    for body, points in mechanism.bodies.items():
        ends = sorted(points, key=lambda point: point not in jointed)[:2]
        is_named = any(x.body == body and isinstance(x, Length) for x in named)
        if len(ends) == 2 and not is_named and (body != GROUND or not named):
            length = _between(mechanism, body, (ends[0], ends[1]))
            value = length.measured(*(places[end] for end in ends))
            if value > _SAME * mechanism.size and not any(_agree(x, value) for x in shown):
                shown.append(value)
                yield length


def dimensions_of(mechanism: Mechanism) -> list[Dimension]:
    """A paper's own; or the lengths and angles that are parameters, then those of other links."""
    if paper := paper_of(mechanism):
        return list(paper.dimensions(mechanism))
    named = list(islice(_named(mechanism), MOST_DIMENSIONS))
    return [*named, *_of_links(mechanism, named)][:MOST_DIMENSIONS]

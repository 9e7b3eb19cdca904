"""The points whose paths are drawn when none is asked for."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from sim3d.model.arrays import Vector
from sim3d.model.loads import Payload, Push, Spring
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.rendering.options import RenderOptions

MOST_TRACERS = 6
_SAME_PLACE = 1e-6
"""As a share of the machine's size."""


def _plotted_axes(mechanism: Mechanism, point: str) -> int:
    """How many of a point's coordinates the model's outputs or drives name."""
    named = [*mechanism.outputs, *(drive.title for drive in mechanism.drives)]
    return sum(f"{point}.{axis}" in named for axis in "xyz")


def _goes_round_or_straight(mechanism: Mechanism, body: str) -> bool:
    """Whether one hinge or slide on the frame settles its path."""
    return any(
        {*joint.bodies} == {GROUND, body} and joint.type in ("revolute", "prismatic")
        for joint in mechanism.joints.values()
    )


def _places_in_use(mechanism: Mechanism, body: str) -> Iterator[Vector]:
    """Where a body has a joint, a bend, a shape or a load."""
    points = mechanism.points
    for joint in mechanism.joints.values():
        if body in joint.bodies:
            yield points[joint.at]
    if mechanism.styling.bodies.get(body) == "beam":
        yield from (points[point] for point in mechanism.bodies[body][1:-1])
    for shape in mechanism.styling.shapes:
        if shape.body == body:
            yield from (shape.at, *shape.corners)
    for load in mechanism.loading.loads:
        if isinstance(load, Spring) and not isinstance(load.ends, str):
            yield from (points[end] for end in load.ends)
        elif isinstance(load, Push) and load.body == body and load.at:
            yield load.at
        elif isinstance(load, Payload) and load.body == body and load.mass.centre:
            yield load.mass.centre


def _is_spare(mechanism: Mechanism, point: str) -> bool:
    """Whether a point serves nothing else, and so is there to be watched."""
    body, place = mechanism.carriers[point], mechanism.points[point]
    gaps = [math.dist(place, other) for other in _places_in_use(mechanism, body)]
    for joint in mechanism.joints.values():
        if joint.slide and joint.type == "slot" and joint.bodies[0] == body:
            aside = np.cross(np.subtract(place, mechanism.points[joint.at]), joint.slide)
            gaps.append(math.hypot(*aside))
    return min(gaps, default=math.inf) > _SAME_PLACE * mechanism.size


def _foremost(mechanism: Mechanism, points: list[str]) -> list[str]:
    """Without the copies that stand behind others, and so would draw the same path again."""
    rows: dict[str, list[str]] = {}
    for point in points:
        body = mechanism.carriers[point]
        rows.setdefault(mechanism.originals.get(body, body), []).append(point)
    depth = {point: round(mechanism.points[point][2] / mechanism.size, 6) for point in points}
    fronts = {
        mechanism.carriers[p]
        for row in rows.values()
        for p in row
        if depth[p] == max(map(depth.__getitem__, row))
    }
    return [point for point in points if mechanism.carriers[point] in fronts]


def tracers(mechanism: Mechanism, hidden: Collection[str] = ()) -> tuple[str, ...]:
    """The points whose paths say what the machine is for."""
    carriers = mechanism.carriers
    curving = [
        point
        for point, body in carriers.items()
        if body != GROUND and not _goes_round_or_straight(mechanism, body)
    ]
    jointed = {joint.at for joint in mechanism.joints.values()}
    free = [point for point in curving if point not in jointed]
    paths = [point for point in curving if _plotted_axes(mechanism, point) > 1]
    watched = [point for point in free if _plotted_axes(mechanism, point)]
    if not watched:
        used = {name for column in mechanism.columns.values() for name in column.expression.names}
        gauges = {name.rpartition(".")[0] for name in used}
        watched = [point for point in free if point not in gauges and _is_spare(mechanism, point)]
    shown = [p for p in curving if p in paths + watched and carriers[p] not in hidden]
    return tuple(_foremost(mechanism, shown)[:MOST_TRACERS])


def traced(mechanism: Mechanism, options: RenderOptions) -> tuple[str, ...]:
    """The points that `trace` names, or else the tracers."""
    return options.trace or (tracers(mechanism, options.hide) if options.traces else ())

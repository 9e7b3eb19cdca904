"""How far a drive swings when it cannot run on, and what to tell someone who expected a turn."""

import numpy as np

from sim3d.errors import listed
from sim3d.kinematics.branch import Branch, Limit
from sim3d.kinematics.roots import bisect
from sim3d.kinematics.solver import find_branch
from sim3d.model.arrays import TURN, Array, Coordinate
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.memo import remembered

_RUNS_AWAY, _IN_SIGHT = 5.0, 0.75
"""In sizes of the model. Short of a limit that takes a point beyond the first, a swing turns back
where it has gone as far as the second."""
_PROBES = 200


def _strays(mechanism: Mechanism, branch: Branch, values: Array) -> dict[str, Array]:
    """How far each point is from its written place, in sizes of the model."""
    bodies, points = branch.solve(Coordinate.steady(values, 0)).bodies, mechanism.points
    return {
        name: np.linalg.norm(bodies[body].point(points[name]).p - points[name], axis=1)
        / mechanism.size
        for name, body in mechanism.carriers.items()
    }


def _runaways(mechanism: Mechanism, branch: Branch, limit: Limit) -> list[str]:
    strays = _strays(mechanism, branch, np.array([limit.value]))
    return [point for point, (far,) in strays.items() if far > _RUNS_AWAY]


def _turning_point(mechanism: Mechanism, branch: Branch, limit: Limit) -> float:
    if not (points := _runaways(mechanism, branch, limit)):
        return limit.value

    def excess(values: Array) -> Array:
        strays = _strays(mechanism, branch, values)
        return np.asarray(np.max([strays[point] for point in points], axis=0) - _IN_SIGHT)

    values = np.linspace(0, limit.value, _PROBES)
    out = int(np.argmax(excess(values) > 0))
    return bisect(lambda value: excess(np.array([value]))[0], values[out - 1], values[out])


def default_span(mechanism: Mechanism) -> tuple[float, float] | None:
    """From one dead point to the other, but short of poses that run away. None if it runs on."""

    def span(twin: Mechanism) -> tuple[float, float]:
        return _turning_point(twin, branch, branch.low), _turning_point(twin, branch, branch.high)

    branch = find_branch(mechanism)[1]
    return remembered(mechanism, default_span, span) if branch.swings else None


def driven_body(mechanism: Mechanism) -> str:
    joint = mechanism.joints[mechanism.lead.joint]
    return next(body for body in reversed(joint.bodies) if body != GROUND)


def what_sticks(mechanism: Mechanism, limit: Limit) -> str:
    pair = len(limit.bodies) == 2 and mechanism.planar
    stalls = f"come{'s' * (len(limit.bodies) == 1)} to a dead point"
    return f"{listed(sorted(limit.bodies))} {'line up' if pair else stalls}"


def _part_note(mechanism: Mechanism) -> str | None:
    _, part, whole = find_branch(mechanism)[1].gearing
    if not part:
        return None
    body = driven_body(mechanism)
    repeats = f"repeats only after {whole / TURN:,.10g} turns of {body}" if whole else ""
    return (
        f"{mechanism.name} {repeats or 'does not soon repeat'}, so a cycle here is "
        f"{part * mechanism.drive_scale:.6g} deg of {body}. For another run, give its drive "
        "`from` and `to`."
    )


def swing_note(mechanism: Mechanism) -> str | None:
    """What to say if the drive is written to turn on and on, but swings or is cut short."""
    if not (mechanism.drive_turns and all(drive.is_steady for drive in mechanism.drives)):
        return None
    if not (span := default_span(mechanism)):
        return _part_note(mechanism)
    branch = find_branch(mechanism)[1]
    limits = branch.low, branch.high
    gone = [_runaways(mechanism, branch, limit) for limit in limits]
    causes = [what_sticks(mechanism, end) for end, far in zip(limits, gone, strict=True) if not far]
    if points := sorted({*gone[0], *gone[1]}):
        causes.append(f"further on, {listed(points)} run{'s' * (len(points) == 1)} away")
    low, high = (round(end * mechanism.drive_scale, 7) + 0.0 for end in span)
    return (
        f"{driven_body(mechanism)} cannot turn fully, so it swings from {low:.4g} to {high:.4g} "
        f"deg: {'; '.join(dict.fromkeys(causes))}."
    )

"""What a mechanism is free to do, from the rank of its constraints rather than by counting."""

from collections.abc import Collection, Iterable

import numpy as np

from sim3d.errors import MechanismError, listed
from sim3d.kinematics.constraints import Constraints
from sim3d.model.arrays import Array
from sim3d.model.mechanism import Mechanism

RANK_TOLERANCE = 1e-8
"""A model written to about nine digits or more is taken for the special one that it means."""
_NEARLY_FREE = 1e-3
_INVOLVED = 1e-6


def null_space(matrix: Array) -> Array:
    """Orthonormal rows that the matrix sends to zero."""
    _, singular, Vt = np.linalg.svd(matrix)
    return Vt[np.count_nonzero(singular > RANK_TOLERANCE) :]


def written_jacobian(system: Constraints) -> Array:
    at_rest = np.zeros((1, len(system.mechanism.drives)))
    J: Array = system.jacobian(system.contacts(system.written(), at_rest))[0]
    return J


def moving_bodies(system: Constraints, motions: Array) -> list[str]:
    """The bodies that take part in any of some motions, given as rows of freedoms."""
    speeds = np.abs(system.twists(motions)).max(axis=(0, 2))
    return [
        b for b, speed in zip(system.bodies, speeds, strict=True) if speed > 1e-5 * speeds.max()
    ]


def idle_spins(system: Constraints) -> list[tuple[str, Array]]:
    """One body, with its axis, for each motion that moves no point and no drive."""
    free = null_space(written_jacobian(system))
    if not len(free):
        return []
    V = system.twists(free)
    speeds = [
        np.cross(V[:, index, :3], system.local(point)) + V[:, index, 3:]
        for index, points in enumerate(system.mechanism.bodies.values())
        for point in points
    ]
    speeds.append(free[:, system.body_unknowns :])  # A gear that spins in its mesh is not idle.
    idle = np.einsum("if,fbk->ibk", null_space(np.hstack(speeds).T), V)[..., :3]
    spins = []
    while len(idle) and (rates := np.linalg.norm(idle, axis=2)).max() > _INVOLVED:
        motion, body = np.unravel_index(np.argmax(rates), rates.shape)
        axis = idle[motion, body] / rates[motion, body]
        spins.append((system.bodies[body], axis))
        idle = idle - np.multiply.outer(idle[:, body] @ axis / rates[motion, body], idle[motion])
    return spins


def under_driven(system: Constraints, J: Array) -> MechanismError:
    free, mechanism = null_space(J), system.mechanism
    mobility = len(null_space(J[: system.driven.start]))
    return MechanismError(
        f"{mechanism.name} is under-driven: it has mobility {mobility} and "
        f"{len(mechanism.drives)} drive(s), so {listed(moving_bodies(system, free))} can "
        "still move while the drives stand still. Add a drive, or a joint or link that holds them. "
        "Or let forces move them: add a table [dynamics] with a duration."
    )


def _unique(names: Iterable[str]) -> list[str]:
    return [name for name in dict.fromkeys(names) if name]


def _pinned_slide(mechanism: Mechanism, strained: Collection[str]) -> str | None:
    """Advice for a slide whose two bodies list the same point, and so are hinged there too."""
    for joint in (joint for joint in mechanism.joints.values() if joint.travels):
        first, second = joint.bodies
        for point in mechanism.bodies[first]:
            hinge = mechanism.joints.get(point)
            pinned = hinge and not hinge.travels and point in mechanism.bodies[second]
            if pinned and {first, second} & {*strained}:
                return (
                    f"{first} and {second} both list {point}, which hinges them together, so "
                    f"{joint.name} cannot slide. Under [bodies], take {point} off the guide."
                )
    return None


def locked(system: Constraints) -> MechanismError:
    """Name the joints that carry the load when a drive pushes and nothing gives."""
    J, mechanism = written_jacobian(system), system.mechanism
    stresses = null_space(J.T)
    load = np.abs(stresses.T @ stresses[:, system.driven]).max(axis=1, initial=0)
    if load.max() < _INVOLVED:  # It gives at first order only, as three hinges in line do.
        load = np.abs(stresses).max(axis=0) if len(stresses) else np.ones(len(J))
    strained = [row for row, share in zip(system.rows, load, strict=True) if share > _INVOLVED]
    fighting = [
        d.title for d, x in zip(mechanism.drives, load[system.driven], strict=True) if x > _INVOLVED
    ]
    if len(fighting) > 1 and len(null_space(J[: system.driven.start])):
        return MechanismError(
            f"{mechanism.name} is over-driven: the drives at {listed(fighting)} work against each "
            "other. Remove one of them."
        )
    bodies = _unique(body for row in strained for body in row.equation.bodies)
    advice = "Remove a link or free a joint among them."
    if (
        RANK_TOLERANCE
        < np.linalg.svd(J[: system.driven.start], compute_uv=False).min()
        < _NEARLY_FREE
    ):
        advice = (
            "It very nearly moves: if it relies on special lengths or angles, give them to ten "
            "digits or as expressions."
        )
    advice = _pinned_slide(mechanism, bodies) or advice
    return MechanismError(
        f"{mechanism.name} is locked: the joints {listed(_unique(r.joint for r in strained))} hold "
        f"{listed(bodies)} rigid. {advice}"
    )

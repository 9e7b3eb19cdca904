"""The parts of transmissions' forces that do no work, such as those that push gears apart.

A mesh's equations give the force that turns its wheels. The true one acts along the line of action,
and the difference loads only the bearings.
"""

from collections.abc import Callable

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints.reports import Force
from sim3d.model.motion import Motion
from sim3d.model.transforms import cross


def wrench_about(force: Force, place: Array) -> Array:
    """(n, 6): its moment about a place, then the force."""
    return np.hstack([force.moment + cross(force.place - place, force.force), force.force])


def true_forces(motion: Motion, held: Callable[[str], Force]) -> dict[str, Force]:
    """For each joint whose equations give only the part that works, all of its force."""
    mechanism, found = motion.mechanism, {}
    for name, joint in mechanism.joints.items():
        if joint.transmits:
            first, s = motion.bodies[joint.bodies[0]], motion.laws[name]
            if force := joint.true_force(mechanism, first, s, held(name)):
                found[name] = force
    return found

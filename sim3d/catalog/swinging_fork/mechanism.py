"""The swinging fork as a `Mechanism`."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from sim3d.catalog.papers import by_name
from sim3d.catalog.swinging_fork import kinematics
from sim3d.errors import InputError
from sim3d.model.arrays import ORIGIN, Coordinate, X, Y, Z, as_vector
from sim3d.model.dimensions import Angle, Dimension
from sim3d.model.drives import RPM, Drive
from sim3d.model.figures import Figure
from sim3d.model.joints import Joint, Revolute
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Solution
from sim3d.model.papers import Paper, paper_description
from sim3d.model.parameters import Parameter, settle
from sim3d.model.parts import Part
from sim3d.model.transforms import pose, rotation

NAME = "swinging-fork"
DESCRIPTION = "Swinging fork: a ring on a bent shaft rocks a fork (Tataru)"
_PARAMETERS = [Parameter("alpha", 30, (5, 45), "deg", "bend of the shaft")]


def build(changes: Mapping[str, float]) -> Mechanism:
    values = settle(_PARAMETERS, changes)
    if not 0 < values["alpha"] < 90:
        raise InputError(f"alpha must lie between 0 and 90 deg, not {values['alpha']:g}.")
    alpha = math.radians(values["alpha"])
    journal, pins = kinematics.journal_axis(alpha), kinematics.pin_axis(alpha)
    joints: list[Joint] = [
        Revolute("input", (GROUND, "shaft"), "S", axis=Z),
        Revolute("journal", ("shaft", "ring"), "N", axis=journal),
        Revolute("pins", ("ring", "fork"), "P", axis=pins),
        Revolute("output", (GROUND, "fork"), "F", axis=X),
    ]
    tilted = pose(rotation(X, alpha))
    return Mechanism(
        name=NAME,
        description=DESCRIPTION,
        parameters=values,
        declared=by_name(_PARAMETERS),
        changes=dict(changes),
        source=paper_description(NAME),
        paper=NAME,
        points={
            "O": ORIGIN,
            "S": (0.0, 0.0, 90.0),
            "N": as_vector(30 * np.array(journal)),
            "P": as_vector(54 * np.array(pins)),
            "F": (90.0, 0.0, 0.0),
        },
        bodies={
            GROUND: ("O", "S", "F"),
            "shaft": ("S", "N"),
            "ring": ("N", "P"),
            "fork": ("P", "F"),
        },
        joints=by_name(joints),
        drives=(Drive("input", 60 * RPM),),
        frames={"shaft": np.eye(4), "ring": tilted, "fork": tilted},
        upward=Y,
        viewpoint=(-52, 19),
        outputs=("theta3", "omega3", "alpha3"),
    )


class SwingingFork(Paper):
    build = staticmethod(build)

    def solve(self, mechanism: Mechanism, drive: Coordinate) -> Solution:
        return kinematics.solve(math.radians(mechanism.parameters["alpha"]), drive)

    def parts(self, mechanism: Mechanism, clearance: float | None) -> Mapping[str, Part]:
        from sim3d.catalog.swinging_fork.parts import make

        return make(math.radians(mechanism.parameters["alpha"]), clearance)

    def dimensions(self, mechanism: Mechanism) -> Sequence[Dimension]:
        journal = kinematics.journal_axis(math.radians(mechanism.parameters["alpha"]))
        return [Angle("alpha", "shaft", ORIGIN, (Z, journal), radius=135)]

    def figures(self, mechanism: Mechanism) -> Mapping[str, Figure]:
        from sim3d.catalog.swinging_fork.figures import make

        return make(mechanism)


PAPER = SwingingFork()

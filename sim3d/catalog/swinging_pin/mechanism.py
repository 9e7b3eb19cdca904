"""The swinging pin as a `Mechanism`."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from sim3d.catalog.papers import by_name
from sim3d.catalog.swinging_pin import kinematics
from sim3d.errors import InputError
from sim3d.model.arrays import ORIGIN, Coordinate, X, as_vector
from sim3d.model.dimensions import Angle, Dimension
from sim3d.model.drives import RPM, Drive
from sim3d.model.figures import Figure
from sim3d.model.joints import Joint, Revolute
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Solution
from sim3d.model.papers import Paper, paper_description
from sim3d.model.parameters import Parameter, settle
from sim3d.model.parts import Part
from sim3d.model.transforms import pose, unit

NAME = "swinging-pin"
DESCRIPTION = "Inclined swinging pin: a turning shaft rocks a stirrup at right angles (Barton)"


def build(changes: Mapping[str, float]) -> Mechanism:
    best = math.degrees(kinematics.optimum())
    declared = [Parameter("phi", best, (5, 45), "deg", "inclination of the nose", optimum=best)]
    values = settle(declared, changes)
    if not 0 < values["phi"] < 90:
        raise InputError(f"phi must lie between 0 and 90 deg, not {values['phi']:g}.")
    phi = math.radians(values["phi"])
    axes = kinematics.M_XYZ(phi, np.zeros(1))[0]
    nose, side, _ = axes
    joints: list[Joint] = [
        Revolute("shaft", (GROUND, "tenon"), "S", axis=kinematics.TENON_AXIS),
        Revolute("nose", ("tenon", "crossbeam"), "N", axis=as_vector(nose)),
        Revolute("pins", ("crossbeam", "stirrup"), "P", axis=as_vector(side)),
        Revolute("output", (GROUND, "stirrup"), "V", axis=kinematics.STIRRUP_AXIS),
    ]
    return Mechanism(
        name=NAME,
        description=DESCRIPTION,
        parameters=values,
        declared=by_name(declared),
        changes=dict(changes),
        source=paper_description(NAME),
        paper=NAME,
        points={
            "O": ORIGIN,
            "S": (-100.0, 0.0, 0.0),
            "N": as_vector(30 * nose),
            "P": as_vector(-60 * side),
            "V": (0.0, 0.0, 80.0),
        },
        bodies={
            GROUND: ("O", "S", "V"),
            "tenon": ("S", "N"),
            "crossbeam": ("N", "P"),
            "stirrup": ("P", "V"),
        },
        joints=by_name(joints),
        drives=(Drive("shaft", 60 * RPM),),
        frames={"crossbeam": pose(axes.T), "stirrup": pose(axes.T)},
        viewpoint=(34, 25),
        outputs=("theta", "omega", "epsilon"),
    )


class SwingingPin(Paper):
    build = staticmethod(build)

    def solve(self, mechanism: Mechanism, drive: Coordinate) -> Solution:
        return kinematics.solve(math.radians(mechanism.parameters["phi"]), drive)

    def parts(self, mechanism: Mechanism, clearance: float | None) -> Mapping[str, Part]:
        from sim3d.catalog.swinging_pin.parts import make

        return make(math.radians(mechanism.parameters["phi"]), clearance)

    def dimensions(self, mechanism: Mechanism) -> Sequence[Dimension]:
        nose = as_vector(unit(mechanism.points["N"]))
        return [Angle("phi", "tenon", ORIGIN, (X, nose), radius=95)]

    def figures(self, mechanism: Mechanism) -> Mapping[str, Figure]:
        from sim3d.catalog.swinging_pin.figures import make

        return make(mechanism)


PAPER = SwingingPin()

"""The inclined Scotch yoke as a `Mechanism`."""

import math
from collections.abc import Mapping, Sequence

from sim3d.catalog.papers import by_name
from sim3d.catalog.scotch_yoke import kinematics
from sim3d.catalog.scotch_yoke.polarity import slot_angle
from sim3d.errors import InputError
from sim3d.model.arrays import ORIGIN, Coordinate, X
from sim3d.model.columns import Column
from sim3d.model.dimensions import Angle, Dimension, Length
from sim3d.model.drives import RPM, Drive
from sim3d.model.figures import Figure
from sim3d.model.joints import Joint, Prismatic, Revolute
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Solution
from sim3d.model.papers import Paper, paper_description
from sim3d.model.parameters import Parameter, settle
from sim3d.model.parts import Part

NAME = "scotch-yoke"
DESCRIPTION = "Inclined Scotch yoke: a crank pin in a slanted slot (Zsombor-Murray, Hayes, Husty)"
_PARAMETERS = [
    Parameter("r", 40, (10, 100), "mm", "radius of the crank"),
    Parameter("beta", 60, (20, 160), "deg", "angle from the slide to the slot"),
]


def _dimensions(values: Mapping[str, float]) -> tuple[float, float]:
    return values["r"], slot_angle(values["beta"])


def build(changes: Mapping[str, float]) -> Mechanism:
    values = settle(_PARAMETERS, changes)
    r, beta = _dimensions(values)
    if r <= 0:
        raise InputError(f"r must be more than 0, not {r:g}.")
    joints: list[Joint] = [
        Revolute("O", (GROUND, "crank"), "O"),
        Revolute("P", ("crank", "block"), "P"),
        Prismatic("slot", ("yoke", "block"), "P", axis=(math.cos(beta), math.sin(beta), 0.0)),
        Prismatic("guide", (GROUND, "yoke"), "B", axis=X),
    ]
    return Mechanism(
        name=NAME,
        description=DESCRIPTION,
        parameters=values,
        declared=by_name(_PARAMETERS),
        changes=dict(changes),
        source=paper_description(NAME),
        paper=NAME,
        points={"O": ORIGIN, "P": (r, 0.0, 0.0), "B": (r, 0.0, 0.0)},
        bodies={GROUND: ("O",), "crank": ("O", "P"), "block": ("P",), "yoke": ("B",)},
        joints=by_name(joints),
        drives=(Drive("O", 60 * RPM),),
        outputs=("b1", "b1_dot", "b1_ddot"),
    )


class ScotchYoke(Paper):
    build = staticmethod(build)

    def solve(self, mechanism: Mechanism, drive: Coordinate) -> Solution:
        return kinematics.solve(*_dimensions(mechanism.parameters), drive)

    def parts(self, mechanism: Mechanism, clearance: float | None) -> Mapping[str, Part]:
        from sim3d.catalog.scotch_yoke.parts import make

        return make(*_dimensions(mechanism.parameters), clearance)

    def inverse(self, mechanism: Mechanism, output: Coordinate) -> Mapping[str, Column]:
        return kinematics.inverse(*_dimensions(mechanism.parameters), output)

    def dimensions(self, mechanism: Mechanism) -> Sequence[Dimension]:
        arms = X, mechanism.joints["slot"].axis
        slant = Angle("beta", "yoke", mechanism.points["B"], arms, 1.9 * mechanism.parameters["r"])
        return [Length("r", "crank", ("O", "P")), slant]

    def figures(self, mechanism: Mechanism) -> Mapping[str, Figure]:
        from sim3d.catalog.scotch_yoke.figures import make

        return make(mechanism)


PAPER = ScotchYoke()

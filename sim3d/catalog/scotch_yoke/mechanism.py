"""The inclined Scotch yoke as a `Mechanism`."""

import math
from collections.abc import Mapping
from functools import partial

from sim3d.catalog.papers import by_name, deferred
from sim3d.catalog.scotch_yoke import kinematics
from sim3d.catalog.scotch_yoke.polarity import slot_angle
from sim3d.errors import InputError
from sim3d.model.arrays import ORIGIN, X
from sim3d.model.drives import RPM, Drive
from sim3d.model.joints import Joint, Prismatic, Revolute
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.parameters import Parameter, settle

DESCRIPTION = "Inclined Scotch yoke: a crank pin in a slanted slot (Zsombor-Murray, Hayes, Husty)"
_PARAMETERS = [
    Parameter("r", 40, (10, 100), "mm", "radius of the crank"),
    Parameter("beta", 60, (20, 160), "deg", "angle from the slide to the slot"),
]


def build(changes: Mapping[str, float]) -> Mechanism:
    values = settle(_PARAMETERS, changes)
    r, beta = values["r"], slot_angle(values["beta"])
    if r <= 0:
        raise InputError(f"r must be more than 0, not {r:g}.")
    joints: list[Joint] = [
        Revolute("O", (GROUND, "crank"), "O"),
        Revolute("P", ("crank", "block"), "P"),
        Prismatic("slot", ("yoke", "block"), "P", axis=(math.cos(beta), math.sin(beta), 0.0)),
        Prismatic("guide", (GROUND, "yoke"), "B", axis=X),
    ]
    return Mechanism(
        name="scotch-yoke",
        description=DESCRIPTION,
        parameters=values,
        declared=by_name(_PARAMETERS),
        changes=dict(changes),
        rebuild=build,
        points={"O": ORIGIN, "P": (r, 0.0, 0.0), "B": (r, 0.0, 0.0)},
        bodies={GROUND: ("O",), "crank": ("O", "P"), "block": ("P",), "yoke": ("B",)},
        joints=by_name(joints),
        drives=(Drive("O", 60 * RPM),),
        closed_form=partial(kinematics.solve, r, beta),
        inverse=partial(kinematics.inverse, r, beta),
        make_parts=deferred("scotch_yoke.parts", "make", r, beta),
        outputs=("b1", "b1_dot", "b1_ddot"),
        figures=deferred("scotch_yoke.figures", "make"),
    )

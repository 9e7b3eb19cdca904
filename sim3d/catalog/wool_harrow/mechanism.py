"""The wool harrow as a `Mechanism`."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from sim3d.catalog.papers import by_name
from sim3d.catalog.wool_harrow.kinematics import Linkage, Places
from sim3d.catalog.wool_harrow.rake import Rake
from sim3d.errors import InputError
from sim3d.model.arrays import TURN, Coordinate
from sim3d.model.dimensions import Dimension, Length
from sim3d.model.drives import RPM, Drive
from sim3d.model.figures import Figure
from sim3d.model.joints import hinges_at_shared_points
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Solution
from sim3d.model.papers import Paper, paper_description
from sim3d.model.parameters import Parameter, settle
from sim3d.model.parts import AMBER, BLUE, GREEN, RED, SKY, VIOLET, Look, Part, Prop

NAME = "wool-harrow"
DESCRIPTION = "Wool harrow: eight links dip a rake, push it and lift it out (Kayumov et al.)"
_LENGTHS = {
    "l1": (200, GROUND, "O1", "O2"),
    "l2": (100, "crank", "O1", "A"),
    "l3": (250, "coupler", "A", "B"),
    "l4": (250, "rocker", "O2", "B"),
    "l5": (500, "coupler", "A", "C"),
    "l6": (250, "coupler", "B", "C"),
    "l7": (400, "long_rod", "B", "E"),
    "l8": (400, "harrow", "C", "D"),
    "l9": (250, "short_rod", "E", "D"),
    "l10": (250, "second_rocker", "O3", "E"),
    "l11": (400, GROUND, "O2", "O3"),
}


def _in_words(body: str) -> str:
    return "frame" if body == GROUND else body.replace("_", " ")


_PARAMETERS = [
    *(
        Parameter(name, x, (0.7 * x, 1.3 * x), "mm", f"{_in_words(body)}, {a} to {b}")
        for name, (x, body, a, b) in _LENGTHS.items()
    ),
    Parameter("sigma", 1, meaning="assembly branch: B above (+1) or below (-1)", choices=(1, -1)),
]
_BODIES = {
    GROUND: ("O1", "O2", "O3"),
    "crank": ("O1", "A"),
    "coupler": ("A", "B", "C"),
    "rocker": ("O2", "B"),
    "long_rod": ("B", "E"),
    "harrow": ("C", "D", "T"),
    "short_rod": ("E", "D"),
    "second_rocker": ("O3", "E"),
}
_COLOURS = (RED, GREEN, BLUE, VIOLET, AMBER, SKY, BLUE)


@lru_cache(maxsize=4)
def _worked_out(*values: float) -> tuple[Linkage, Places, Rake]:
    """For the parameters' values in order: the linkage, its places through a turn, and its rake."""
    linkage = Linkage(**dict(zip(by_name(_PARAMETERS), values, strict=True)))
    turn = linkage.places(np.linspace(0, TURN, 721))
    return linkage, turn, Rake.under(turn)


def _rake(harrow: Mechanism) -> Rake:
    return _worked_out(*harrow.parameters.values())[2]


def build(changes: Mapping[str, float]) -> Mechanism:
    values = settle(_PARAMETERS, changes)
    for name in _LENGTHS:
        if values[name] <= 0:
            raise InputError(f"{name} must be more than 0, not {values[name]:g}.")
    linkage, turn, rake = _worked_out(*values.values())
    places = {"O1": 0j, "O2": linkage.l1, "O3": linkage.l1 + linkage.l11}
    places |= {name: place[0] for name, place in turn._asdict().items()} | {"T": rake.tips[0, 0]}
    return Mechanism(
        name=NAME,
        description=DESCRIPTION,
        parameters=values,
        declared=by_name(_PARAMETERS),
        changes=dict(changes),
        source=paper_description(NAME),
        paper=NAME,
        points={name: (float(p.real), float(p.imag), 0.0) for name, p in places.items()},
        bodies=_BODIES,
        joints=by_name(hinges_at_shared_points(_BODIES)),
        drives=(Drive("O1", 15 * RPM),),
        looks={body: Look(c) for body, c in zip(list(_BODIES)[1:], _COLOURS, strict=True)},
        viewpoint=(16, 11),
        outputs=("C.x", "C.y", "C.vx", "C.vy", "C.ax", "C.ay"),
    )


class WoolHarrow(Paper):
    build = staticmethod(build)

    def solve(self, mechanism: Mechanism, drive: Coordinate) -> Solution:
        return _worked_out(*mechanism.parameters.values())[0].solve(drive)

    def parts(self, mechanism: Mechanism, clearance: float | None) -> Mapping[str, Part]:
        from sim3d.catalog.wool_harrow.parts import make

        return make(mechanism, _rake(mechanism), clearance)

    def scenery(self, mechanism: Mechanism) -> Sequence[Prop]:
        from sim3d.catalog.wool_harrow.wool import make

        return make(mechanism, _rake(mechanism))

    def dimensions(self, mechanism: Mechanism) -> Sequence[Dimension]:
        return [Length(name, body, (a, b)) for name, (_, body, a, b) in _LENGTHS.items()]

    def figures(self, mechanism: Mechanism) -> Mapping[str, Figure]:
        from sim3d.catalog.wool_harrow.figures import make

        return make(mechanism)


PAPER = WoolHarrow()

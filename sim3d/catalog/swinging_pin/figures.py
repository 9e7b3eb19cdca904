"""Barton's Figures 5 to 12."""

import numpy as np

from sim3d.figures.graphs import Sweep, graph
from sim3d.kinematics.simulation import simulate
from sim3d.model.figures import Curve, Figure, Panel
from sim3d.model.mechanism import Mechanism
from sim3d.model.parts import BLUE, GREEN, RED

_FAMILY = Sweep("phi", tuple(range(5, 50, 5)))
_AXES_PHI = 24
_GRAPHS = {
    7: ("epsilon", "t", "Angular acceleration, with the optimum"),
    8: ("omega", "t", "Angular velocity"),
    9: ("theta", "t", "Angle of the stirrup"),
    10: ("omega", "theta", "Velocity against angle"),
    11: ("epsilon", "theta", "Acceleration against angle"),
    12: ("epsilon", "omega", "Acceleration against velocity"),
}


def _axes(pin: Mechanism) -> Panel:
    R_WC = simulate(pin.with_parameters(phi=_AXES_PHI)).poses["crossbeam"][:, :3, :3]
    curves = []
    for name, colour, tips in zip("XYZ", (RED, GREEN, BLUE), np.moveaxis(R_WC, 2, 0), strict=True):
        curves.append(Curve(tips, f"tip of {name}", colour=colour))
        curves.append(Curve(np.array([np.zeros(3), tips[0]]), style="arrow", colour=colour))
    return Panel(("x [1]", "y [1]", "z [1]"), tuple(curves))


def make(pin: Mechanism) -> dict[str, Figure]:
    figures = {
        number: graph(pin, [column], against, _FAMILY, title=title)
        for number, (column, against, title) in _GRAPHS.items()
    }
    (seventh,) = figures[7].panels
    family = tuple(curve for curve in seventh.curves if curve.style == "family")
    figures[6] = Figure("Angular acceleration", (Panel(seventh.labels, family),))
    figures[5] = Figure(f"The crossbeam's unit vectors, phi = {_AXES_PHI} deg", (_axes(pin),))
    return {f"figure-{number:02}": figures[number] for number in sorted(figures)}

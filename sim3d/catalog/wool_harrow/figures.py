"""Kayumov's Figures 3 to 10."""

from dataclasses import replace

from sim3d.figures.graphs import curve, graph, named_points, stick_diagram
from sim3d.kinematics.simulation import simulate
from sim3d.model.figures import Figure, Panel
from sim3d.model.mechanism import Mechanism
from sim3d.model.parts import PLUM

_SHOWN_THETA2 = 120


def _turning(body: str) -> list[str]:
    return [f"{body}.{suffix}" for suffix in ("angle", "omega", "alpha")]


_GRAPHS = {
    4: ("The coupler", ["theta3", "omega3", "alpha3"]),
    5: ("The rocker", ["theta4", "omega4", "alpha4"]),
    6: ("Point C", ["C.x", "C.y", "C.vx", "C.vy", "C.ax", "C.ay"]),
    7: ("The long rod", _turning("long_rod")),
    8: ("The harrow", _turning("harrow")),
    9: ("The short rod", _turning("short_rod")),
    10: ("The second rocker", _turning("second_rocker")),
}


def _simulation(harrow: Mechanism) -> Figure:
    motion = simulate(harrow)
    faint = (line for at in range(0, 360, 60) for line in stick_diagram(motion, at, "faint link"))
    path = replace(curve(motion, "C.x", "C.y", "path of C"), colour=PLUM)
    curves = (*faint, *stick_diagram(motion, _SHOWN_THETA2), path)
    panel = Panel(("x [mm]", "y [mm]"), curves, True, named_points(motion, _SHOWN_THETA2))
    return Figure("The mechanism through one turn", (panel,))


def make(harrow: Mechanism) -> dict[str, Figure]:
    return {"figure-03": _simulation(harrow)} | {
        f"figure-{number:02}": graph(harrow, columns, "theta2", title=title)
        for number, (title, columns) in _GRAPHS.items()
    }

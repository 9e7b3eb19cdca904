"""The before-and-after figure."""

import numpy as np

from sim3d.design.optimization.problem import Following, Problem
from sim3d.dynamics.forces import with_forces
from sim3d.figures.graphs import curve, named_points, stick_diagram, usual_columns
from sim3d.model.columns import with_unit
from sim3d.model.figures import Curve, Figure, Panel
from sim3d.model.motion import Motion

_MOST_COLUMNS = 6
_FAR_APART = 5
"""Curves this many of their ranges apart would look flat, so each is drawn about its mean."""
_HIGHLIGHTER = "#f5a62388"
"""Translucent, so that the curve found shows through the one wanted."""


def _path_panel(following: Following, before: Motion, after: Motion) -> Panel:
    line, mechanism = following.target.line, after.mechanism
    axes = 2 if mechanism.planar else line.shape[1]
    old, new = (motion.track(following.point).p[:, :axes] for motion in (before, after))
    curves = (
        Curve(old, "before", "dashed"),
        Curve(line[:, :axes], "path", "link", _HIGHLIGHTER),
        Curve(new, "after"),
    )
    labels = tuple(f"{axis} [{mechanism.units}]" for axis in "xyz"[:axes])
    if not mechanism.planar:
        return Panel(labels, curves, to_scale=True)
    tracer = following.point, float(new[0, 0]), float(new[0, 1])
    names = tuple(dict.fromkeys([*named_points(after, 0), tracer]))
    body = mechanism.carriers[following.point]
    ends = (after.track(point).p[0, :2] for point in mechanism.bodies[body])
    colour = mechanism.look(body).colour
    arms = (Curve(np.array([end, new[0]]), "", "faint link", colour) for end in ends)
    return Panel(labels, (*stick_diagram(after, 0, "faint link"), *arms, *curves), True, names)


def _column_panel(name: str, before: Motion, after: Motion) -> Panel:
    old, new = (curve(motion, "drive", name).points for motion in (before, after))
    label, ripple = after.heading(name), max(np.ptp(old[:, 1]), np.ptp(new[:, 1]))
    if 1e-9 < ripple < abs(old[:, 1].mean() - new[:, 1].mean()) / _FAR_APART:
        old, new = (points - [0, points[:, 1].mean()] for points in (old, new))
        label = with_unit(f"{name} - mean", after.unit(name))
    curves = Curve(old, "before", "dashed"), Curve(new, "after")
    return Panel((after.heading("drive"), label), curves)


def comparison(problem: Problem, before: Motion, after: Motion) -> Figure:
    """The path, or else the columns that the goals name, over the run that was judged."""
    title = f"{after.mechanism.name}, before and after"
    if problem.following:
        return Figure(title, (_path_panel(problem.following, before, after),))
    columns = [name for name in problem.columns if name not in ("t", "drive")]
    shown = (columns or usual_columns(after.mechanism))[:_MOST_COLUMNS]
    before, after = (run if "power" in run else with_forces(run) for run in (before, after))
    return Figure(title, tuple(_column_panel(name, before, after) for name in shown))

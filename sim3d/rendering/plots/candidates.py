"""The picture of a synthesis: each linkage on its target, and a closer look at the fit."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator

from sim3d.design.proposals import Proposal, wanted
from sim3d.figures.schematics import STROKES
from sim3d.model.arrays import Array
from sim3d.model.target import Target
from sim3d.rendering.plots.charts import styled
from sim3d.rendering.png import write_png
from sim3d.rendering.themes import THEMES

_THEME = THEMES["light"]
_FOUND, _WANTED = _THEME.curves[0], _THEME.ink
_WIDTH, _HEIGHT, _DPI = 12.8, 7.2, 150
_MOST_ACROSS, _MOST_SHOWN, _MOST_MARKS, _MOST_LABELS = 4, 12, 90, 12
_ARROW, _MARGIN = 0.16, 0.16
"""As shares of the target's size."""


def write_candidates(candidates: Mapping[str, Proposal], name: str, path: Path) -> None:
    """A .png of the best candidates, each under its label, for the target of that name."""
    shown = list(candidates.items())[:_MOST_SHOWN]
    bands = math.ceil(len(shown) / _MOST_ACROSS)
    across, target = math.ceil(len(shown) / bands), shown[0][1].target
    with styled(_THEME):
        sheet = Figure(figsize=(_WIDTH, _HEIGHT * bands), dpi=_DPI, layout="constrained")
        title = f"{'Linkages' if shown[1:] else 'A linkage'} for the {target.kind} in {name}"
        sheet.suptitle(title, x=0.012, horizontalalignment="left", weight="bold", size=16)
        grid = (
            sheet.add_gridspec(2 * bands, across, height_ratios=[3, 2] * bands, wspace=0.06)
            if shown[1:]
            else sheet.add_gridspec(1, 2)
        )
        for k, (label, candidate) in enumerate(shown):
            cell = k + k // across * across
            _draw_linkage(sheet.add_subplot(grid[cell]), candidate, label)
            keys = _draw_fit(sheet.add_subplot(grid[cell + across]), candidate)
        sheet.legend(handles=keys, loc="upper right", ncols=len(keys))
        (canvas := FigureCanvasAgg(sheet)).draw()
        write_png(np.asarray(canvas.buffer_rgba()), path, dpi=_DPI)


def _draw_linkage(axes: Axes, candidate: Proposal, label: str) -> None:
    schematic, target = candidate.schematic, candidate.target
    for outline, colour, style in schematic.shapes(0):
        width, opacity = STROKES[style]
        fill = to_rgba(colour, opacity)
        axes.add_patch(Polygon(outline, fc=fill, ec=colour, lw=width, joinstyle="round"))
    axes.plot(*schematic.hinges(0).T, "o", color=_THEME.ink, mfc=_THEME.background, ms=6.5)
    if target.points is None:
        for body in ("crank", "output"):
            if points := candidate.design.mechanism.bodies.get(body):
                middle = np.mean([schematic.tracks[point][0] for point in points], axis=0)
                axes.annotate(body, tuple(middle), (8, 4), textcoords="offset points", size=10)
    else:
        axes.plot(*candidate.curve.T, color=_FOUND, lw=1.3)
        axes.plot(*target.points[_rows(target, _MOST_MARKS)].T, "o", color=_WANTED, ms=2.2)
        axes.plot(*candidate.reached[0], "o", color=_FOUND, ms=6.5)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    axes.set_title(candidate.title, loc="left", weight="bold", size=12, pad=52)
    words = "\n".join([*candidate.summary, label])
    axes.text(0, 1.01, words, transform=axes.transAxes, color=_THEME.faint, size=10, va="bottom")


def _draw_fit(axes: Axes, candidate: Proposal) -> list[Line2D]:
    target, rows = candidate.target, _rows(candidate.target, _MOST_MARKS)
    places, unit = wanted(target), candidate.design.mechanism.units
    size = 8 if len(rows) <= 2 * _MOST_LABELS else 4.5
    keys = axes.plot(*places[rows].T, "o", color=_WANTED, mfc="none", ms=size, label="wanted")
    (curve,) = axes.plot(*candidate.curve.T, color=_FOUND, lw=1.6, label="found", zorder=1.8)
    axes.plot(*candidate.reached[rows].T, "o", color=_FOUND, ms=size / 2.4)
    axes.tick_params(labelsize=9)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    if target.points is None:
        axes.set(xlabel="drive [deg]", ylabel="output [deg]")
        return [*keys, curve]
    few, margin = _rows(target, _MOST_LABELS), _MARGIN * target.size
    if target.angles is not None and candidate.angles is not None:
        length = _ARROW * target.size
        _draw_arrows(axes, places[few], target.angles[few], length, _WANTED)
        _draw_arrows(axes, candidate.reached[few], candidate.angles[few], 0.7 * length, _FOUND)
    if target.drives is not None:
        for place, drive in zip(places[few], target.drives[few], strict=True):
            away = place - places.mean(axis=0)
            offset = tuple(17 * away / (np.hypot(*away) or 1))
            words = f"{drive:.4g}\u00b0"
            axes.annotate(
                words, place, offset, textcoords="offset points", size=9, ha="center", va="center"
            )
    # The view is of the target, however far the rest of the curve strays.
    axes.dataLim.set_points(np.array([places.min(axis=0) - margin, places.max(axis=0) + margin]))
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel=f"x [{unit}]", ylabel=f"y [{unit}]")
    return [*keys, curve]


def _draw_arrows(axes: Axes, tails: Array, angles: Array, length: float, colour: str) -> None:
    turns = np.radians(angles)
    for tail, arm in zip(tails, np.column_stack([np.cos(turns), np.sin(turns)]), strict=True):
        look = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", tuple(tail + length * arm), tuple(tail), arrowprops=look)


def _rows(target: Target, most: int) -> range:
    return range(0, len(target), math.ceil(len(target) / most))

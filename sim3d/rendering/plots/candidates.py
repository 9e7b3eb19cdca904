"""The picture of a synthesis: each linkage on its target, and a closer look at the fit."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from sim3d.design.proposals import Proposal, wanted
from sim3d.figures.schematics import STROKES, Schematic
from sim3d.model.arrays import TURN, Array
from sim3d.model.mechanism import GROUND
from sim3d.model.target import Target
from sim3d.rendering.plots.charts import styled
from sim3d.rendering.png import write_png
from sim3d.rendering.themes import THEMES

_THEME = THEMES["light"]
_FOUND, _WANTED = _THEME.trace, _THEME.acceleration
_WIDTH, _HEIGHT, _DPI = 12.8, 7.2, 150
_BORDER, _BANNER = 0.2, 0.65
"""In inches."""
_ROOMY_ACROSS, _MOST_ACROSS, _MOST_SHOWN, _MOST_MARKS, _MOST_LABELS = 3, 4, 12, 90, 12
_ARROW, _MARGIN, _LABEL_GAP = 0.2, 0.17, 0.2
"""As shares of the target's size."""
_DIRECTIONS = np.exp(1j * np.linspace(0, TURN, 16, endpoint=False))


def write_candidates(candidates: Mapping[str, Proposal], name: str, path: Path) -> None:
    """A .png of the best candidates, each under its label, for the target of that name."""
    shown = list(candidates.items())[:_MOST_SHOWN]
    bands = math.ceil(len(shown) / _MOST_ACROSS)
    across, target = math.ceil(len(shown) / bands), shown[0][1].target
    scale = max(1, across / _ROOMY_ACROSS)
    width, height = scale * _WIDTH, scale * _HEIGHT * bands
    left, foot, head = _BORDER / width, _BORDER / height, 1 - _BANNER / height
    with styled(_THEME):
        layout = ConstrainedLayoutEngine(rect=(left, foot, 1 - 2 * left, head - foot))
        sheet = Figure(figsize=(width, height), dpi=_DPI, layout=layout)
        title = f"{'Linkages' if shown[1:] else 'A linkage'} for the {target.kind} in {name}"
        sheet.text(left, 1 - foot, title, va="top", weight="bold", size=17)
        grid = (
            sheet.add_gridspec(2 * bands, across, height_ratios=[3, 2] * bands, wspace=0.06)
            if shown[1:]
            else sheet.add_gridspec(1, 2)
        )
        for k, (label, candidate) in enumerate(shown):
            cell = k + k // across * across
            _draw_linkage(above := sheet.add_subplot(grid[cell]), candidate)
            _caption(above, candidate, label)
            keys = _draw_fit(sheet.add_subplot(grid[cell + across]), candidate)
        corner = 1 - left, 1 - foot
        sheet.legend(handles=keys, bbox_to_anchor=corner, borderaxespad=0, ncols=len(keys))
        canvas = FigureCanvasAgg(sheet)
        # Each pass of the layout widens views that are to scale, so they are fitted again after it.
        layout.execute(sheet)
        sheet.set_layout_engine("none")
        for axes in sheet.axes:
            axes.autoscale_view()
        canvas.draw()
        write_png(np.asarray(canvas.buffer_rgba()), path, dpi=_DPI)


def _caption(axes: Axes, candidate: Proposal, label: str) -> None:
    axes.set_title(candidate.title, loc="left", weight="bold", size=12, pad=48)
    parts = "parts collide" if candidate.design.collides else "parts run clear"
    words = "\n".join([*candidate.summary, f"{label}: {parts}"])
    axes.annotate(words, (0, 1), (0, 4), "axes fraction", "offset points",
                  color=_THEME.faint, size=9.5, va="bottom", linespacing=1.35)  # fmt: skip


def _draw_linkage(axes: Axes, candidate: Proposal) -> None:
    schematic, target = candidate.schematic, candidate.target
    for outline, colour, style in schematic.shapes(0):
        width, opacity = STROKES[style]
        fill = to_rgba(colour, opacity)
        axes.add_patch(Polygon(outline, fc=fill, ec=colour, lw=width, joinstyle="round"))
    if target.points is None:
        named = ("crank", "output")
        keys = [Line2D([], [], color=schematic.colours[body], lw=4, label=body) for body in named]
        axes.legend(handles=keys, loc="upper left", ncols=2, fontsize=9, handlelength=1.2)
    else:
        axes.plot(*candidate.curve.T, color=_FOUND, lw=1.1)
        axes.plot(*target.points[_rows(target, _MOST_MARKS)].T, "o", color=_WANTED, ms=3)
        axes.plot(*candidate.reached[0], "o", color=_FOUND, ms=6.5)
    axes.plot(*schematic.hinges(0).T, "o", color=_THEME.ink, mfc=_THEME.background, ms=6.5)
    _name_points(axes, schematic)
    axes.margins(0.07, 0.1)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _write_beside(axes: Axes, words: str, place: Array, offset: complex) -> None:
    """The offset is in points."""
    halo = withStroke(linewidth=2.5, foreground=_THEME.background)
    axes.annotate(words, tuple(place), (offset.real, offset.imag), textcoords="offset points",
                  size=9, ha="center", va="center", path_effects=[halo])  # fmt: skip


def _name_points(axes: Axes, schematic: Schematic) -> None:
    """As the model file names them, each on the side that is furthest from its links."""
    at = {name: complex(*track[0]) for name, track in schematic.tracks.items()}
    bodies = schematic.motion.mechanism.bodies
    for name, place in at.items():
        links = [
            at[other] - place
            for body, points in bodies.items()
            if name in points and body != GROUND
            for other in points
            if at[other] != place
        ]
        taken = np.array(links + [-1j] * (name in bodies[GROUND]) or [-1j])
        nearness = (_DIRECTIONS[:, None] * (abs(taken) / taken)).real.max(axis=1)
        _write_beside(axes, name, schematic.tracks[name][0], 13 * _DIRECTIONS[nearness.argmin()])


def _draw_fit(axes: Axes, candidate: Proposal) -> list[Line2D]:
    target, rows = candidate.target, _rows(candidate.target, _MOST_MARKS)
    places, unit = wanted(target), candidate.design.mechanism.units
    size = 8 if len(rows) <= 2 * _MOST_LABELS else 4.5
    keys = axes.plot(
        *places[rows].T, "o", color=_WANTED, mfc="none", ms=size, mew=1.3, label="wanted"
    )
    (curve,) = axes.plot(*candidate.curve.T, color=_FOUND, lw=1.3, label="found", zorder=1.8)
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
        _write_drives(axes, candidate, target.drives, _LABEL_GAP * target.size)
    # The view is of the target, however far the rest of the curve strays.
    axes.dataLim.set_points(np.array([places.min(axis=0) - margin, places.max(axis=0) + margin]))
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel=f"x [{unit}]", ylabel=f"y [{unit}]")
    return [*keys, curve]


def _write_drives(axes: Axes, candidate: Proposal, drives: Array, gap: float) -> None:
    """Outside the curve, at as many places as have room."""
    rows, curve = _rows(candidate.target, _MOST_MARKS), candidate.curve @ [1, 1j]
    places, drives = wanted(candidate.target)[rows], drives[rows]
    tangents = np.gradient(curve)
    outward = -1j if (curve.conj() * tangents).imag.sum() > 0 else 1j
    free = np.ones(len(places), bool)
    while free.any():
        place = places[row := free.argmax()]
        away = outward * np.exp(1j * np.angle(tangents[abs(curve - complex(*place)).argmin()]))
        _write_beside(axes, f"{drives[row]:.4g}\u00b0", place, 19 * away.real + 13j * away.imag)
        free &= np.hypot(*(places - place).T) > gap


def _draw_arrows(axes: Axes, tails: Array, angles: Array, length: float, colour: str) -> None:
    turns = np.radians(angles)
    for tail, arm in zip(tails, np.column_stack([np.cos(turns), np.sin(turns)]), strict=True):
        look = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", tuple(tail + length * arm), tuple(tail), arrowprops=look)


def _rows(target: Target, most: int) -> range:
    return range(0, len(target), math.ceil(len(target) / most))

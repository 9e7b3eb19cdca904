"""Figures drawn with matplotlib."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import matplotlib as mpl
import matplotlib.figure
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, MultipleLocator

from sim3d.model.figures import Curve, Figure, Panel, Style
from sim3d.rendering.themes import Theme

_LINES: dict[Style, dict[str, Any]] = {
    "line": {"linewidth": 2},
    "family": {"linewidth": 1.3},
    "bold": {"linewidth": 3.2, "zorder": 3},
    "dashed": {"linewidth": 1.3, "linestyle": "--"},
    "link": {"linewidth": 4.5, "zorder": 3},
    "faint link": {"linewidth": 2, "alpha": 0.2},
}
_LEGEND_ROWS = 16


@contextmanager
def styled(theme: Theme) -> Iterator[None]:
    """The same look whatever the user's matplotlibrc, with names shown as plain text."""
    with mpl.rc_context():
        mpl.rcdefaults()
        colours = {
            theme.background: ("figure.facecolor", "axes.facecolor"),
            theme.ink: ("text.color", "axes.labelcolor"),
            theme.faint: ("axes.edgecolor", "xtick.color", "ytick.color"),
            theme.grid: ("grid.color",),
        }
        settings: dict[Any, Any] = {key: colour for colour, keys in colours.items() for key in keys}
        settings |= {
            "font.size": 11,
            "text.parse_math": False,
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.formatter.useoffset": False,
            "legend.frameon": False,
            "lines.solid_capstyle": "round",
            "svg.hashsalt": "sim3d",
        }
        mpl.rcParams.update(settings)
        yield


def _colours(panel: Panel, theme: Theme) -> Iterator[str | tuple[float, ...]]:
    members = sum(curve.style == "family" for curve in panel.curves)
    ramp = iter(mpl.colormaps["viridis"](np.linspace(*theme.ramp, members)))
    plain = cycle(theme.curves)
    for curve in panel.curves:
        by_style = {"bold": theme.curves[1], "dashed": theme.faint, "band": theme.curves[0]}
        if curve.style == "family":
            yield tuple(next(ramp))
        else:
            yield curve.colour or by_style.get(curve.style) or next(plain)


def _draw_curve(axes: Axes, curve: Curve, colour: Any) -> None:
    if curve.style == "band":
        x, low, high = curve.points.T
        axes.fill_between(x, low, high, color=colour, alpha=0.25, linewidth=0, label=curve.label)
    elif curve.style == "arrow":
        tail, tip = curve.points
        axes.quiver(*tail, *(tip - tail), color=colour, linewidth=2.5, arrow_length_ratio=0.12)
    else:
        axes.plot(*curve.points.T, color=colour, label=curve.label, **_LINES[curve.style])


def _set_ranges(axes: Axes, panel: Panel) -> None:
    x = np.concatenate([curve.points[:, 0] for curve in panel.curves])
    y = np.concatenate([curve.points[:, 1:].ravel() for curve in panel.curves])
    x, y = (each[np.isfinite(each)] if np.isfinite(each).any() else np.zeros(1) for each in (x, y))
    if panel.to_scale:
        axes.set_aspect("equal", adjustable="datalim")
        return
    if np.all(np.diff(panel.curves[0].points[:, 0]) > 0):
        axes.margins(x=0)
    if panel.labels[0].endswith("[deg]") and np.ptp(x) >= 359:
        axes.xaxis.set_major_locator(MultipleLocator(90 * round(np.ptp(x) / 360)))
    if np.ptp(y) < 1e-9 * max(1, np.abs(y).max()):  # a constant, but for rounding
        axes.set_ylim(y.mean() - 1, y.mean() + 1)


def draw_panel(axes: Any, panel: Panel, theme: Theme) -> None:
    for curve, colour in zip(panel.curves, _colours(panel, theme), strict=True):
        _draw_curve(axes, curve, colour)
    for name, x, y in panel.names:
        axes.plot(x, y, "o", color=theme.ink, markerfacecolor=theme.background, zorder=4)
        axes.annotate(name, (x, y), (7, 7), textcoords="offset points", weight="bold", zorder=5)
    for axis, label in zip("xyz", panel.labels, strict=False):
        axes.set(**{f"{axis}label": label.replace("^2", "\u00b2").replace("^3", "\u00b3").strip()})
    if len(panel.labels) == 2:
        _set_ranges(axes, panel)
        return
    axes.set_aspect("equal")
    axes.view_init(elev=22, azim=-35)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_pane_color(theme.background)
        axis.set_major_locator(MaxNLocator(4))


def draw_panels(
    sheet: matplotlib.figure.Figure, panels: tuple[Panel, ...], theme: Theme
) -> list[Axes]:
    """Stack the panels. Those with the same horizontal axis label it once."""
    shared = len({panel.labels[0] for panel in panels}) == 1
    shared &= not any(panel.to_scale for panel in panels)
    drawn = []
    for row, panel in enumerate(panels, start=1):
        axes = sheet.add_subplot(len(panels), 1, row, projection="3d" if panel.labels[2:] else None)
        draw_panel(axes, panel, theme)
        if shared and row < len(panels):
            axes.set_xlabel("")
            axes.tick_params(labelbottom=False)
        drawn.append(axes)
    if shared and len(drawn) > 1:
        limits = [limit for axes in drawn for limit in axes.get_xlim()]
        for axes in drawn:
            axes.set_xlim(min(limits), max(limits))
    sheet.align_ylabels()
    return drawn


def draw_figure(figure: Figure, theme: Theme) -> matplotlib.figure.Figure:
    """Call within `styled`."""
    height = max(5.0625, 0.8 + 2.1 * len(figure.panels))
    sheet = matplotlib.figure.Figure(figsize=(9, height), dpi=160, layout="constrained")
    sheet.suptitle(figure.title, x=0.015, horizontalalignment="left", weight="bold")
    listed: list[list[str]] = []
    for axes in draw_panels(sheet, figure.panels, theme):
        handles, labels = axes.get_legend_handles_labels()
        if labels and labels not in listed:
            columns = -(-len(labels) // _LEGEND_ROWS)
            beside = (1.12 if axes.name == "3d" else 1.0, 1.0)
            axes.legend(handles, labels, loc="upper left", bbox_to_anchor=beside, ncols=columns)
            # One tall legend serves all the panels, so it must not stretch the first.
            if len(labels) > 6 and len(figure.panels) > 1:
                axes.legend().remove()
                sheet.legend(handles, labels, loc="outside right center", ncols=columns)
            listed.append(labels)
    return sheet

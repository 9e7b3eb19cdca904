"""The graph beside the machine in a video."""

import matplotlib.figure
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from sim3d.figures.graphs import panels_of
from sim3d.model.motion import Motion
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.plots.charts import draw_panels, styled
from sim3d.rendering.themes import THEMES

_INCHES_HIGH, _INCHES_WIDE = 5.6, 4.0
"""The least room that text is sized for, however many pixels that is."""


class SideGraph:
    """The curves are drawn once; each frame adds only its cursor."""

    def __init__(
        self, cycle: Motion, motion: Motion, options: RenderOptions, size: tuple[int, int]
    ) -> None:
        theme, against = THEMES[options.theme], options.against or "drive"
        panels = panels_of(cycle, options.graph, against)
        self._channels = 4 if options.transparent else 3
        self._x = motion.shown(against)
        self._cursors: list[tuple[Line2D, NDArray[np.float64] | None]] = []
        dpi = max(12, min(size[1] / _INCHES_HIGH, size[0] / _INCHES_WIDE))
        with styled(theme):
            inches = (size[0] + 0.5) / dpi, (size[1] + 0.5) / dpi
            sheet = matplotlib.figure.Figure(inches, dpi, layout="constrained")
            sheet.set_layout_engine("constrained", w_pad=0.15, h_pad=0.15)
            self._canvas = FigureCanvasAgg(sheet)
            for axes, panel in zip(draw_panels(sheet, panels, theme), panels, strict=True):
                if len(panel.curves) > 1:
                    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderpad=0)
                axes.autoscale_view()
                axes.set_autoscale_on(False)
                for line, curve in zip(list(axes.lines), panel.curves, strict=True):
                    colours = {"color": line.get_color(), "markeredgecolor": theme.background}
                    dot = Line2D([], [], marker="o", markersize=10, animated=True, **colours)  # type: ignore[arg-type]
                    self._cursors.append((axes.add_line(dot), motion.shown(curve.label)))
                    dot.set_clip_on(False)
                    dot.set_in_layout(False)
                if against in ("drive", "t"):
                    rule = axes.axvline(self._x[0], color=theme.faint, linewidth=1, animated=True)
                    self._cursors.insert(0, (rule, None))
                axes.patch.set_visible(not options.transparent)
            sheet.patch.set_visible(not options.transparent)
            self._canvas.draw()
        self._backdrop = self._canvas.copy_from_bbox(sheet.bbox)

    def frame(self, sample: int) -> NDArray[np.uint8]:
        self._canvas.restore_region(self._backdrop)
        x = self._x[sample]
        for cursor, values in self._cursors:
            cursor.set_data(([x, x], [0, 1]) if values is None else ([x], [values[sample]]))
            self._canvas.figure.draw_artist(cursor)
        return np.asarray(self._canvas.buffer_rgba())[..., : self._channels]

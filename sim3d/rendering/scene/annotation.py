"""All the text of a scene: its labels, and what stands in the picture's margins."""

from collections.abc import Callable, Sequence

import numpy as np

from sim3d.model.motion import Motion
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.captions import Readout
from sim3d.rendering.scene.labels import Labels
from sim3d.rendering.scene.lettering import Sprite
from sim3d.rendering.scene.margins import Margins
from sim3d.rendering.scene.marks import Mark
from sim3d.rendering.themes import THEMES

_PLANNED_FRAMES = 720
"""Of a longer film, labels are planned for so many, evenly spread."""


class Annotation:
    def __init__(self, marks: Sequence[Mark], cycle: Motion, options: RenderOptions) -> None:
        self._options, self._theme = options, THEMES[options.theme]
        self.labels = Labels([x for mark in marks for x in mark.labels], cycle, self._theme.ink)
        self._key = [entry for mark in marks for entry in mark.key]
        self._readouts = [Readout(column, cycle) for column in options.caption]
        self._margins: Margins | None = None
        self.shown = cycle, 0
        """The motion and the sample that the scene stands at."""

    def margins(self, size: tuple[int, int]) -> Margins:
        if not self._margins or self._margins.size != size:
            title = self._options.title or ""
            self._margins = Margins(title, self._readouts, self._key, self._theme, size)
        return self._margins

    def framed(self, aim: Callable[[float], Camera], size: tuple[int, int]) -> Camera:
        """The camera that `aim` gives for an aspect ratio, fitted to what the margins leave."""
        top, bottom = self.margins(size).room[:, 1] / size[1]
        if self._options.camera or (top, bottom) == (0, 1):
            return aim(size[0] / size[1])
        if self._options.orbit:  # Its target must stay on the axis that it circles.
            top = max(top, 1 - bottom)
            bottom = 1 - top
        share = bottom - top
        return aim(size[0] / size[1] / share).zoomed(share).panned(0, (top + bottom - 1) / 2)

    def plan_film(
        self,
        motion: Motion,
        samples: Sequence[int] | np.ndarray,
        view: Callable[[int], Camera],
        size: tuple[int, int],
    ) -> None:
        """Place the labels for just these frames. `view` gives the camera of each."""
        if self.labels.labels:
            frames = np.linspace(0, len(samples) - 1, min(len(samples), _PLANNED_FRAMES))
            shots = [(samples[k], view(k)) for k in frames.round().astype(int).tolist()]
            self.labels.plan_film(motion, shots, size, self.margins(size).room)

    def sprites(self, camera: Camera, size: tuple[int, int]) -> list[Sprite]:
        margins = self.margins(size)
        leaders, labels = self.labels.sprites(*self.shown, camera, size, margins.room)
        return [*leaders, *labels.values(), *margins.sprites(*self.shown, camera)]

"""Several films side by side and in step, each in a captioned panel."""

from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from sim3d.errors import InputError
from sim3d.model.arrays import Array
from sim3d.model.mechanism import METRES, Mechanism
from sim3d.rendering.options import SMALLEST_SIDE, RenderOptions
from sim3d.rendering.references import options_for_each
from sim3d.rendering.scene.aiming import aim
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.lettering import LINE_HEIGHT, Sprite, overlaid, type_size, written
from sim3d.rendering.scene.margins import Margins
from sim3d.rendering.themes import THEMES
from sim3d.rendering.variants import captions
from sim3d.rendering.video.film import Film
from sim3d.rendering.video.shooting import Pixels

_COMPARABLE = 2.5
"""Different machines share a scale if none is more than this many times as large as another."""
_CAPTION, _GUTTER = 1.15, 0.6
"""In heights of a label's type."""
_A_GAP = 0.08
"""The share of the machines' size that it is worth to have one gap fewer in the grid."""
_TALLEST = 1.5
"""Beyond a square, a panel has at most this many times the height that its machine needs."""


@dataclass(frozen=True, eq=False)
class Panels:
    films: Sequence[Film]
    options: RenderOptions

    @staticmethod
    def plan(mechanisms: Sequence[Mechanism], options: RenderOptions, *, still: bool) -> "Panels":
        """All take as many frames for a cycle as the one that needs most."""
        each = options_for_each(replace(options, title=None), mechanisms)
        films = [Film.plan(m, own, still=still) for m, own in zip(mechanisms, each, strict=True)]
        if still:
            return Panels(films, options)
        slowest = max(films, key=lambda film: film.frames_a_cycle)
        for number, (film, own) in enumerate(zip(films, each, strict=True)):
            if film.frames_a_cycle != slowest.frames_a_cycle:
                paced = replace(own, frames=slowest.frames_a_cycle, speed=None)
                film = Film.plan(film.cycle.mechanism, paced, still=still)
            films[number] = replace(film, samples=film.samples[: len(slowest.samples)])
        return Panels(films, options)

    @property
    def samples(self) -> NDArray[np.int64]:
        return self.films[0].samples

    def frames(self, size: tuple[int, int]) -> Generator[Pixels, None, None]:
        theme, first = THEMES[self.options.theme], self.films[0]
        margins = Margins(self.options.title or "", (), (), theme, size)
        (width, height), corners = self._grid(size, int(margins.room[0, 1]))
        cameras = self.cameras((width, height))

        clear = self.options.transparent
        page = Image.new("RGBA" if clear else "RGB", size, 0 if clear else theme.background)
        sprites = list(margins.sprites(first.cycle, 0, cameras[0]))
        names = captions([film.cycle.mechanism for film in self.films])
        for name, (left, top) in zip(names, corners, strict=True):
            # A rule round each, since shadows and close-ups end at its edge.
            rule = left - 1, top - 1, left + width, top + height
            ImageDraw.Draw(page).rectangle(rule, outline=theme.grid)
            words = written(name, type_size(size, _CAPTION), theme.ink, widest=width)
            sprites.append(Sprite(words, left + (width - words.width) // 2, top + height + 2))
        picture = overlaid(np.asarray(page), sprites).copy()

        with ExitStack() as stack:
            reels = [
                stack.enter_context(closing(film.frames((width, height), camera)))
                for film, camera in zip(self.films, cameras, strict=True)
            ]
            for shots in zip(*reels, strict=True):
                for shot, (left, top) in zip(shots, corners, strict=True):
                    picture[top : top + height, left : left + width] = shot
                yield picture

    def cameras(self, size: tuple[int, int]) -> list[Camera]:
        """Variants of one machine have one camera, and comparable machines one scale."""
        mechanisms, first = [film.cycle.mechanism for film in self.films], self.films[0]
        if len({(each.name, each.units, *each.bodies) for each in mechanisms}) == 1:
            extent = np.concatenate([film.scene.extent() for film in self.films])
            aimed = partial(aim, mechanisms[0], first.options, extent, layout=first.scene.layout)
            shared = first.scene.annotation.framed(aimed, first.machine_size(size))
            return [shared] * len(mechanisms)
        cameras = [film.camera(size) for film in self.films]
        seen = [c.half_height * METRES[m.units] for c, m in zip(cameras, mechanisms, strict=True)]
        if max(seen) > _COMPARABLE * min(seen):
            return cameras
        return [camera.zoomed(own / max(seen)) for camera, own in zip(cameras, seen, strict=True)]

    def _grid(
        self, size: tuple[int, int], top: int
    ) -> tuple[tuple[int, int], list[tuple[int, int]]]:
        """The panels' size and upper left corners, in the grid that shows the machines largest."""
        count, gutter = len(self.films), type_size(size, _GUTTER)
        below = round(LINE_HEIGHT * type_size(size, _CAPTION)) + gutter
        shapes = np.array([_shape(film, size) for film in self.films])

        def cell(columns: int) -> tuple[int, int]:
            rows = -(-count // columns)
            return (size[0] - gutter) // columns - gutter, (size[1] - top - gutter) // rows - below

        def worth(columns: int) -> float:
            magnified = (self.films[0].machine_size(cell(columns)) / shapes).min(axis=1).sum()
            return float(magnified * (1 - _A_GAP * (-count % columns)))

        fitting = [n for n in range(1, count + 1) if min(cell(n)) >= SMALLEST_SIDE]
        if not fitting:
            raise InputError(f"{count} panels do not fit in {size[0]}x{size[1]}. Raise the size.")
        columns = max(fitting, key=worth)
        (width, room), corners = cell(columns), []
        needed = width * max(1, (shapes[:, 1] / shapes[:, 0]).max() * _TALLEST)
        height = min(room, round(needed))
        top += gutter + (room - height) * -(-count // columns) // 2
        for number in range(count):
            row, column = divmod(number, columns)
            start = (size[0] + gutter - min(columns, count - row * columns) * (width + gutter)) // 2
            corners.append((start + column * (width + gutter), top + row * (height + below)))
        return (width, height), corners


def _shape(film: Film, size: tuple[int, int]) -> Array:
    """The width and height in pixels that a film's machine takes, alone in a picture."""
    pixels = film.camera(size).projected(film.scene.extent(), film.machine_size(size))
    return np.asarray(np.ptp(pixels, axis=0) + 1)

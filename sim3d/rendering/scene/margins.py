"""The title above a machine, the caption and key below it, and the room that they leave."""

from collections.abc import Iterator, Sequence

import numpy as np
from PIL import Image

from sim3d.model.motion import Motion
from sim3d.rendering.scene import key
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.captions import Readout, number
from sim3d.rendering.scene.lettering import (
    LINE_HEIGHT,
    PADDING,
    PLAIN,
    Sprite,
    font_for,
    printable,
    shortened,
    type_size,
    written,
)
from sim3d.rendering.themes import Theme

_TITLE, _CAPTION, _KEY = (1.9, 1.6, 1.3), (1.3, 1.1, 0.9, 0.7), (0.95, 0.8, 0.65)
"""Sizes of type, against a label's. Each takes the first at which it fits."""
_EDGE, _BETWEEN = 0.7, 1.3
"""At the picture's edge and between entries, in heights of type."""
_BAND = 0.2
"""The most of the picture's height that each of the three may take."""


def _title_lines(title: str, size: tuple[int, int], width: int) -> tuple[list[str], int]:
    """On one line if it can be, else on two of like length, and cut short as a last resort."""
    for scale in _TITLE:
        pixels = type_size(size, scale)
        font, room = font_for(title, pixels), width - 2 * PADDING * pixels
        if font.getlength(title) <= room:
            return [title], pixels
    most = max(1, len(shortened(title, font, room)) - 1)
    even = title.find(" ", len(title) // 2, most + 1)
    cut = next(place for place in (even, title.rfind(" ", most // 2, most + 1), most) if place > 0)
    return [title[:cut], title[cut:]], pixels


def _flowed(widths: Sequence[int], pixels: int, width: int) -> list[tuple[int, int]]:
    """Each entry's left edge and row, in centred rows."""
    gap, places = round(_BETWEEN * pixels), []
    rows: list[list[int]] = [[]]
    for each in widths:
        if rows[-1] and sum(rows[-1]) + each > width:
            rows.append([])
        rows[-1].append(each + gap)
    for row, taken in enumerate(rows):
        start = max(0, width - sum(taken) + gap) // 2
        places += [(start + sum(taken[:k]), row) for k in range(len(taken))]
    return places


def _squeezed(image: Image.Image, width: int) -> Image.Image:
    return image if image.width <= width else image.resize((max(width, 1), image.height))


class Margins:
    """Laid out once for a size of picture. What finds no room, even in small type, is left out."""

    def __init__(
        self,
        title: str,
        readouts: Sequence[Readout],
        entries: Sequence[key.Scale | str],
        theme: Theme,
        size: tuple[int, int],
    ) -> None:
        self.size, self._theme = size, theme
        self._edge = round(_EDGE * type_size(size))
        self._width = size[0] - 2 * self._edge
        self._top, self._bottom = 0, size[1]
        self._fixed: list[Sprite] = []
        self._scales: list[tuple[key.Scale, int, int, int, int]] = []
        self._values: list[tuple[Readout, int, int, int, int]] = []
        """Each with its size of type, left edge, top and width."""
        if title := printable(title):
            self._set_title(title)
        self._set_key(entries)
        self._set_caption(readouts)
        self.room = np.array([(0, self._top), (size[0], self._bottom)], float)
        """The upper left and lower right corners of the rest, from the picture's upper left."""

    def _set_title(self, title: str) -> None:
        lines, pixels = _title_lines(title, self.size, self._width)
        for line in lines:
            image = written(line, pixels, self._theme.ink, widest=self._width)
            top = self._top or self._edge
            if top + image.height <= _BAND * self.size[1]:
                self._fixed.append(Sprite(image, (self.size[0] - image.width) // 2, top))
                self._top = top + image.height

    def _band(self, widths: list[int], pixels: int, last: bool) -> list[tuple[int, int]] | None:
        """Take rows from the bottom for some entries, and give their corners. None if too many."""
        places, pitch = _flowed(widths, pixels, self._width), round(LINE_HEIGHT * pixels)
        rows = (_BAND * self.size[1] - self._edge) // pitch
        fitting = [place for place in places if place[1] < rows]
        if not last and (fitting != places or max(widths, default=0) > self._width):
            return None
        if fitting:
            self._bottom -= self._edge // (1 if self._bottom == self.size[1] else 3)
            self._bottom -= (fitting[-1][1] + 1) * pitch
        return [(self._edge + left, self._bottom + row * pitch) for left, row in fitting]

    def _set_key(self, entries: Sequence[key.Scale | str]) -> None:
        ink = self._theme.ink
        for scale in _KEY:
            pixels = type_size(self.size, scale)
            widths = [
                written(each, pixels, ink, face=PLAIN).width
                if isinstance(each, str)
                else key.entry_width(each, pixels, ink)
                for each in entries
            ]
            if (corners := self._band(widths, pixels, scale == _KEY[-1])) is not None:
                break
        for each, width, corner in zip(entries, widths, corners or (), strict=False):
            if isinstance(each, str):
                image = written(each, pixels, ink, face=PLAIN, widest=self._width)
                self._fixed.append(Sprite(image, *corner))
            elif width <= self._width:
                self._scales.append((each, pixels, *corner, width))

    def _set_caption(self, readouts: Sequence[Readout]) -> None:
        ink, faint = self._theme.ink, self._theme.faint
        for scale in _CAPTION:
            pixels, pieces = type_size(self.size, scale), []
            for each in readouts:
                value = number(each.widest, pixels, ink)
                unit = written(each.unit, pixels, faint, face=PLAIN)
                left_over = self._width - value.width - unit.width
                equals = written("=", pixels, faint, face=PLAIN)
                equals = equals.crop((round(PADDING * pixels), 0, *equals.size))
                name = written(
                    each.column, pixels, ink, face=PLAIN, widest=left_over - equals.width
                )
                pieces.append((name, equals, value, unit))
            widths = [sum(image.width for image in four) for four in pieces]
            if (corners := self._band(widths, pixels, scale == _CAPTION[-1])) is not None:
                break
        for each, four, width, (left, top) in zip(
            readouts, pieces, widths, corners or (), strict=False
        ):
            for k, image in enumerate(four if width <= self._width else ()):
                if k == 2:
                    self._values.append((each, pixels, left, top, image.width))
                else:
                    self._fixed.append(Sprite(image, left, top))
                left += image.width

    def sprites(self, motion: Motion, sample: int, camera: Camera) -> Iterator[Sprite]:
        yield from self._fixed
        ink = self._theme.ink
        for scale, pixels, left, top, width in self._scales:
            image = key.entry(scale, self.size[1] / (2 * camera.half_height), pixels, ink)
            if image.width > width:  # Squeezed, its arrow would no longer be to scale.
                image = image.crop((0, 0, width, image.height))
            yield Sprite(image, left + (width - image.width) // 2, top)
        for readout, pixels, left, top, width in self._values:
            image = _squeezed(number(readout.at(motion, sample), pixels, ink), width)
            yield Sprite(image, left + width - image.width, top)

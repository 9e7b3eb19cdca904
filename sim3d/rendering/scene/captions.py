"""A caption's live values, in figures that keep their places as they change."""

import math
from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw

from sim3d.model.motion import Motion
from sim3d.rendering.scene.lettering import LINE_HEIGHT, font_for

_FIGURES = 4
"""Significant figures of a column's largest value."""
_ROUNDING = 1e-10
_MINUS = "\u2212"
_RAISED = str.maketrans(
    "-0123456789", "\u207b\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
)


class Readout:
    """One column. Its decimals and its width are set once, from the whole cycle."""

    def __init__(self, column: str, cycle: Motion) -> None:
        self.column = column
        values = cycle.shown(column)
        values = np.append(values[np.isfinite(values)], 0)
        peak = np.abs(values).max()
        order = math.floor(math.log10(peak) + 1e-9) if peak > _ROUNDING else 0
        self._exponent = 0 if -4 < order < 7 else order
        self._decimals = max(0, _FIGURES - 1 - order + self._exponent)
        self.widest = _MINUS * bool(values.min() < -_ROUNDING) + self.figures(peak)
        unit = cycle.unit(column).replace("^2", "\u00b2").replace("^3", "\u00b3")
        times = f"\u00d710{str(self._exponent).translate(_RAISED)} " if self._exponent else ""
        self.unit = times + unit
        self._read: tuple[Motion, np.ndarray] | None = None

    def figures(self, value: float) -> str:
        if not math.isfinite(value):
            return _MINUS
        return f"{value / 10.0**self._exponent:z.{self._decimals}f}".replace("-", _MINUS)

    def at(self, motion: Motion, sample: int) -> str:
        if not self._read or self._read[0] is not motion:
            self._read = motion, motion.shown(self.column)
        return self.figures(self._read[1][sample])


@lru_cache(maxsize=128)
def _glyph(figure: str, pixels: int, colour: str) -> Image.Image:
    font, height = font_for("", pixels), round(LINE_HEIGHT * pixels)
    width = math.ceil(font.getlength("0" if figure.isdigit() else figure))
    image = Image.new("RGBA", (width, height), f"{colour}00")
    ImageDraw.Draw(image).text((width / 2, height / 2), figure, colour, font, anchor="mm")
    return image


def number(figures: str, pixels: int, colour: str) -> Image.Image:
    """Every digit is as wide as every other."""
    glyphs = [_glyph(figure, pixels, colour) for figure in figures]
    image, left = Image.new("RGBA", (sum(each.width for each in glyphs), glyphs[0].height)), 0
    for glyph in glyphs:
        image.paste(glyph, (left, 0))
        left += glyph.width
    return image

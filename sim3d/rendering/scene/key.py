"""The key, which says how to read each kind of arrow."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PIL import Image

from sim3d.model.arrays import TURN
from sim3d.rendering.scene.lettering import LINE_HEIGHT, PLAIN, sign, written

FULL_SWEEP = 0.75 * TURN
"""Of a curved arrow at its peak."""
_SAMPLE = 4.5
"""The longest of the key's own arrows, in heights of type."""
_PREFIXES = {-2: "\u00b5", -1: "m", 0: "", 1: "k", 2: "M"}


class Scale(NamedTuple):
    """How long one kind of arrow is drawn."""

    name: str
    unit: str
    colour: str
    peak: float
    longest: float
    """The length of an arrow of the peak value, in the model's unit."""
    power: float = 1.0
    """Lengths go as this power of values."""
    curved: bool = False


def amount(value: float, scale: Scale) -> str:
    """To three figures. Forces and torques take the prefix that suits their peak, as in 756 kN."""
    value, unit, peak = float(f"{value:.3g}"), scale.unit, float(f"{scale.peak:.3g}")
    if unit.startswith("N") and peak and not 0.1 <= peak < 1000:
        thousands = int(np.clip(math.log10(peak) // 3, min(_PREFIXES), max(_PREFIXES)))
        value, unit = value / 1000.0**thousands, _PREFIXES[thousands] + unit
    return f"{value:g} {unit}"


def sample_arrow(scale: Scale, pixels_a_length: float, room: float) -> tuple[float, float]:
    """The largest round value whose arrow fits in some pixels, and that arrow's length."""
    at_peak = scale.longest * pixels_a_length
    most = scale.peak * min(1, room / at_peak) ** (1 / scale.power)
    decade = 10.0 ** math.floor(math.log10(most))
    value = decade * max(step for step in (1, 2, 5) if step == 1 or step * decade <= most)
    return value, at_peak * (value / scale.peak) ** scale.power


def _head(tip: complex, way: complex, pixels: int) -> list[complex]:
    return [tip + way * pixels * corner for corner in (0, -0.7 + 0.33j, -0.7 - 0.33j)]


@lru_cache(maxsize=64)
def _straight(length: int, pixels: int, colour: str) -> Image.Image:
    height = round(LINE_HEIGHT * pixels)
    tail, tip = 0.5j * height, length + 0.5j * height
    shaft = [tail, tail + max(0, length - 0.6 * pixels)]
    return sign((max(length, 1), height), colour, shaft, 0.24 * pixels, _head(tip, 1, pixels))


def _curved(pixels: int, colour: str) -> Image.Image:
    side = round(LINE_HEIGHT * pixels)
    ways = np.exp(-1j * np.linspace(-0.9, FULL_SWEEP - 1.6, 20))
    arc = side * (0.5 + 0.5j) + 0.45 * pixels * ways
    onward = -1j * ways[-1] * np.exp(-0.35j)
    head = _head(arc[-1] + 0.45 * pixels * onward, 0.75 * onward, pixels)
    return sign((side, side), colour, list(arc), 0.17 * pixels, head)


def _legend(scale: Scale) -> str:
    if not scale.peak:
        return scale.name
    if scale.curved:
        return f"{scale.name}, at \u00be turn"
    root = "" if scale.power == 1 else ", length \u221d \u221aF"
    return f"{scale.name}, up to {amount(scale.peak, scale)}{root}"


@lru_cache(maxsize=64)
def _joined(scale: Scale, value: float, length: int, pixels: int, ink: str) -> Image.Image:
    colour = scale.colour
    pieces = [
        _curved(pixels, colour) if scale.curved else _straight(length, pixels, colour),
        written(amount(value, scale), pixels, colour),
        written(_legend(scale), pixels, ink, face=PLAIN),
    ][0 if value else 1 :]
    image = Image.new("RGBA", (sum(piece.width for piece in pieces), pieces[0].height))
    left = 0
    for piece in pieces:
        image.paste(piece, (left, 0))
        left += piece.width
    return image


def entry(scale: Scale, pixels_a_length: float, pixels: int, ink: str) -> Image.Image:
    """An arrow as long as the picture's are for the value beside it, and what they show."""
    if scale.curved or not scale.peak:
        return _joined(scale, scale.peak, 0, pixels, ink)
    value, length = sample_arrow(scale, pixels_a_length, _SAMPLE * pixels)
    return _joined(scale, value, round(length), pixels, ink)


def entry_width(scale: Scale, pixels: int, ink: str) -> int:
    """Room for an entry, however near the camera comes."""
    if scale.curved or not scale.peak:
        return entry(scale, 1, pixels, ink).width
    rounds = (sample_arrow(scale, 1, scale.longest / 2**k)[0] for k in range(5))
    value = max(written(amount(x, scale), pixels, scale.colour).width for x in rounds)
    return round(_SAMPLE * pixels) + value + written(_legend(scale), pixels, ink, face=PLAIN).width

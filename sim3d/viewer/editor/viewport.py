"""Which part of the plane is in view. Pixels are complex numbers too, with y downwards."""

from collections.abc import Collection
from dataclasses import dataclass

_MARGIN, _SCALES = 70, (1e-9, 1e9)
_BLANK_WIDTH = 240
"""Of an empty sheet, in the model's unit."""


@dataclass
class Viewport:
    size: complex = 800 + 600j
    centre: complex = 0j
    scale: float = 3.0
    """Pixels to a unit of length."""

    def pixel(self, place: complex) -> complex:
        return (place - self.centre).conjugate() * self.scale + self.size / 2

    def place(self, pixel: complex) -> complex:
        return (pixel - self.size / 2).conjugate() / self.scale + self.centre

    def zoom(self, factor: float, pixel: complex) -> None:
        """The place under that pixel stays there."""
        before = self.place(pixel)
        self.scale = min(max(self.scale * factor, _SCALES[0]), _SCALES[1])
        self.centre += before - self.place(pixel)

    def fit(self, places: Collection[complex]) -> None:
        xs, ys = [p.real for p in places] or [50], [p.imag for p in places] or [30]
        self.centre = complex(min(xs) + max(xs), min(ys) + max(ys)) / 2
        room = (max(side - 2 * _MARGIN, _MARGIN) for side in (self.size.real, self.size.imag))
        spans = zip((max(xs) - min(xs), max(ys) - min(ys)), room, strict=True)
        self.scale = 1 / (max(span / side for span, side in spans) or _BLANK_WIDTH / self.size.real)

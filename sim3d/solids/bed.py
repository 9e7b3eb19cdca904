"""A printer's bed, as users give it. Lengths are in millimetres."""

import math
from typing import NamedTuple

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Array
from sim3d.model.notation import brief
from sim3d.model.sizes import sides_of, size_text

USUAL_BED = "250x210x210"
SPACING = 5.0
"""Between pieces and along the bed's edges: room for supports and a skirt."""
_SMALLEST, _LARGEST = 20, 100_000


class Bed(NamedTuple):
    width: float
    depth: float
    height: float = math.inf

    def holds(self, vertices: Array) -> bool:
        room = self.width - 2 * SPACING, self.depth - 2 * SPACING, self.height
        return bool((np.ptp(vertices, axis=0) <= room).all())


def bed_of(given: object) -> Bed:
    """From text such as 250x210x210 or 8x8in, or from two or three numbers."""
    sides = sides_of(text := size_text(given))
    if len(sides) not in (2, 3) or not all(_SMALLEST <= side <= _LARGEST for side in sides):
        raise InputError(
            f"bed must be WIDTHxDEPTH or WIDTHxDEPTHxHEIGHT, each from {_SMALLEST} to "
            f"{_LARGEST:,} mm, such as {USUAL_BED} or 8x8in, not '{brief(text)}'."
        )
    return Bed(*sides)

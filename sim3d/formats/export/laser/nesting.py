"""Boxes on sheets, by the maximal rectangles method. A size or a place is x + iy.

The largest goes first, and each keeps as far left as it can, so that what remains is one strip.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sim3d.cancellation import checkpoint

_ROUNDING = 1e-9


class Spot(NamedTuple):
    sheet: int
    corner: complex
    """The lower left one."""
    is_turned: bool
    """By a quarter turn."""


def fits(size: complex, sheet: complex) -> bool:
    sides, room = sorted((size.real, size.imag)), sorted((sheet.real, sheet.imag))
    return sides[0] <= room[0] and sides[1] <= room[1]


class _Room:
    """The largest empty rectangles of a sheet, which overlap: left, bottom, right and top."""

    def __init__(self, sheet: complex) -> None:
        self.free = np.array([[0, 0, sheet.real, sheet.imag]])

    def take(self, size: complex) -> tuple[complex, bool] | None:
        choices = []
        for is_turned, sides in enumerate([(size.real, size.imag), (size.imag, size.real)]):
            boxes = np.hstack([self.free[:, :2], self.free[:, :2] + sides])
            roomy = (boxes[:, 2:] <= self.free[:, 2:] + _ROUNDING).all(axis=1)
            choices += [(box[2], box[1], is_turned, box) for box in boxes[roomy].tolist()]
        if not choices:
            return None
        *_, is_turned, box = min(choices)
        self._fill(box)
        return complex(*box[:2]), bool(is_turned)

    def _fill(self, box: Sequence[float]) -> None:
        free = self.free
        met = ((free[:, :2] < box[2:]) & (free[:, 2:] > box[:2])).all(axis=1)
        rests = np.repeat(free[None, met], 4, axis=0)
        for side in range(4):
            rests[side, :, side] = box[side - 2]
        free = np.unique(np.vstack([free[~met], *rests]), axis=0)
        free = free[(free[:, 2:] - free[:, :2] > _ROUNDING).all(axis=1)]
        outward = free * (-1, -1, 1, 1)
        self.free = free[(outward[:, None] <= outward).all(axis=2).sum(axis=1) == 1]


def nested(sizes: Sequence[complex], sheet: complex) -> list[Spot]:
    """A spot for each, on the first sheet that has room. Each must fit an empty one."""
    rooms, spots = list[_Room](), dict[int, Spot]()
    for number in sorted(range(len(sizes)), key=lambda k: -sizes[k].real * sizes[k].imag):
        checkpoint()
        for page, room in enumerate([*rooms, _Room(sheet)]):
            if taken := room.take(sizes[number]):
                spots[number] = Spot(page, *taken)
                rooms += [room] * (page == len(rooms))
                break
    return [spots[number] for number in range(len(sizes))]

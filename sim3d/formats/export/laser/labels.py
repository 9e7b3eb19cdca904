"""Where a plate has room for its name, its pins' names and an arrow. Lengths are in millimetres."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw
from scipy.ndimage import distance_transform_edt, map_coordinates

from sim3d.model.arrays import Array, Complex
from sim3d.solids.flat.edges import Edges
from sim3d.solids.flat.kit import Plate

_PIXELS, _FINEST = 60_000, 0.25
"""The most that a picture of a plate has, and the least side of one."""
_HEIGHTS = (1, 0.8, 0.65, 0.5, 0.4, 0.3)
"""Tried in turn, as shares of the tallest."""
_TALLEST, _OF_PIN_NAME = 3.5, 0.7
_LETTER, _HALF_LINE = 0.85, 0.75
"""In heights of a capital: the width of a letter, and the room round a word's middle line."""
_ARROW = np.array([-1, 1, 0.3 + 0.4j, 0.3 - 0.4j, 1])
_WAYS, _STATIONS = 4, 9


class Label(NamedTuple):
    text: str
    at: complex
    """Its middle."""
    way: complex
    height: float
    """Of a capital."""


def printable(text: str) -> str:
    """A file cannot hold a control character, nor a line of text a line break."""
    is_lost = ("Cc", "Cs", "Cn", "Zl", "Zp")
    return "".join("?" if unicodedata.category(each) in is_lost else each for each in text)


class _Blank:
    """The distance from each pixel of a plate to its edges and to what is written on it."""

    def __init__(self, loops: Sequence[Edges], marks: Sequence[Edges]) -> None:
        low, high = Edges.joined(loops).box
        self.pixel = max(_FINEST, ((high - low).real * (high - low).imag / _PIXELS) ** 0.5)
        self.origin = low - self.pixel * (1 + 1j)
        far = (high - self.origin) / self.pixel
        picture = Image.new("1", (int(far.real) + 3, int(far.imag) + 3))
        for loop in (*sorted(loops, key=lambda each: -abs(each.area)), *marks):
            rim = (loop.at(np.arange(12)[:, None] / 12).T.ravel() - self.origin) / self.pixel
            corners = np.column_stack([rim.real, rim.imag]).round().ravel().tolist()
            ImageDraw.Draw(picture).polygon(corners, fill=int(loop.area > 0), outline=0)
        self.room: Array = np.asarray(distance_transform_edt(np.array(picture))) * self.pixel
        rows, columns = np.indices(self.room.shape)
        self.places: Complex = self.origin + self.pixel * (columns + 1j * rows)

    def _room_at(self, places: Complex) -> Array:
        pixels = (places - self.origin) / self.pixel
        return np.asarray(map_coordinates(self.room, [pixels.imag, pixels.real], order=0))

    def _take(self, at: complex, half: complex, height: float) -> None:
        along = np.clip(((self.places - at) / half).real, -1, 1)
        self.room = np.minimum(self.room, np.abs(self.places - at - along * half) - height / 2)

    def write(
        self, text: str, tallest: float, ways: Sequence[complex], near: complex | None = None
    ) -> Label | None:
        """As large as it fits: nearest to a place, or else where it has most room."""
        for height in (share * tallest for share in _HEIGHTS):
            half = max(_LETTER * len(text) - 1, 0.1) * height / 2
            roomy = self.room >= _HALF_LINE * height
            if near is not None:
                roomy &= np.abs(self.places - near) < 3 * tallest - self._edge_from(near)
            places = self.places[roomy]
            for way in ways if len(places) else ():
                line = np.linspace(-half, half, _STATIONS + len(text))[:, None] * way
                room = self._room_at(places + line).min(axis=0)
                if (fitting := room >= _HALF_LINE * height).any():
                    if near is None:
                        fitting = room > room.max() - self.pixel / 2
                    aim = places[fitting].mean() if near is None else near
                    at = complex(places[fitting][np.abs(places[fitting] - aim).argmin()])
                    self._take(at, half * way, 1.5 * height)
                    return Label(text, at, way, height)
        return None

    def _edge_from(self, hole: complex) -> float:
        return -float(np.abs(self.places[self.room > 0] - hole).min(initial=np.inf))


def _ways(loops: Sequence[Edges]) -> list[complex]:
    """Along x, then along the longest straight edges."""
    edges = Edges.joined(loops)
    lines = edges[~edges.is_arc]
    headings = lines.heading(0.5)[np.argsort(-lines.length)]
    ways = np.sqrt(np.round(headings**2, 6))
    return list(dict.fromkeys([1 + 0j, *ways.tolist()]))[:_WAYS]


def labels_of(plate: Plate, turn: complex) -> tuple[list[Label], list[Edges]]:
    """For a plate that is turned about the origin: its words, and lines to score."""
    marks = [each.moved(turn) for each in plate.marks]
    if plate.is_ring:
        return [], marks
    loops = [each.moved(turn) for each in plate.loops]
    blank = _Blank(loops, marks)
    tallest, name = max(_TALLEST, 4 * blank.pixel), printable(plate.name)
    pins = [
        blank.write(printable(pin), _OF_PIN_NAME * tallest, [1], at * turn)
        for pin, at in plate.pins
    ]
    ways = _ways(loops)  # Beside a slot there is room only along it.
    pins += [
        blank.write(printable(", ".join(sliding)), _OF_PIN_NAME * tallest, ways, at * turn)
        for sliding, at in plate.slots
    ]
    middle = complex(blank.places.flat[blank.room.argmax()])
    arrow = blank.write("-->", _OF_PIN_NAME * tallest, [turn]) if plate.layer else None
    title = blank.write(name, tallest, ways) or Label(name, middle, 1, _HEIGHTS[-1] * tallest)
    if arrow:
        marks.append(Edges.loop(arrow.at + arrow.height * turn * _ARROW)[:-1])
    return [title, *filter(None, pins)], marks

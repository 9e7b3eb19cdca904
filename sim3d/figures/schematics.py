"""A planar linkage as a textbook draws it, in shapes that a plot or a widget can paint."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from sim3d.model.arrays import TURN, Array
from sim3d.model.joints import Gear, Prismatic
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.parts import CAST_IRON, PALETTE

_SYMBOL = 0.03
"""The size of a pivot or a slider's block, as a share of the whole."""
_PIVOT = np.array([[0, 0], [-1, -1.6], [1, -1.6], [0, 0]])
_BLOCK = np.array([[-1.5, -1], [1.5, -1], [1.5, 1], [-1.5, 1], [-1.5, -1]])
_TURNS = np.linspace(0, TURN, 73)
_CIRCLE = np.stack([np.cos(_TURNS), np.sin(_TURNS)], axis=-1)


class Shape(NamedTuple):
    outline: Array
    colour: str
    style: Literal["link", "symbol", "gear"]


STROKES = {"link": (4.0, 0.16), "symbol": (1.2, 0.55), "gear": (1.2, 0.1)}
"""For each style, the width of its line and the opacity of its fill."""


@dataclass(frozen=True, eq=False)
class Schematic:
    motion: Motion

    @cached_property
    def tracks(self) -> dict[str, Array]:
        """Each point's (n, 2) places."""
        return {name: self.motion.track(name).p[:, :2] for name in self.motion.mechanism.carriers}

    @cached_property
    def _symbol(self) -> float:
        return _SYMBOL * float(np.ptp(np.vstack([*self.tracks.values()]), axis=0).max())

    @cached_property
    def extent(self) -> Array:
        """The lowest and highest x and y that it ever covers."""
        places = np.vstack([*self.tracks.values(), *(shape.outline for shape in self.shapes(0))])
        return np.array([places.min(axis=0) - self._symbol, places.max(axis=0) + self._symbol])

    @cached_property
    def colours(self) -> dict[str, str]:
        moving = (body for body in self.motion.mechanism.bodies if body != GROUND)
        return {body: PALETTE[k % len(PALETTE)] for k, body in enumerate(moving)}

    def hinges(self, sample: int) -> Array:
        joints = self.motion.mechanism.joints.values()
        return np.array([self.tracks[joint.at][sample] for joint in joints if joint.turns])

    def shapes(self, sample: int) -> Iterator[Shape]:
        """From the back to the front."""
        mechanism = self.motion.mechanism
        for joint in mechanism.joints.values():
            if isinstance(joint, Gear):
                yield from self._pitch_circles(joint, sample)
            elif isinstance(joint, Prismatic):
                yield from self._slider(joint, sample)
            elif GROUND in joint.bodies:
                at = self.tracks[joint.at][sample]
                yield Shape(at + self._symbol * _PIVOT, CAST_IRON, "symbol")
        for body, colour in self.colours.items():
            if len(points := mechanism.bodies[body]) > 1:
                corners = [self.tracks[point][sample] for point in (*points, points[0])]
                yield Shape(np.array(corners), colour, "link")

    def _pitch_circles(self, mesh: Gear, sample: int) -> Iterator[Shape]:
        centres = [self.tracks[centre][sample] for centre in mesh.centres]
        first, second = mesh.teeth
        span = abs(first - second) if mesh.internal else first + second
        a_tooth = np.linalg.norm(centres[1] - centres[0]) / span
        for body, centre, teeth in zip(mesh.bodies, centres, mesh.teeth, strict=True):
            colour = self.colours.get(body, CAST_IRON)
            yield Shape(centre + teeth * a_tooth * _CIRCLE, colour, "gear")

    def _slider(self, guide: Prismatic, sample: int) -> Iterator[Shape]:
        """On a guide that is fixed to the ground."""
        (x, y, _), track = guide.axis, self.tracks[guide.at]
        along, R_BW = track @ [x, y], self._symbol * np.array([[x, y], [-y, x]])
        ends = track[[along.argmin(), along.argmax()]] + [[-2, 0], [2, 0]] @ R_BW
        yield Shape(ends, CAST_IRON, "link")
        block = next(body for body in guide.bodies if body != GROUND)
        yield Shape(track[sample] + _BLOCK @ R_BW, self.colours[block], "symbol")

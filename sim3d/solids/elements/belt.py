"""A flanged pulley, and a flat belt with stripes that run with it."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array, Complex, Z
from sim3d.model.motion import Motion
from sim3d.model.parts import RUBBER, BeltLoop, Look, Part, Piece
from sim3d.model.solid import Faceted
from sim3d.model.transforms import cross, unit
from sim3d.solids.meshes import Surface, surfaces
from sim3d.solids.primitives import Solid, block, turned

FLANGE_HEIGHT, FLANGE_WIDTH = 0.9, 0.9
"""In thicknesses of the belt. The height is that above its middle."""
_ARC_STEP, _SPAN_STEPS = math.radians(5), 48
_STRIPES, _STRIPE_LENGTH, _PROUD = range(14, 25), 1.3, 0.08
"""How many there may be; and in thicknesses of the belt, each one's length and its height on it."""
_STRIPE = Look("#f4f1e8")


def pulley(radius: float, width: float, thickness: float, clearance: float) -> Solid:
    """About z, for a belt of that width and thickness whose middle runs at `radius`."""
    tread, inside = radius - thickness / 2 - clearance, width / 2 + clearance + _PROUD * thickness
    top, face = radius + FLANGE_HEIGHT * thickness, half_width(width, thickness, clearance)
    side = [(tread, inside), (top, (inside + face) / 2), (top, face), (0, face)]
    return turned(Z, [*((r, -z) for r, z in side[::-1]), *side], segments=72)


def half_width(width: float, thickness: float, clearance: float) -> float:
    """That of a pulley, over its flanges."""
    return width / 2 + clearance + FLANGE_WIDTH * thickness


class _Course(NamedTuple):
    """A belt's middle line. The first pulley is at the origin, and the second along x."""

    belt: BeltLoop

    @property
    def _stretches(self) -> tuple[float, float, Array]:
        """The centre distance, the spans' slant, and the distance to each part's end."""
        (r1, r2), apart = self.belt.radii, math.dist(*self.belt.centres)
        slant = math.asin((r1 - r2) / apart)
        span, second = apart * math.cos(slant), abs(r2) * math.pi - 2 * slant * r2
        return apart, slant, np.cumsum([span, second, span, r1 * (math.pi + 2 * slant)])

    @property
    def length(self) -> float:
        return float(self._stretches[2][-1])

    @property
    def ends(self) -> Array:
        """The distances along it between which lie its two spans and its two arcs."""
        return np.append(0, self._stretches[2])

    def stations(self) -> Array:
        """Distances along it, close enough together for a mesh."""
        ends, (r1, r2) = self.ends, self.belt.radii
        lengths, straight = np.diff(ends), _SPAN_STEPS if r2 < 0 else 1
        steps = (straight, lengths[1] / abs(r2) / _ARC_STEP, straight, lengths[3] / r1 / _ARC_STEP)
        parts = zip(ends, ends[1:], map(math.ceil, steps), strict=False)
        return np.concatenate([np.linspace(a, b, n, endpoint=False) for a, b, n in parts])

    def frames(self, run: Array) -> Array:
        """X_BQ at distances along it: x is ahead, and z across the belt."""
        (r1, r2), (_, slant, ends) = self.belt.radii, self._stretches
        out, back, second, first = (
            np.clip(run % ends[3] - start, 0, length)
            for start, length in zip(
                (0, ends[1], ends[0], ends[2]), np.diff(ends, prepend=0)[[0, 2, 1, 3]], strict=True
            )
        )
        between = slant + second / r2
        heading = between + first / r1
        place: Complex = (
            -1j * r1 * np.exp(1j * slant)
            + out * np.exp(1j * slant)
            - 1j * r2 * (np.exp(1j * between) - np.exp(1j * slant))
            + back * np.exp(1j * between)
            - 1j * r1 * (np.exp(1j * heading) - np.exp(1j * between))
        )
        X_BQ = np.tile(np.eye(4), (len(run), 1, 1))
        ahead = np.column_stack([np.cos(heading), np.sin(heading), 0 * run])
        across = np.tile(Z, (len(run), 1))
        X_BQ[:, 0, 3], X_BQ[:, 1, 3] = place.real, place.imag
        if r2 < 0:
            # Each span of a crossed belt turns over, so that the two pass flat side to flat side.
            crossing, rise = r1 / (r1 - r2), (FLANGE_HEIGHT + 1) * self.belt.thickness
            # It stays flat until it has left the flanges.
            a, b = (min(math.sqrt(2 * r * rise) / ends[0], r / (r1 - r2) / 2) for r in (r1, -r2))
            knots = (a, crossing, 1 - b), (b, 1 - crossing, 1 - a)
            turns = [
                np.interp(part / ends[0], shares, (0, math.pi / 2, math.pi))
                for part, shares in zip((out, back), knots, strict=True)
            ]
            twist = (turns[0] + turns[1])[:, None]
            across = across * np.cos(twist) + cross(ahead, across) * np.sin(twist)
            X_BQ[:, 2, 3] = 0.7 * self.belt.thickness * (np.sin(turns[0]) - np.sin(turns[1]))
        X_BQ[:, :3, :3] = np.stack([ahead, cross(across, ahead), across], axis=2)
        return X_BQ


def belt_frames(belt: BeltLoop, motion: Motion) -> Array:
    """X_WB at each sample, with x along the line of centres."""
    first, second = (
        motion.bodies[body].point(at).p for body, at in zip(belt.bodies, belt.centres, strict=True)
    )
    x, z = unit(second - first), motion.bodies[belt.bodies[0]].rotation @ belt.axis
    X_WB = np.tile(np.eye(4), (len(x), 1, 1))
    X_WB[:, :3] = np.stack([x, cross(z, x), z, first], axis=2)
    return X_WB


def _travel(belt: BeltLoop, motion: Motion) -> Array:
    travel: Array = belt.rate * motion.laws[belt.joint]
    return travel


def stripe_count(belt: BeltLoop, cycle: Motion) -> int:
    """That with which they come nearest to their old places in a cycle, so that a video loops."""
    travel = _travel(belt, cycle)
    laps = (travel[-1] - travel[0]) / _Course(belt).length
    return min(_STRIPES, key=lambda count: round(abs(math.remainder(count * laps, 1)), 2))


def stripe_frames(belt: BeltLoop, count: int, motion: Motion) -> Array:
    """(samples, count, 4, 4): X_WQ of each stripe."""
    course = _Course(belt)
    run = np.add.outer(_travel(belt, motion), course.length * np.arange(count) / count)
    X_BQ = course.frames(run.ravel()).reshape(-1, count, 4, 4)
    frames: Array = belt_frames(belt, motion)[:, None] @ X_BQ
    return frames


def _loop(rings: int) -> NDArray[np.int64]:
    a = np.arange(4 * rings).reshape(-1, 4)
    b, c = np.roll(a, -1, axis=1), np.roll(a, -1, axis=0)
    d = np.roll(b, -1, axis=0)
    return np.stack([a, b, d, a, d, c], axis=-1).reshape(-1, 3)


def band(belt: BeltLoop) -> Solid:
    """In the frame of `belt_frames`."""
    course, (y, z) = _Course(belt), (belt.thickness / 2, belt.width / 2)
    X_BQ = course.frames(course.stations())
    corners = np.array([(0, -y, -z, 1), (0, y, -z, 1), (0, y, z, 1), (0, -y, z, 1)])
    vertices = (corners @ X_BQ.transpose(0, 2, 1))[..., :3].reshape(-1, 3)
    return Faceted(vertices, _loop(len(X_BQ)))


def band_stretches(belt: BeltLoop, steps: int) -> list[Array]:
    """X_BQ at even steps along each span and round each pulley, in the frame of `belt_frames`."""
    course = _Course(belt)
    return [course.frames(np.linspace(*ends, steps + 1)) for ends in pairwise(course.ends)]


def belt_surfaces(belt: BeltLoop) -> tuple[Surface, Surface]:
    """The band, and one stripe."""
    x, more = _STRIPE_LENGTH * belt.thickness / 2, _PROUD * belt.thickness
    y, z = belt.thickness / 2 + more, belt.width / 2 + more
    pieces = (
        Piece("belt", band(belt), Look(RUBBER)),
        Piece("stripe", block((-x, x), (-y, y), (-z, z)), _STRIPE),
    )
    first, second = (surfaces(Part((piece,)))[0] for piece in pieces)
    return first, second

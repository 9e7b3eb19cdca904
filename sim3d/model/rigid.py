"""The motion of one rigid body, in space or in the plane.

Either kind tells where a point of the written pose has gone at each sample. The planar kind
keeps vectors as complex numbers, which is several times quicker over long arrays.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from sim3d.model.arrays import (
    ORIGIN,
    Array,
    Complex,
    Coordinate,
    Numbers,
    Vector,
    complex_of,
    constant,
)


class Track(NamedTuple):
    """A point's position, velocity and acceleration, each (n, 3)."""

    p: Array
    v: Array
    a: Array


class PlanarTrack(NamedTuple):
    """A point's position, velocity and acceleration, each (n,) as x + iy."""

    p: Complex
    v: Complex
    a: Complex

    @staticmethod
    def fixed(p: complex, n: int) -> "PlanarTrack":
        return PlanarTrack(constant(p, n), constant(0j, n), constant(0j, n))

    def changed(self, change: Callable[[Numbers], Numbers]) -> "PlanarTrack":
        return PlanarTrack(*map(change, self))


@dataclass(frozen=True, eq=False)
class SpatialMotion:
    """A body turned by `rotation` from the written pose, whose point `anchor` follows `track`."""

    anchor: Vector
    track: Track
    rotation: Array
    omega: Array
    alpha: Array

    @staticmethod
    def about_origin(rotation: Array, omega: Array, alpha: Array) -> "SpatialMotion":
        still = np.zeros_like(omega)
        return SpatialMotion(ORIGIN, Track(still, still, still), rotation, omega, alpha)

    def point(self, written: Vector) -> Track:
        """The track of the body's point that lies at `written` in the written pose."""
        arm = self.rotation @ np.subtract(written, self.anchor)
        swing = np.cross(self.omega, arm)
        p, v, a = self.track
        return Track(
            p + arm, v + swing, a + np.cross(self.alpha, arm) + np.cross(self.omega, swing)
        )

    def components(self, written: Vector) -> list[Array]:
        """That point's x, y, z, vx, vy, vz, ax, ay and az."""
        return [component for vectors in self.point(written) for component in vectors.T]


@dataclass(frozen=True, eq=False)
class PlanarMotion:
    """A body turned about z by the unit number `turn`, whose point `anchor` follows `track`."""

    anchor: complex
    track: PlanarTrack
    turn: Complex
    spin: Array
    spin_rate: Array
    is_at_rest: bool = False

    @staticmethod
    def sliding(anchor: complex, track: PlanarTrack) -> "PlanarMotion":
        """A body that moves without turning."""
        n = len(track.p)
        return PlanarMotion(anchor, track, constant(1 + 0j, n), constant(0.0, n), constant(0.0, n))

    @staticmethod
    def at_rest(n: int) -> "PlanarMotion":
        turning = constant(1 + 0j, n), constant(0.0, n), constant(0.0, n)
        return PlanarMotion(0j, PlanarTrack.fixed(0j, n), *turning, is_at_rest=True)

    @staticmethod
    def hinged(anchor: complex, track: PlanarTrack, angle: Coordinate) -> "PlanarMotion":
        """A body turned by `angle` from the written pose."""
        t = np.tan(angle.q / 2)  # One tangent costs far less than a sine and a cosine.
        scale = 2 / (1 + t**2)
        return PlanarMotion(anchor, track, complex_of(scale - 1, t * scale), angle.qd, angle.qdd)

    def follow(self, written: complex) -> PlanarTrack:
        """The track of the body's point that lies at `written` in the written pose."""
        if written == self.anchor:
            return self.track
        if self.is_at_rest:
            return PlanarTrack.fixed(written, len(self.turn))
        if written not in self._followed:
            # In place, since fresh memory for a long run costs more than the arithmetic.
            rows = self._from_anchor(written)
            for row, of_anchor in zip(rows, self.track, strict=True):
                row += of_anchor
            self._followed[written] = PlanarTrack(*rows)
        return self._followed[written]

    def _from_anchor(self, written: complex) -> Complex:
        """A point's arm, its rate i omega arm, and its acceleration (i alpha - omega^2) arm."""
        arm, v, a = rows = np.empty((3, len(self.turn)), complex)
        np.multiply(self.turn, written - self.anchor, out=arm)
        v.real, v.imag = 0, self.spin
        np.square(v, out=a)
        a.imag = self.spin_rate
        rows[1:] *= arm
        return rows

    @cached_property
    def _followed(self) -> dict[complex, PlanarTrack]:
        """A joint is followed by the solver, and again for the table."""
        return {}

    def arrays(self) -> list[Numbers]:
        """All that it holds, with the tracks followed so far."""
        return self._own_arrays() + [x for track in self._followed.values() for x in track]

    def changed(self, change: Callable[[Numbers], Numbers]) -> "PlanarMotion":
        """The body after a change to each of its `arrays`."""
        body = self._rebuilt(change)
        body._followed.update({at: track.changed(change) for at, track in self._followed.items()})
        return body

    def _own_arrays(self) -> list[Numbers]:
        return [*self.track, self.turn, self.spin, self.spin_rate]

    def _rebuilt(self, change: Callable[[Numbers], Numbers]) -> "PlanarMotion":
        turning = change(self.turn), change(self.spin), change(self.spin_rate)
        return PlanarMotion(self.anchor, self.track.changed(change), *turning, self.is_at_rest)

    def components(self, written: Vector) -> list[Array]:
        """That point's x, y, z, vx, vy, vz, ax, ay and az."""
        p, v, a = self.follow(complex(*written[:2]))
        height, zero = constant(written[2], len(p)), constant(0.0, len(p))
        return [p.real, p.imag, height, v.real, v.imag, zero, a.real, a.imag, zero]

    def point(self, written: Vector) -> Track:
        return Track(*np.split(np.column_stack(self.components(written)), 3, axis=1))

    @cached_property
    def rotation(self) -> Array:
        R = np.zeros((len(self.turn), 3, 3))
        R[:, 0, 0] = R[:, 1, 1] = self.turn.real
        R[:, 1, 0], R[:, 0, 1], R[:, 2, 2] = self.turn.imag, -self.turn.imag, 1
        return R

    @property
    def omega(self) -> Array:
        return np.outer(self.spin, (0.0, 0.0, 1.0))

    @property
    def alpha(self) -> Array:
        return np.outer(self.spin_rate, (0.0, 0.0, 1.0))


BodyMotion: TypeAlias = SpatialMotion | PlanarMotion


def displacement(body: BodyMotion) -> Array:
    """The (n, 4, 4) matrices that carry the body from the written pose to each sample."""
    X = np.zeros((len(body.rotation), 4, 4))
    X[:, :3, :3], X[:, :3, 3], X[:, 3, 3] = body.rotation, body.point(ORIGIN).p, 1
    return X


def carried(body: BodyMotion, carrier: BodyMotion) -> BodyMotion:
    """The motion in the world of a body whose motion on a carrier is given."""
    if isinstance(carrier, PlanarMotion) and carrier.is_at_rest:
        return body

    def turned(vectors: Array) -> Array:
        return np.asarray(np.einsum("nij,nj->ni", carrier.rotation, vectors))

    root, omega, alpha = carrier.point(ORIGIN), carrier.omega, carrier.alpha
    arm, v, a = map(turned, body.point(ORIGIN))
    swing, spin = np.cross(omega, arm), turned(body.omega)
    return SpatialMotion(
        ORIGIN,
        Track(
            root.p + arm,
            root.v + swing + v,
            root.a + np.cross(alpha, arm) + np.cross(omega, swing + 2 * v) + a,
        ),
        carrier.rotation @ body.rotation,
        omega + spin,
        alpha + turned(body.alpha) + np.cross(omega, spin),
    )

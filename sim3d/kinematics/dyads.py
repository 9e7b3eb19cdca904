"""Two-link groups in the plane, in closed form over whole arrays. Vectors are complex numbers."""

import numpy as np

from sim3d.model.arrays import Array, Complex, Coordinate
from sim3d.model.rigid import PlanarMotion, PlanarTrack


def along(a: Complex, b: Complex) -> Array:
    """The scalar product."""
    return a.real * b.real + a.imag * b.imag


def across(a: Complex, b: Complex) -> Array:
    """The vector product: positive when b lies to the left of a."""
    return a.real * b.imag - a.imag * b.real


def reciprocal(x: Array) -> Array:
    """1 / x, or 0 for 0: links in line are solved only at rest, where all rates are zero."""
    return 1 / x if x.all() else 1 / np.where(x == 0, np.inf, x)


def half_angle_root(A: Array | float, B: Array | float, C: Array, sigma: float) -> Array:
    """The root of A cos x + B sin x + C = 0 with tan(x/2) = (-B + sigma sqrt(..)) / (C - A).

    That quotient is 0/0 or infinite where C = A. It equals (C + A) / (-B - sigma sqrt(..)), so
    the form that subtracts no like numbers is taken, and atan2 does the dividing.
    """
    root = sigma * np.sqrt(np.maximum(A**2 + B**2 - C**2, 0))
    first = np.abs(root - B) + np.abs(C - A) >= np.abs(C + A) + np.abs(root + B)
    above, below = np.where(first, root - B, C + A), np.where(first, C - A, -B - root)
    half: Array = np.arctan2(np.copysign(1, below) * above, np.abs(below))
    return 2 * half


def apex(base: Complex, first: float, second: float, side: float) -> tuple[Complex, Array]:
    """Where circles about the two ends of `base` meet, from its start; left of it for side +1.

    Also the squared sine of the angle between the two radii, which is negative where the circles
    miss each other.
    """
    span = (base.conj() * base).real
    foot = 0.5 * (span + (first**2 - second**2))
    area = first**2 * span - foot**2
    meeting = np.empty_like(base)
    np.divide(foot, span, out=meeting.real)
    np.divide(np.sqrt(np.maximum(area, 0)), span if side > 0 else -span, out=meeting.imag)
    meeting *= base
    return meeting, area / (first * second) ** 2


def knee_track(P: PlanarTrack, Q: PlanarTrack, a: Complex, b: Complex) -> PlanarTrack:
    """The track of the hinge between a link `a` from P and a link `b` from Q.

    The first link turns so that the second keeps its length. With the hinge's velocity u and
    acceleration w relative to Q, that is b . u = 0 and b . w + u . u = 0.
    """
    b_bar = b.conj()  # b_bar * z holds the scalar product b . z, and the vector product.
    inverse = reciprocal((b_bar * a).imag)

    def cancelling(stretch: Complex) -> Complex:
        """i times the turning that undoes a stretch of the second link, in the stretch's place."""
        np.multiply(stretch.real, inverse, out=stretch.imag)
        stretch.real = 0
        return stretch

    u = P.v - Q.v
    i_omega = cancelling(b_bar * u)
    v = i_omega * a
    u += v
    inward = i_omega * v + P.a
    v += P.v
    i_alpha = cancelling(b_bar * (inward - Q.a) + u.conj() * u)
    return PlanarTrack(P.p + a, v, inward + i_alpha * a)


def hinge_rates(
    P: PlanarTrack, Q: PlanarTrack, a: Complex, b: Complex
) -> tuple[Array, Array, Array, Array]:
    """omega and alpha of a link `a` from P, then of a link `b` from Q, whose far ends are one."""
    inverse = reciprocal(across(a, b))
    v = Q.v - P.v
    omega_a, omega_b = along(v, b) * inverse, along(v, a) * inverse
    rest = Q.a - P.a + omega_a**2 * a - omega_b**2 * b
    return omega_a, along(rest, b) * inverse, omega_b, along(rest, a) * inverse


def link(
    start: complex, end: complex, track: PlanarTrack, arm: Complex, omega: Array, alpha: Array
) -> PlanarMotion:
    """The body written from `start` to `end`, whose start follows `track`, lying along `arm`."""
    return PlanarMotion(start, track, arm * (1 / (end - start)), omega, alpha)


def crank(pivot: complex, angle: Coordinate) -> PlanarMotion:
    """A body hinged to the ground."""
    return PlanarMotion.hinged(pivot, PlanarTrack.fixed(pivot, len(angle.q)), angle)

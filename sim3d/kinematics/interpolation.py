"""Motion across a singular pose.

At a change point or a dead point the constraint equations cannot give the rates, and close to one
they lose digits. The motion itself is smooth there, so it is read off a polynomial through exact
solutions a little way to either side.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array, Coordinate
from sim3d.model.motion import Solution
from sim3d.model.rigid import BodyMotion, PlanarMotion, PlanarTrack, SpatialMotion, Track

STENCIL = np.array([-4.0, -3, -2, -1, 1, 2, 3, 4])
"""Where the exact solutions stand, in half-widths of the gap that they span."""

_BASIS = np.linalg.inv(np.vander(STENCIL))


def _mapped(
    body: BodyMotion, place: Callable[[Any], Any], rate: Callable[[Any], Any]
) -> BodyMotion:
    p, v, a = body.track
    track = place(p), rate(v), rate(a)
    if isinstance(body, PlanarMotion):
        turning = place(body.turn), rate(body.spin), rate(body.spin_rate)
        return PlanarMotion(body.anchor, PlanarTrack(*track), *turning)
    turning = place(body.rotation), rate(body.omega), rate(body.alpha)
    return SpatialMotion(body.anchor, Track(*track), *turning)


def interpolated(
    solve: Callable[[Coordinate], Solution],
    samples: Coordinate,
    near: NDArray[np.bool_],
    offsets: Array,
    stencil: Coordinate,
    *,
    rates_only: bool = False,
) -> Solution:
    """Solve all samples, but read those `near` a singular pose off their stencil.

    Each of those has an offset between -1 and 1 from that pose, and a row of `stencil`.
    """
    if not near.any():
        return solve(samples)
    # Samples that are not to be trusted are still solved, but at rest, and perhaps on the stencil.
    safe = Coordinate(samples.q.copy(), *(np.where(near, 0, rate) for rate in samples[1:]))
    if not rates_only:
        safe.q[near] = stencil.q[:, 0]
    solved = solve(Coordinate(*(np.append(*pair) for pair in zip(safe, stencil, strict=True))))
    weights, count = np.vander(offsets, len(STENCIL)) @ _BASIS, len(near)

    def direct(values: Any) -> Any:
        return values[:count]

    def spanned(values: Any) -> Any:
        result, rows = values[:count].copy(), values[count:]
        rows = rows.reshape(*weights.shape, *values.shape[1:])
        result[near] = np.einsum("kp,kp...->k...", weights, rows)
        return result

    place = direct if rates_only else spanned
    bodies = {name: _mapped(body, place, spanned) for name, body in solved.bodies.items()}
    return Solution(bodies, laws={joint: place(s) for joint, s in solved.laws.items()})

"""The harrow's eight links. Vectors are complex numbers, and O1A + AB = O1O2 + O2B throughout."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sim3d.errors import MechanismError
from sim3d.kinematics.dyads import apex, crank, half_angle_root, hinge_rates, link
from sim3d.model.arrays import TURN, Array, Complex, Coordinate
from sim3d.model.columns import Column
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Solution
from sim3d.model.rigid import PlanarMotion, PlanarTrack

_IN_LINE = 1e-12
"""Two links are in line when the squared sine of the angle between them is less."""


class Places(NamedTuple):
    A: Complex
    B: Complex
    C: Complex
    D: Complex
    E: Complex


def _meeting(
    links: str, theta2: Array, P: Complex, Q: Complex | float, a: float, b: float, side: float
) -> Complex:
    """Where a link from P meets a link from Q (Eq. 4, solved without dividing by x_Q - x_P)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        arm, opening = apex(Q - P, a, b, side)
    if (stuck := ~(opening > _IN_LINE)).any():
        first = int(np.argmax(stuck))
        raise MechanismError(
            f"wool-harrow cannot assemble at theta2 = {np.degrees(theta2[first]):.4g} deg: {links} "
            f"must span {abs(Q - P)[first]:.6g} mm there, but work only between {abs(a - b):.6g} "
            f"and {a + b:.6g} mm. Change either one's length, or shorten the crank (l2)."
        )
    return P + arm


@dataclass(frozen=True)
class Linkage:
    l1: float
    l2: float
    l3: float
    l4: float
    l5: float
    l6: float
    l7: float
    l8: float
    l9: float
    l10: float
    l11: float
    sigma: float

    @cached_property
    def beta(self) -> float:
        """The angle at A from AC to AB (Eq. 19)."""
        cosine = (self.l5**2 + self.l3**2 - self.l6**2) / (2 * self.l5 * self.l3)
        if abs(cosine) > 1 + _IN_LINE:
            raise MechanismError(
                f"wool-harrow cannot assemble at any angle: the coupler's sides l3 = {self.l3:g}, "
                f"l5 = {self.l5:g} and l6 = {self.l6:g} mm make no triangle. No side may be longer "
                "than the other two together."
            )
        return float(np.arccos(np.clip(cosine, -1, 1)))

    @cached_property
    def written(self) -> Places:
        return self.places(np.zeros(1))

    def _four_bar(self, theta2: Array) -> tuple[Complex, Complex, Complex]:
        """A, B and C (Eq. 3, 4 and 18)."""
        A = self.l2 * np.exp(1j * theta2)
        links = "the coupler (l3) and the rocker (l4)"
        B = _meeting(links, theta2, A, self.l1, self.l3, self.l4, self.sigma)
        return A, B, A + (B - A) * (self.l5 / self.l3) * np.exp(-1j * self.beta)

    def places(self, theta2: Array) -> Places:
        """Every joint. A parallelogram stays one (Eq. 21, 22); other lengths take its branch."""
        A, B, C = self._four_bar(theta2)
        _, (B0,), (C0,) = self._four_bar(np.zeros(1))
        E = B + self.l7
        if (self.l7, self.l10) != (self.l11, self.l4):
            links = "the long rod (l7) and the second rocker (l10)"
            side = np.copysign(1, B0.imag)
            E = _meeting(links, theta2, B, self.l1 + self.l11, self.l7, self.l10, side)
        D = C + E - B
        if (self.l8, self.l9) != (self.l7, self.l6):
            links = "the harrow (l8) and the short rod (l9)"
            D = _meeting(links, theta2, C, E, self.l8, self.l9, np.copysign(1, (C0 - B0).imag))
        return Places(A, B, C, D, E)

    def angles(self, theta2: Array) -> tuple[Array, Array]:
        """theta_3 and theta_4 by the half-angle substitution (Eq. 29-37), without jumps.

        The root's sign is the opposite of Eq. 34's, so that sigma = +1 is the working branch.
        """
        l1, l2, l3, l4 = self.l1, self.l2, self.l3, self.l4
        crank = np.exp(1j * theta2)
        A, B = 2 * l4 * (l1 - l2 * crank.real), -2 * l2 * l4 * crank.imag
        C = l1**2 + l2**2 + l4**2 - l3**2 - 2 * l1 * l2 * crank.real
        rocker = np.exp(1j * half_angle_root(A, B, C, -self.sigma))
        to_O2 = l1 - l2 * crank
        # Both links stay on one side of the line from A to O2, so its heading counts their turns.
        heading = (
            np.angle(to_O2)
            if l2 < l1
            else theta2 + np.angle(-to_O2 / crank) - self.sigma * TURN / 2
        )
        return heading + np.angle((to_O2 + l4 * rocker) / to_O2), heading + np.angle(rocker / to_O2)

    def solve(self, theta2: Coordinate) -> Solution:
        n = len(theta2.q)
        A, B, C, D, E = self.places(theta2.q)
        A0, B0, C0, D0, E0 = (complex(place[0]) for place in self.written)
        O2, O3 = self.l1, self.l1 + self.l11
        at_O2, at_O3 = PlanarTrack.fixed(O2, n), PlanarTrack.fixed(O3, n)

        driver = crank(0j, theta2)
        at_A = driver.follow(A0)
        omega3, alpha3, omega4, alpha4 = hinge_rates(at_A, at_O2, B - A, B - O2)  # Eq. 41 and 48
        coupler = link(A0, B0, at_A, B - A, omega3, alpha3)
        at_B, at_C = coupler.follow(B0), coupler.follow(C0)  # Eq. 44 and 51

        # Opposite sides of a parallelogram turn alike, also where it lies flat.
        rates = (np.zeros(n), np.zeros(n), omega4, alpha4)
        if (self.l7, self.l10) != (self.l11, self.l4):
            rates = hinge_rates(at_B, at_O3, E - B, E - O3)
        long_rod = link(B0, E0, at_B, E - B, *rates[:2])
        second_rocker = link(O3, E0, at_O3, E - O3, *rates[2:])
        at_E = long_rod.follow(E0)
        rates = (*rates[:2], omega3, alpha3)
        if (self.l8, self.l9) != (self.l7, self.l6):
            rates = hinge_rates(at_C, at_E, D - C, D - E)

        theta3, theta4 = self.angles(theta2.q)
        return Solution(
            bodies={
                GROUND: PlanarMotion.at_rest(n),
                "crank": driver,
                "coupler": coupler,
                "rocker": link(O2, B0, at_O2, B - O2, omega4, alpha4),
                "long_rod": long_rod,
                "harrow": link(C0, D0, at_C, D - C, *rates[:2]),
                "short_rod": link(E0, D0, at_E, D - E, *rates[2:]),
                "second_rocker": second_rocker,
            },
            columns={
                "theta2": Column.of("deg", *theta2),
                "theta3": Column.of("deg", theta3, omega3, alpha3),
                "theta4": Column.of("deg", theta4, omega4, alpha4),
                "omega3": Column.of("rad/s", omega3, alpha3),
                "omega4": Column.of("rad/s", omega4, alpha4),
                "alpha3": Column.of("rad/s^2", alpha3),
                "alpha4": Column.of("rad/s^2", alpha4),
            },
        )

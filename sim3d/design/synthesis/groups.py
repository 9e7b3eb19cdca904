"""The steps by which a linkage is put together, each for a whole population at once.

Points are complex numbers, in a frame where the crank has length 1 and turns about 0. A step takes
`count` free numbers, of which lengths are logarithms so that they stay positive. Its `draw`
gives random ones, from ranges that cover the usual proportions; refinement may leave those ranges.
"""

from dataclasses import dataclass, field
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.random import Generator

from sim3d.model.arrays import TURN, Array, Complex, complex_of


@dataclass
class Chain:
    """What has been placed so far. The last axis of each array runs over the crank's angles."""

    joints: dict[str, Complex]
    sides: Array
    """For each dyad, +1 if it bends to the left and -1 if to the right."""
    cosines: list[Array] = field(default_factory=list)
    """Of each dyad's transmission angle. Beyond 1 or -1, its links do not meet."""


_DRAG_LINKS = 0.25
"""The share of random frames that are shorter than the crank."""


def _spread(random: Generator, low: float, high: float, n: int) -> Array:
    """Logarithms of lengths between two."""
    return random.uniform(np.log(low), np.log(high), n)


@dataclass(frozen=True)
class Frame:
    """The second pivot, O2, on the real axis."""

    count: ClassVar = 1

    def draw(self, chain: Chain, random: Generator, n: int) -> list[Array]:
        drags = random.random(n) < _DRAG_LINKS
        return [np.where(drags, _spread(random, 0.1, 0.8, n), _spread(random, 1.2, 8, n))]

    def place(self, chain: Chain, values: Array) -> None:
        chain.joints["O2"] = np.exp(values[0]) + 0j


@dataclass(frozen=True)
class Pivot:
    """A further pivot on the ground."""

    name: str
    count: ClassVar = 2

    def draw(self, chain: Chain, random: Generator, n: int) -> list[Array]:
        frame = chain.joints["O2"][:, 0].real
        return list(random.normal(size=(2, n)) * (1 + 0.7 * frame) + np.outer((0.5, 0), frame))

    def place(self, chain: Chain, values: Array) -> None:
        chain.joints[self.name] = values[0] + 1j * values[1]


@dataclass(frozen=True)
class Corner:
    """The third joint of a link, in multiples of the side from `base` to `tip`."""

    name: str
    base: str
    tip: str
    count: ClassVar = 2

    def draw(self, chain: Chain, random: Generator, n: int) -> list[Array]:
        return [random.normal(0.4, 0.8, n), random.normal(0, 0.8, n)]

    def place(self, chain: Chain, values: Array) -> None:
        base, tip = chain.joints[self.base], chain.joints[self.tip]
        chain.joints[self.name] = base + (values[0] + 1j * values[1]) * (tip - base)


@dataclass(frozen=True)
class Dyad:
    """Two links from the joints `first` and `second`, hinged together at `name`."""

    name: str
    first: str
    second: str
    count: ClassVar = 2

    def draw(self, chain: Chain, random: Generator, n: int) -> list[Array]:
        """Their sum exceeds the widest span and their difference is within the narrowest."""
        span = np.abs(chain.joints[self.second] - chain.joints[self.first])
        total = span.max(axis=-1) * (1 + np.exp(_spread(random, 0.03, 1.5, n)))
        difference = span.min(axis=-1) * random.uniform(-0.95, 0.95, n)
        return [np.log((total + difference) / 2), np.log((total - difference) / 2)]

    def place(self, chain: Chain, values: Array) -> None:
        a, b = np.exp(values)
        first, side = chain.joints[self.first], chain.sides[:, len(chain.cosines), None]
        span = chain.joints[self.second] - first
        squared = span.real**2 + span.imag**2 + 1e-30
        along = 0.5 + (a * a - b * b) / 2 / squared
        across = side * np.sqrt(np.maximum(a * a / squared - along**2, 0))
        chain.joints[self.name] = first + span * complex_of(along, across)
        chain.cosines.append((a * a + b * b - squared) / (2 * a * b))


@dataclass(frozen=True)
class Slider:
    """A rod from the crank's pin A to B, which slides parallel to the real axis."""

    count: ClassVar = 2

    def draw(self, chain: Chain, random: Generator, n: int) -> list[Array]:
        offset = random.normal(0, 1.5, n)
        return [np.log(1 + np.abs(offset)) + _spread(random, 1.02, 4, n), offset]

    def place(self, chain: Chain, values: Array) -> None:
        rod, A = np.exp(values[0]), chain.joints["A"]
        rise = values[1] - A.imag
        chain.joints["B"] = A + complex_of(np.sqrt(np.maximum(rod**2 - rise**2, 0)), rise)
        chain.cosines.append(rise / rod)


@dataclass(frozen=True)
class GearedCrank:
    """A second crank, from O2 to C, which gears turn the other way `ratio` times as fast."""

    ratio: int
    count: ClassVar = 2

    def draw(self, chain: Chain, random: Generator, n: int) -> list[Array]:
        return [_spread(random, 0.2, 3, n), random.uniform(0, TURN, n)]

    def place(self, chain: Chain, values: Array) -> None:
        turned = chain.joints["A"].conj() ** self.ratio
        chain.joints["C"] = chain.joints["O2"] + np.exp(values[0] + 1j * values[1]) * turned


Group: TypeAlias = Frame | Pivot | Corner | Dyad | Slider | GearedCrank

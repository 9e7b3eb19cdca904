"""The array types and unit vectors that all the mathematics shares."""

from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Complex: TypeAlias = NDArray[np.complex128]
Numbers: TypeAlias = NDArray[Any]
"""Real or complex."""
Vector: TypeAlias = tuple[float, float, float]

ORIGIN: Vector = (0.0, 0.0, 0.0)
X: Vector = (1.0, 0.0, 0.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)

TURN = 2 * np.pi


class Coordinate(NamedTuple):
    """An angle or a displacement at each sample, with its first and second time derivatives."""

    q: Array
    qd: Array
    qdd: Array

    @staticmethod
    def steady(q: Array, rate: float = 1.0) -> "Coordinate":
        """The values `q`, passed at a constant rate."""
        return Coordinate(q, np.full_like(q, rate), np.zeros_like(q))

    def through(self, f: Array, df: Array, ddf: Array) -> "Coordinate":
        """The chain rule: a function of this coordinate, from its derivatives by `q`."""
        return Coordinate(f, df * self.qd, ddf * self.qd**2 + df * self.qdd)


@lru_cache(maxsize=256, typed=True)
def constant(value: complex, n: int) -> Numbers:
    """One number at each of n samples, as a read-only array that takes no room."""
    return np.broadcast_to(value, (n,))


def complex_of(real: Array | float, imaginary: Array) -> Complex:
    """real + i imaginary, without the arithmetic."""
    z = np.empty(imaginary.shape, complex)
    z.real, z.imag = real, imaginary
    return z


def as_vector(values: Array | Vector) -> Vector:
    """Three numbers as an immutable vector."""
    x, y, z = values
    return float(x), float(y), float(z)

"""Many linkages of one form, each a row of numbers."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from sim3d.design.synthesis.problem import Problem
from sim3d.model.arrays import Array, Complex, Numbers

PLACING = 7
"""How many numbers follow a linkage's shape and phase. They place it, and move no joint in it."""


@dataclass(frozen=True, eq=False)
class Population:
    x: Array
    """A row for each linkage: its shape, the phase of its crank, the complex numbers `origin`,
    `scale` and `arm`, and the datum from which the worker's angle is counted.

    A joint z lies at origin + scale z, and the tracer `arm` beyond the worker's first joint,
    turning with it.
    """
    sides: Array
    senses: Array
    """+1 where the crank turns anticlockwise, and otherwise -1."""
    cranks: Array
    """The crank's angle at each row of the target, less its phase."""

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, chosen: Numbers | slice) -> "Population":
        return Population(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def __add__(self, other: Self) -> "Population":
        names = [each.name for each in fields(self)]
        return Population(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))

    def carried(self, old: Problem, new: Problem) -> Self:
        """With crank angles for other rows of the same target."""
        if new.drives is not None:
            return replace(self, cranks=np.outer(self.senses, new.drives))
        cranks = [np.interp(new.progress, old.progress, each) for each in self.cranks]
        return replace(self, cranks=np.reshape(cranks, (len(self), len(new))))


def numbers_of(
    shapes: Array, phases: Array, placing: tuple[Complex, Complex, Complex], datums: Array
) -> Array:
    """A population's `x`, from its parts."""
    return np.column_stack([shapes, phases, np.column_stack(placing).view(float), datums])


def placement(x: Array) -> tuple[Complex, Complex, Complex]:
    """The origin, the scale and the arm, each with a last axis of one."""
    z = x[..., -PLACING:-1:2] + 1j * x[..., 1 - PLACING : -1 : 2]
    return z[..., :1], z[..., 1:2], z[..., 2:]

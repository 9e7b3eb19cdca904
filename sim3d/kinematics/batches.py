"""A long run of a planar linkage, solved a batch of samples at a time.

Over whole arrays, most of the time goes on fetching fresh memory for each intermediate result.
Those of a batch stay in the processor's cache, and only the answers are written out.
"""

from collections.abc import Callable
from itertools import pairwise, starmap

import numpy as np

from sim3d.kinematics.assur_groups import Solved
from sim3d.model.arrays import Coordinate, Numbers, constant

_BATCH = 12_000
"""In samples. A run has a whole number of equal batches, each at least this long."""


def _varying(solved: Solved) -> list[Numbers]:
    """Each array that is not a `constant`, once: the bodies on a pin share its track."""
    arrays = (array for body in solved.values() for array in body.arrays())
    return list({id(array): array for array in arrays if array.strides != (0,)}.values())


def _room_for(parts: list[Numbers], samples: int) -> list[Numbers]:
    """In one piece of memory, which the system can then supply in large pages."""
    ends = samples * np.cumsum([part.itemsize for part in parts])
    pieces = np.split(np.empty(ends[-1], np.byte), ends[:-1])
    return [piece.view(part.dtype) for piece, part in zip(pieces, parts, strict=True)]


def in_batches(solve: Callable[[Coordinate], Solved], values: Coordinate) -> Solved:
    """What `solve` would give for all the values at once."""
    samples = len(values.q)
    if (count := samples // _BATCH) < 2:
        return solve(values)
    wholes: list[Numbers] = []
    for run in starmap(slice, pairwise(samples * k // count for k in range(count + 1))):
        solved = solve(Coordinate(*(x[run] for x in values)))
        parts = _varying(solved)
        wholes = wholes or _room_for(parts, samples)
        for whole, part in zip(wholes, parts, strict=True):
            whole[run] = part
    whole_of = dict(zip(map(id, parts), wholes, strict=True))

    def lengthened(part: Numbers) -> Numbers:
        return whole_of[id(part)] if id(part) in whole_of else constant(part[0], samples)

    return {name: body.changed(lengthened) for name, body in solved.items()}

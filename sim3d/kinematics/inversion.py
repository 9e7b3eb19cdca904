"""From the output's motion back to the drive's."""

import numpy as np
from numpy.typing import ArrayLike

from sim3d.errors import InputError
from sim3d.model.arrays import Array, Coordinate
from sim3d.model.columns import Column
from sim3d.model.mechanism import Mechanism, require_mechanism
from sim3d.model.papers import paper_of


def inverse_columns(
    mechanism: Mechanism, position: ArrayLike, velocity: ArrayLike, acceleration: ArrayLike
) -> dict[str, Column]:
    try:
        given = np.array(np.broadcast_arrays(position, velocity, acceleration), float)
    except (TypeError, ValueError):
        given = np.array(np.nan)
    if not np.isfinite(given).all() or not given.size:
        raise InputError(
            "Give finite numbers, with one velocity and one acceleration for all the positions "
            "or one for each."
        )
    paper = paper_of(mechanism)
    if not (roots := paper and paper.inverse(mechanism, Coordinate(*given.reshape(3, -1)))):
        raise InputError(f"{mechanism.name} has no inverse solution. scotch-yoke has one.")
    return dict(roots)


def inverse(
    mechanism: Mechanism, position: ArrayLike, velocity: ArrayLike = 0, acceleration: ArrayLike = 0
) -> dict[str, Array]:
    """The crank's angle and rates that give the output a position, velocity and acceleration.

    Each array has one row for each position and one column for each of the two roots.
    """
    require_mechanism(mechanism)
    columns = inverse_columns(mechanism, position, velocity, acceleration)
    return {name: column.compute() for name, column in columns.items()}

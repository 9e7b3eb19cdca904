"""What a linkage is asked to do: a path, a timed path, poses or a function."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Array

FEWEST_ROWS, MOST_ROWS = 3, 100_000
_LARGEST = 1e9
_LEAST_SIZE = 1e-9
"""A path smaller than this share of its distance from the origin is rounding error."""
_DIRECTIONS = 180
"""A path's size is its greatest width in so many directions."""


@dataclass(frozen=True, eq=False)
class Target:
    """Rows to be met in order. Drives and angles are in degrees, and count from the first row's."""

    points: Array | None = None
    """(n, 2) places of the tracer."""
    drives: Array | None = None
    angles: Array | None = None
    """Of the tracer's body or, with no points, of the output."""
    closed: bool = False
    """Whether the path leads from its last point back to its first."""

    def __post_init__(self) -> None:
        columns = {
            name: _column(name, given)
            for name in ("points", "drives", "angles")
            if (given := getattr(self, name)) is not None
        }
        for name, column in columns.items():
            object.__setattr__(self, name, column)
        if self.points is None and len(columns) < 2:
            raise InputError("A target needs points, or else both drive values and angles.")
        if len({len(column) for column in columns.values()}) > 1:
            counts = ", ".join(f"{len(column)} {name}" for name, column in columns.items())
            raise InputError(f"A target's columns must be equally long, and it has {counts}.")
        if not FEWEST_ROWS <= len(self) <= MOST_ROWS:
            raise InputError(
                f"The target has too {'few' if len(self) < FEWEST_ROWS else 'many'} points: "
                f"{len(self):,}. Give from {FEWEST_ROWS} to {MOST_ROWS:,}."
            )
        if self.points is not None and self.size <= _LEAST_SIZE * np.abs(self.points).max():
            raise InputError("The path has no size: all of its points are in one place.")
        if self.drives is not None and not np.ptp(self.drives):
            raise InputError("The target's drive values are all the same, so nothing would move.")
        if self.points is None and self.angles is not None and not np.ptp(self.angles):
            raise InputError("The target's angles are all the same, so the output would not move.")

    def __len__(self) -> int:
        return next(len(each) for each in (self.points, self.drives) if each is not None)

    @property
    def kind(self) -> str:
        """One of "path", "timed path", "poses" and "function"."""
        if self.points is None:
            return "function"
        if self.angles is not None:
            return "poses"
        return "path" if self.drives is None else "timed path"

    @cached_property
    def size(self) -> float:
        """The distance between the furthest two points or, of a function, the range of angles."""
        if self.points is None:
            assert self.angles is not None
            return float(np.ptp(self.angles))
        turns = np.linspace(0, np.pi, _DIRECTIONS, endpoint=False)
        return max(float(np.ptp(self.points @ (np.cos(a), np.sin(a)))) for a in turns)


def _column(name: str, given: object) -> Array:
    """A read-only copy."""
    form = "rows of x and y" if name == "points" else "a list of numbers"
    try:
        column = np.array(given, float)
    except (TypeError, ValueError):
        raise InputError(f"A target's {name} must be {form}.") from None
    if column.size and (not column.ndim or column.shape[1:] != ((2,) if name == "points" else ())):
        raise InputError(f"A target's {name} must be {form}, not of the shape {column.shape}.")
    if not (np.abs(column) <= _LARGEST).all():
        raise InputError(f"A target's {name} must be finite numbers, up to {_LARGEST:g}.")
    column.flags.writeable = False
    return column

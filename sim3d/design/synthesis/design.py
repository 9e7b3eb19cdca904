"""A linkage that was found, with its figures as the ordinary solver measures them."""

from dataclasses import dataclass, field
from functools import cached_property

from sim3d.design.checking import check
from sim3d.model.arrays import Array
from sim3d.model.mechanism import Mechanism


@dataclass(frozen=True, eq=False)
class Design:
    """Errors are distances of the tracer P in the model's unit or, for a function, degrees."""

    mechanism: Mechanism
    kind: str
    """One of "four-bar", "slider-crank", "six-bar" and "geared-five-bar"."""
    form: str
    """More exactly, such as "crank-rocker four-bar" or "Watt I six-bar"."""
    body: str
    """The one whose angles a target gives."""
    error: float
    """The sum of the squared errors."""
    rms: float
    worst: float
    angle_error: float | None
    """The worst error of angle in degrees, if the target has angles."""
    transmission: float
    """The nearest that any transmission angle comes to a straight line, in degrees."""
    longest: float
    """The greatest distance between two points of one body."""
    drives: Array = field(repr=False)
    """The drive's value at each row of the target, in degrees."""

    @cached_property
    def collides(self) -> bool:
        """Whether its parts run into each other, or cannot be made. They are built to find out."""
        return not check(self.mechanism)["ok"]

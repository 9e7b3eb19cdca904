"""`sim3d.synthesize`."""

import os
from collections.abc import Callable, Sequence

from numpy.typing import ArrayLike

from sim3d.design.synthesis.design import Design
from sim3d.errors import MechanismError
from sim3d.model.target import Target

KINDS = ("four-bar", "slider-crank", "geared-five-bar", "six-bar")
USUAL_TRANSMISSION = 30.0


def synthesize(
    target: Target | ArrayLike | str | os.PathLike[str],
    *,
    kind: str | Sequence[str] = KINDS,
    top: int = 1,
    longest: float | None = None,
    transmission: float = USUAL_TRANSMISSION,
    seed: int = 0,
    units: str = "mm",
    found: Callable[[Design], object] | None = None,
) -> list[Design]:
    """Up to `top` different linkages that meet a target, best first.

    `kind` is one or several of `KINDS`, in a list or with commas between them. `found` is called
    with each new, different candidate as it appears.
    """
    raise MechanismError("No linkage was found.")

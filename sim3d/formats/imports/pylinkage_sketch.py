"""Signs that pylinkage saved the rough coordinates given to its dyads, not their solved places.

A dyad keeps those until the first step, and the file does not hold its distances.
"""

import cmath
import math
from typing import Any

from sim3d.errors import listed
from sim3d.formats.imports.linkage import Linkage
from sim3d.formats.imports.values import heading, number

_TYPED_DIGITS, _ROUND_OFF = 6, 1e-11


def _is_typed(value: float) -> bool:
    """Whether it has as few digits as people type."""
    return math.isclose(value, float(f"{value:.{_TYPED_DIGITS}g}"), rel_tol=_ROUND_OFF)


def _has_turned(driver: dict[str, Any], linkage: Linkage) -> bool:
    ends = [linkage.points.get(str(name)) for name in driver["joints"]]
    if len(ends) != 2 or ends[0] is None or ends[1] is None:
        return False
    start = heading(number(driver.get("initial_angle") or 0, "a driver's initial_angle"))
    return abs(cmath.phase((ends[1] - ends[0]) / start)) > _ROUND_OFF


def note_sketch(links: list[dict[str, Any]], linkage: Linkage) -> None:
    if any(_has_turned(link, linkage) for link in links if link.get("type") == "driver"):
        return
    doubtful = []
    for name, place in linkage.points.items():
        own = (linkage.links.get(f"{name}_link{k}", []) for k in (1, 2))
        lengths = [abs(linkage.points[p] - place) for on in own for p in on if p != name]
        # The second link of a point fixed to two others has no length of its own.
        is_sketched = _is_typed(place.real) and _is_typed(place.imag)
        if not all(map(_is_typed, lengths if is_sketched else lengths[:1])):
            doubtful.append(f"{name} ({' and '.join(f'{length:.6g}' for length in lengths)})")
    if doubtful:
        linkage.cautions.append(
            "The file seems to have been saved before pylinkage's first step, so it may hold "
            f"sketch coordinates. Check the lengths of the links at {listed(doubtful)}. If they "
            "are wrong, run list(linkage.step(iterations=1)) before to_mechanism, and save again."
        )

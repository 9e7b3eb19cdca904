"""What lies inside the rim of a gear or a pulley: a thin web, with holes that show it turning."""

import math
from collections.abc import Mapping

import numpy as np

from sim3d.model.arrays import TURN, Z
from sim3d.solids.primitives import Solid, Span, bore, turned, union

_WEB, _HOLE, _MOST_HOLE = 0.4, 0.4, 0.25
"""Its share of the thickness, and a hole's radius as shares of its width and of the rim's."""
_NARROWEST = 0.3
"""A web that would be a smaller share of the rim's radius is left solid."""
_SMALLEST_HOLE = 0.3
"""In radii of the hub."""
_HOLE_PITCH, _MOST_HOLES = 3.0, 6
"""The first is in radii of a hole."""


def webbed(blank: Solid, radii: Span, half: float, spared: Mapping[complex, float]) -> Solid:
    """A blank about z, thinned between two radii. No hole comes near the `spared` circles."""
    hub, rim = radii
    if rim - hub < _NARROWEST * rim:
        return blank
    floor, draft = _WEB * half, min((1 - _WEB) * half, (rim - hub) / 6) / 2
    section = [(hub, half), (hub + draft, floor), (rim - draft, floor), (rim, half)]
    section += [(rim, 2 * half), (hub, 2 * half)]
    cuts = [turned(Z, [(r, side * z) for r, z in section], segments=72) for side in (1, -1)]
    circle, hole = (hub + rim) / 2, min(_HOLE * (rim - hub - 2 * draft), _MOST_HOLE * rim)
    count = min(math.floor(TURN * circle / (_HOLE_PITCH * hole)), _MOST_HOLES)
    first = float(np.angle(next(iter(spared), 0j))) + math.pi / count
    for at in (circle * np.exp(1j * (first + TURN * np.arange(count) / count))).tolist():
        clear = all(abs(at - place) > hole + radius for place, radius in spared.items())
        if clear and hole > _SMALLEST_HOLE * hub:
            cuts.append(bore(Z, hole, (-half, half), 0, (at.real, at.imag, 0), 32))
    return blank - union(cuts)

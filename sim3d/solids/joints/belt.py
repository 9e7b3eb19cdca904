"""Two flanged pulleys, and the belt round them."""

from collections.abc import Iterator

import numpy as np

from sim3d.model.arrays import Z
from sim3d.model.joints import Belt
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.parts import BeltLoop
from sim3d.solids.elements.belt import FLANGE_HEIGHT, half_width, pulley
from sim3d.solids.planar.elements import Drawing, Element, Sheet, wheel
from sim3d.solids.planar.plan import Capsule, spot

_OF_RADIUS = 0.3
"""A link's end, as a share of the smaller pulley."""
_WIDTH, _THICKNESS, _RIM = 1.9, 0.36, 0.65
"""In radii of a link's end."""


def _elements(sheet: Sheet, joint: Belt) -> Iterator[Element]:
    stock, centres = sheet.stock, [sheet.point(centre) for centre in joint.centres]
    w = min(max(stock.radius, _OF_RADIUS * min(joint.radii) / 2), min(joint.radii) / 2)
    section = _WIDTH * w, _THICKNESS * w, stock.clearance
    for body, centre, r in zip(joint.bodies, centres, joint.radii, strict=True):
        radii = r - _RIM * w, r - 0.6 * w, r + FLANGE_HEIGHT * section[1]
        name, blank = f"pulley {joint.name}", pulley(r, *section)
        yield wheel(sheet, body, name, centre, blank, radii, half_width(*section))

    turn = 1 if np.dot(joint.axis, sheet.X_WS[:3, 2]) > 0 else -1
    signed = joint.radii[0], joint.radii[1] * (-1 if joint.crossed else 1)
    ends = spot(centres[0]), spot(centres[1])
    rate = turn * float(joint.travel(np.array(1.0)))
    loop = BeltLoop(joint.name, joint.bodies, ends, Z, signed, *section[:2], rate)
    spans = np.array([[sheet.place(end) for end in span] for span in joint.spans(sheet.mechanism)])
    reach, half = section[0] / 2 if joint.crossed else section[1], section[0] / 2
    footprint = [Capsule(a, b, reach, (-half, half)) for a, b in spans.tolist()]
    a, b = (sheet.seen(GROUND, *each)[:, None] for each in zip(joint.bodies, centres, strict=True))
    start, end = (a + (b - a) * (each - centres[0]) / (centres[1] - centres[0]) for each in spans.T)
    name = f"\nbelt {joint.name}"
    yield Element(
        name, "belt", (), lambda _: [], footprint, half, stretching=(loop,), path=(start, end)
    )


def drawing(motion: Motion, joint: Belt) -> Drawing:
    return Drawing(_OF_RADIUS * min(joint.radii), lambda sheet: _elements(sheet, joint))

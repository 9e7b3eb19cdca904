"""A hollow, flared column under an upright bearing or nut. A tall one is cut open."""

from dataclasses import replace

import numpy as np

from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.solids.primitives import aimed, extruded, turned
from sim3d.solids.spatial.bulk import Ring
from sim3d.solids.spatial.items import Item, Port, Survey

_WALL, _FLARE, _MOST_FLARE, _FOOT, _FOOT_HEIGHT = 0.55, 0.14, 2.0, 1.1, 0.6
_TALL, _WINDOW = 5.0, np.radians(50)
"""The height from which it has a window, and half the angle of that."""
_TOWARDS = np.radians(-55)


def pedestal(survey: Survey, port: Port, deck: float) -> Item:
    down = survey.mount
    drop = float(-port.at @ down) - deck
    top, flare = port.hollow + _WALL, min(_FLARE * drop, _MOST_FLARE)
    floor, toe = -drop - 0.3, -drop + min(_FOOT_HEIGHT, drop / 3)
    section = [(port.hollow, -port.depth), (top, -port.depth), (top + flare, toe + 0.2)]
    section += [(top + flare + 0.3, toe), (top + flare + _FOOT, toe), (top + flare + _FOOT, floor)]
    solid = turned(-down, [*section, (port.hollow + flare, floor)], port.at, 64)
    if drop > _TALL:
        lips = 3 * (top + flare) * np.exp(1j * (_TOWARDS + np.array([-_WINDOW, 0, _WINDOW])))
        solid -= aimed(
            extruded((0j, *lips.tolist()), (toe + 0.7, -port.depth - 0.7)), -down, port.at
        )
    bulk = [Ring(port.at, down, (port.hollow, top + flare), (port.depth, drop))]
    made = Item.bulky(GROUND, bulk, [Piece("link", solid)].copy)
    return replace(made, foot=port.at + drop * down)

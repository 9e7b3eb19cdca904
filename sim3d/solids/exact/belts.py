"""A belt's band as an exact solid."""

import math

import numpy as np
from build123d import Face, Location, Solid, Wire

from sim3d.model.outlines import around_circles
from sim3d.model.parts import BeltLoop
from sim3d.solids.elements.belt import band_stretches
from sim3d.solids.exact.edges import edges_of, scaled_outline
from sim3d.solids.exact.skins import skinned
from sim3d.solids.primitives import SEGMENTS

_STEPS = 64


def exact_band(belt: BeltLoop, scale: float) -> Solid:
    """In the frame of `belt_frames`. `scale` is the millimetres in the belt's unit."""
    if belt.radii[1] < 0:
        return _crossed(belt, scale)
    centres, half = (0, math.dist(*belt.centres)), belt.thickness / 2
    outer, inner = (
        Wire(edges_of(scaled_outline(around_circles(centres, radii, SEGMENTS), scale)))
        for radii in np.add.outer((half, -half), belt.radii).tolist()
    )
    side = Face(outer, [inner]).moved(Location((0, 0, -scale * belt.width / 2)))
    return Solid.extrude(side, (0, 0, scale * belt.width))


def _crossed(belt: BeltLoop, scale: float) -> Solid:
    corner = scale * complex(belt.thickness, belt.width) / 2
    section = edges_of((corner, -corner.conjugate(), -corner, corner.conjugate()))
    stretches = [
        X_BQ[:, :, [1, 2, 0, 3]] * (1, 1, 1, scale) for X_BQ in band_stretches(belt, _STEPS)
    ]
    return skinned(section, stretches, is_loop=True)

"""The other four-bars that draw the same curve (the Roberts-Chebyshev theorem).

As complex numbers, a four-bar's moving links add up to its frame, z0 + z1 + z2 = d, and its tracer
lies at origin + f0 z0 + f1 z1 + f2 z2 for fixed factors f. For any order (i, j, k) of the links,

    tracer = (origin + fk d) + (fi - fk) zi + (fj - fk) zj

which is the tracer of a four-bar with the crank zi and the coupler zj. The six orders are the three
cognates, each driven from either end.
"""

from itertools import permutations

import numpy as np

from sim3d.design.synthesis.forms import FOUR_BAR
from sim3d.design.synthesis.population import Population, numbers_of, placement
from sim3d.model.arrays import TURN


def with_cognates(linkages: Population, is_timed: bool) -> Population:
    """Those four-bars, and each cognate whose first link turns fully, or keeps the same time."""
    shapes, count = linkages.x[:, : FOUR_BAR.count], FOUR_BAR.count
    angles = linkages.cranks + linkages.x[:, count, None]
    joints = FOUR_BAR.assemble(shapes, linkages.sides, np.exp(1j * angles)).joints
    links = (joints["A"], joints["B"] - joints["A"], joints["O2"] - joints["B"])
    lengths = np.exp(np.column_stack([np.zeros(len(shapes)), shapes[:, 1:]]))
    frame = np.exp(shapes[:, :1])
    origin, scale, arm = placement(linkages.x)
    factors = (scale, arm / lengths[:, 1:2], 0 * scale)
    drags = frame[:, 0] < lengths.min(axis=1)
    everything = linkages
    for i, j, k in list(permutations(range(3)))[1:]:
        crank, coupler = lengths[:, i, None], lengths[:, j, None]
        placing = (
            origin + factors[k] * frame,
            (factors[i] - factors[k]) * crank,
            (factors[j] - factors[k]) * coupler,
        )
        shape = np.log(np.column_stack([frame, coupler, lengths[:, k]]) / crank)
        sides = linkages.sides.copy()
        sides[:, 0] = np.where((links[j][:, 0] * links[k][:, 0].conj()).imag > 0, 1, -1)
        cranks = angles
        if i:  # In a drag-link, every link turns the way that the crank does.
            senses, turned = linkages.senses[:, None], np.angle(links[i])
            steps = senses * ((senses * np.diff(turned)) % TURN)
            cranks = np.column_stack([turned[:, 0], steps]).cumsum(axis=1)
        x = numbers_of(shape, cranks[:, 0], placing, linkages.x[:, -1])
        cognates = Population(x, sides, linkages.senses, cranks - cranks[:, :1])
        everything += cognates[(drags & (not is_timed)) | (i == 0)]
    return everything

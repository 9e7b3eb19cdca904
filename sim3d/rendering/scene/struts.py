"""Springs and dampers as actors. They alone change shape from frame to frame."""

from functools import partial

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.motion import Motion
from sim3d.model.parts import Strut
from sim3d.model.transforms import pose
from sim3d.rendering.scene.actors import Actor, place
from sim3d.rendering.scene.marks import Mark
from sim3d.solids.elements.strut import strut_axes, strut_ends, strut_reach, strut_surfaces


def strut_mark(strut: Strut, cycle: Motion) -> Mark:
    shapes = strut_surfaces(strut, cycle)
    actors = [Actor(s.surface, s.surface.look, shares=s.shares) for s in shapes if s.surface.look]

    def move(ends: Array, R_WS: Array) -> None:
        length = float(np.linalg.norm(ends[1] - ends[0]))
        for actor, shape in zip(actors, shapes, strict=True):
            actor.stretch = length - shape.length
            place(actor, pose(R_WS, ends[0]))

    follows = (lambda motion: np.stack(strut_ends(strut, motion), 1), partial(strut_axes, strut))
    return Mark(tuple(actors), follows, move, strut_reach(strut, cycle))

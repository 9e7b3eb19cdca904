"""A scene's actors, gathered by how they move and by what hides them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.model.papers import paper_of
from sim3d.rendering.page.tracks import Mover, Poses
from sim3d.rendering.scene.actors import Actor
from sim3d.rendering.scene.belts import belt_mark
from sim3d.rendering.scene.machine import Scene
from sim3d.rendering.scene.marks import Mark, scenery
from sim3d.rendering.scene.struts import strut_mark

_PART_DRIFT, _MARK_DRIFT = 1e-4, 5e-4
"""How far each may stray between keys, as a share of the machine's size."""


@dataclass(frozen=True, eq=False)
class Group:
    """Actors that move as one."""

    actors: Sequence[Actor]
    mover: Mover
    needs: Sequence[Sequence[str]]
    """It shows while some body of each list does."""
    extent: Array
    """Points that the camera must see for it."""
    body: str | None = None


def _box(actors: Sequence[Actor]) -> Array:
    vertices = np.concatenate([actor.surface.vertices for actor in actors])
    return np.array([vertices.min(axis=0), vertices.max(axis=0)])


def _of_body(body: str, motion: Motion) -> Poses:
    return Poses(motion.poses[body], np.zeros(motion.samples))


def _of_mark(mark: Mark, motion: Motion) -> list[Poses]:
    shape = len(mark.actors), motion.samples
    X_WB, stretch = np.tile(np.eye(4), (*shape, 1, 1)), np.zeros(shape)
    if mark.move:
        for sample, vectors in enumerate(zip(*(f(motion) for f in mark.follows), strict=True)):
            mark.move(*vectors)
            X_WB[:, sample] = [actor.X_WB for actor in mark.actors]
            stretch[:, sample] = [actor.stretch for actor in mark.actors]
    return list(map(Poses, X_WB, stretch))


def _one_of(every: Callable[[Motion], list[Poses]], number: int, motion: Motion) -> Poses:
    return every(motion)[number]


def _marks(scene: Scene) -> Iterator[tuple[Mark, list[list[str]]]]:
    """What is drawn with the parts, and the bodies without which `render` leaves it out."""
    layout = scene.layout
    if paper := paper_of(layout.mechanism):
        yield from ((scenery(prop), [[GROUND]]) for prop in paper.scenery(layout.mechanism))
    for strut in layout.assembly.struts:
        yield strut_mark(strut, layout.cycle), [[b for b in strut.bodies if b != GROUND]]
    for belt in layout.assembly.belts:
        yield belt_mark(belt, layout.cycle), [[body] for body in belt.bodies]


def groups_of(scene: Scene) -> Iterator[Group]:
    size = scene.layout.size
    for body, actors in scene.bodies.items():
        if actors:
            mover = Mover(partial(_of_body, body), _box(actors), _PART_DRIFT * size)
            yield Group(actors, mover, [[body]], scene.layout.swept(body), body)
    for mark, needs in _marks(scene):
        every = lru_cache(maxsize=1)(partial(_of_mark, mark))
        for number, actor in enumerate(mark.actors):
            mover = Mover(partial(_one_of, every, number), _box([actor]), _MARK_DRIFT * size)
            yield Group([actor], mover, needs, mark.extent)

"""A belt as actors: its band, and the stripes that run round with it."""

from functools import partial

from sim3d.model.arrays import Array
from sim3d.model.motion import Motion
from sim3d.model.parts import BeltLoop
from sim3d.rendering.scene.actors import Actor, place
from sim3d.rendering.scene.marks import Mark
from sim3d.solids.elements.belt import belt_frames, belt_surfaces, stripe_count, stripe_frames


def belt_mark(belt: BeltLoop, cycle: Motion) -> Mark:
    (band, stripe), count = belt_surfaces(belt), stripe_count(belt, cycle)
    actors = [Actor(each, each.look) for each in (band, *[stripe] * count) if each.look]

    def move(X_WB: Array, X_WQ: Array) -> None:
        for actor, X in zip(actors, (X_WB, *X_WQ), strict=True):
            place(actor, X)

    follows = partial(belt_frames, belt), partial(stripe_frames, belt, count)
    return Mark(tuple(actors), follows, move)

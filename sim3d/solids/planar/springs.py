"""Springs and dampers among flat links. Each has a layer of its own, and a pin at each end."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from sim3d.model.loads import Spring
from sim3d.model.motion import Motion
from sim3d.solids.planar.plan import Capsule, Member, Pin, Plan, carried, flat, straight_slot
from sim3d.solids.stock import Stock

RADIUS = 0.8
_SHORTEST = 7
"""In radii of a link's end: a spring's radius, and the closed length of one in a slide."""


class Anchored(NamedTuple):
    name: str
    """What stands for it among the riders of its pins. No body can have such a name."""
    spring: Spring
    bodies: tuple[str, str]
    places: tuple[complex, complex]

    def pins(self) -> list[Pin]:
        ends = enumerate(zip(self.bodies, self.places, strict=True), start=1)
        return [
            Pin(at, (body, self.name), name=f"{self.name.strip()}.{k}") for k, (body, at) in ends
        ]


def anchored_springs(motion: Motion, stock: Stock, but_in: Collection[str]) -> Iterator[Anchored]:
    """Those between two points, or in a slide that is not named in `but_in`."""
    mechanism = motion.mechanism
    springs = [load for load in mechanism.loading.loads if isinstance(load, Spring)]
    for number, spring in enumerate(springs, start=1):
        name = f"\nspring {number}"
        if not isinstance(spring.ends, str):
            a, b = spring.ends
            bodies = mechanism.carriers[a], mechanism.carriers[b]
            if abs(flat(mechanism, a) - flat(mechanism, b)) > 2 * stock.radius:
                yield Anchored(name, spring, bodies, (flat(mechanism, a), flat(mechanism, b)))
        elif (joint := mechanism.joints[spring.ends]).is_slide and joint.name not in but_in:
            at, middle = (
                flat(mechanism, joint.at),
                np.mean([flat(mechanism, p) for p in mechanism.points]),
            )
            ends = straight_slot(motion, joint, at, *joint.bodies, _SHORTEST * stock.radius).path
            yield Anchored(
                name, spring, joint.bodies, (max(ends, key=lambda e: abs(e - middle)), at)
            )


def spring_member(plan: Plan, spring: Anchored) -> Member:
    radius = RADIUS * plan.stock.radius
    start, end = (
        carried(plan.motion, body, [at])
        for body, at in zip(spring.bodies, spring.places, strict=True)
    )
    footprint = [Capsule(*spring.places, plan.stock.radius, (-radius, radius))]
    return Member(spring.name, plan.pins_of(spring.name), footprint, [], radius, path=(start, end))

"""Bodies in several layers: stepped cranks, the throws of a crankshaft, and saddled slots."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sim3d.model.outlines import ArcEdge
from sim3d.solids.planar import links
from sim3d.solids.planar.plan import Capsule, Member, Pin, Plan, to_segment
from sim3d.solids.primitives import extruded

_COUNTERWEIGHT, _COUNTERWEIGHT_HALF_ANGLE = 1.25, np.radians(62)
"""Its radius in throws of the crank, and how far round it spreads."""
_STUD = 1.3
"""How far beyond a slot's ends its saddle holds it, in radii of a link's end."""


def web(
    plan: Plan, body: str, pins: Sequence[Pin], tracers: Sequence[complex], balanced: bool
) -> Member:
    """An arm between two pins. One that is `balanced` has a counterweight beyond its pivot."""
    stock, pivot = plan.stock, next((pin for pin in pins if pin.is_pivot), None)
    if not balanced or not pivot or tracers or len({pin.at for pin in pins}) != 2:
        return links.link(body, pins, tracers, stock)
    nodes, half = links.nodes_of(body, pins, (), stock), stock.thickness / 2
    (throw,) = [at - pivot.at for at in nodes if at != pivot.at]
    radius, away = _COUNTERWEIGHT * abs(throw), float(np.angle(-throw))
    rim = ArcEdge(
        pivot.at, radius, away - _COUNTERWEIGHT_HALF_ANGLE, 2 * _COUNTERWEIGHT_HALF_ANGLE, 72
    )
    shoulders = [
        pivot.at + throw / abs(throw) * nodes[pivot.at] * (0.3 + k * 0.8j) for k in (-1, 1)
    ]
    faces = links.inset((-half, half), stock.chamfer / 2)
    solids = [
        links.slab(nodes, faces, stock.chamfer),
        extruded((rim, *shoulders), faces, stock.chamfer / 2),
    ]
    footprint = [
        Capsule(pivot.at, pivot.at, radius, (-half, half)),
        Capsule(pivot.at, pivot.at + throw, max(nodes.values()), (-half, half)),
    ]
    return links.member(body, pins, (), stock, solids, footprint)


def stepped(
    plan: Plan, body: str, order: Sequence[Pin], balanced: bool, as_wheel: float | None
) -> list[Member]:
    """A web from each pin to the next, so that whatever turns on one passes over the others."""
    tracers, webs = links.tracers_of(plan, body), list[Member]()
    for pins in pairwise(order):
        if as_wheel is not None and not webs:
            webs.append(links.wheel(body, pins, tracers, plan.stock, as_wheel))
        else:
            webs.append(web(plan, body, pins, () if webs else tracers, balanced))
    for number, each in enumerate(webs[1:], start=2):
        each.name = f"web {number}"
    for pin in order[1:-1]:
        pin.rooted_in = body
    return webs


def saddled(plan: Plan, body: str) -> list[Member] | None:
    """A slot that runs across its own body's pivot lies in another layer, on a saddle."""
    stock, pins = plan.stock, plan.pins_of(body)
    own = [pin for pin in pins if body in pin.riders]
    for runner in (pin for pin in pins if not pin.shoe):
        for slot in (slot for slot in runner.slots if slot.body == body and not slot.blind):
            path = np.array(slot.path)
            near = [to_segment(np.array(p.at), path[:-1], path[1:]).min() for p in own]
            if min(near, default=np.inf) < stock.collar + stock.pin:
                ways = path[[0, -1]] - path[[1, -2]]
                places = path[[0, -1]] + _STUD * stock.radius * ways / np.abs(ways)
                studs = [
                    Pin(at, (body,), name=f"{runner.name} stud {k}")
                    for k, at in enumerate(places.tolist(), 1)
                ]
                plan.pins += studs
                rest = [pin for pin in pins if pin is not runner]
                saddle = links.link(body, [*rest, *studs], links.tracers_of(plan, body), stock)
                slotted = links.member(body, [runner, *studs], (), stock, (), ())
                slotted.name = "slotted link"
                return [saddle, slotted]
    return None

"""An arm to each pin from a hub in their midst: a carrier of planets, or the back of a ring."""

import numpy as np

from sim3d.solids.planar import links
from sim3d.solids.planar.plan import Capsule, Member, Plan

_EVEN = 0.02
"""The share by which the arms' lengths may differ."""


def spider(plan: Plan, body: str) -> Member | None:
    pins, stock = plan.pins_of(body), plan.stock
    if len(pins) < 4 or any(pin.slots for pin in pins):
        return None
    middle, tracers = np.mean([pin.at for pin in pins]), links.tracers_of(plan, body)
    hub = min(pins, key=lambda pin: abs(pin.at - middle)).at
    lengths = [abs(pin.at - hub) for pin in pins if pin.at != hub]
    if not lengths or np.ptp(lengths) > _EVEN * max(lengths):
        return None
    w, span = stock.radius, (-stock.thickness / 2, stock.thickness / 2)
    ends = [at for at in links.nodes_of(body, pins, tracers, stock) if at != hub]
    faces = links.inset(span, 1.2 * stock.chamfer)
    arms = [links.slab({hub: 0.95 * w, at: 0.6 * w}, faces, stock.chamfer) for at in ends]
    return links.member(
        body, pins, tracers, stock, arms, [Capsule(hub, at, w, span) for at in ends]
    )

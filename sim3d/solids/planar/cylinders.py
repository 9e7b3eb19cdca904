"""A cylinder among flat links: its barrel and its rod share a layer, each with an eye."""

import numpy as np

from sim3d.model.arrays import Z
from sim3d.model.parts import Piece
from sim3d.solids.elements.cylinder import Cylinder, CylinderSize
from sim3d.solids.planar import links
from sim3d.solids.planar.plan import Capsule, Member, Plan, filled, flat, spot
from sim3d.solids.primitives import union

_WIDEST_BORE = 1.0
"""In radii of a link's end."""
COIL_OVER = 1.5
"""The radius of a spring round a barrel, in radii of that barrel."""


def size_of(plan: Plan, cylinder: Cylinder) -> CylinderSize:
    mechanism, stock = plan.mechanism, plan.stock
    foot, head = (np.array(spot(flat(mechanism, end))) for end in (cylinder.foot, cylinder.head))
    return CylinderSize(
        foot,
        head,
        cylinder.lengths(plan.motion),
        cylinder.radius(plan.motion, _WIDEST_BORE * stock.radius),
        (1.3 * stock.radius, 1.1 * stock.radius),
        stock.clearance,
        mechanism.styling.slides.get(cylinder.joint.name) == "damper",
    )


def cylinder_members(plan: Plan, cylinder: Cylinder, sprung: bool) -> list[Member]:
    size, stock = size_of(plan, cylinder), plan.stock
    foot, head = complex(*size.foot[:2]), complex(*size.head[:2])
    way = (head - foot) / abs(head - foot)
    side = np.array(spot(1j * way * (1 if way.real >= 0 else -1)))
    start, end = (foot + way * distance for distance in size.barrel_span)
    outer = size.outer * (COIL_OVER if sprung else 1)
    across = 1j * way * max(size.reach, outer)
    tip = head - way * size.eyes[1] if sprung else end
    room = filled([start - across, tip - across, tip + across, start + across], 0, (-outer, outer))

    half = outer if size.on_trunnions else min(stock.thickness / 2, 0.9 * size.outer)
    half = max(half, stock.thickness / 2)
    neck = {foot: 0.9 * stock.radius, start + way * size.radius / 4: size.radius / 5}
    neck |= {
        start + way * size.radius / 5 + k * 1j * way * 0.7 * size.radius: size.radius / 5
        for k in (-1, 1)
    }
    lug = [] if size.on_trunnions else [links.slab(neck, (-0.8 * half, 0.8 * half), 0)]
    barrel = links.member(
        cylinder.barrel, plan.pins_of(cylinder.barrel), [], stock, lug, room, half
    )
    gland, tube = size.barrel(side)
    eye = barrel.pieces[0].solid - size.cavity(side)
    barrel.pieces = [gland, Piece("link", union([eye, tube.solid]))]
    if size.on_trunnions:
        barrel.cavity = size.cavity(side)
        for pin in barrel.pins:
            pin.rooted_in = cylinder.barrel

    half = max(stock.thickness / 2, 1.1 * size.rod_radius)
    shank = [
        Capsule(
            head - way * (size.lengths[0] - size.barrel_span[0] - outer),
            head,
            size.rod_radius,
            (-half, half),
        )
    ]
    rod = links.member(cylinder.rod, plan.pins_of(cylinder.rod), [], stock, [], shank, half)
    rod.pieces[:0] = size.rod(np.array(Z), (stock.radius + stock.pin) / 2 + stock.clearance)
    barrel.mates = rod.mates = cylinder.joint.name
    return [barrel, rod]

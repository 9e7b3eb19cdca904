"""The heavy members that cylinders work: beams, buckets and platforms."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from sim3d.model.arrays import Z
from sim3d.model.mechanism import GROUND
from sim3d.model.styling import Shape
from sim3d.solids.planar import links
from sim3d.solids.planar.plan import Capsule, Member, Plan, carried, flat, to_segment
from sim3d.solids.primitives import block

_DEPTH, _BEND = 0.062, 0.12
"""In lengths of a beam: half its greatest depth, and how far off line a point makes it bend."""
_HALF_WIDTH = 1.15
"""Of a beam, in radii of a link's end."""
_DECK_HALF_WIDTH, _BUCKET_WIDTH, _BUCKET_WALL = 0.22, 0.75, 0.04
"""In lengths of the body."""
_BUCKET_EARS = 1.7
"""How far a bucket stands off its pins, in radii of a link's end."""
_ROUNDINGS, _TEETH = 3, 5


def _spine(places: Sequence[complex], tracers: Sequence[complex]) -> list[complex]:
    """The line of a beam. It bends at its tracers or, with none, at the pin furthest off line."""
    start, *between, end = places
    if corners := [at for at in between if at in tracers]:
        return [start, *corners, end]
    off = to_segment(np.array(between), np.array(start), np.array(end))
    if not between or off.max() <= _BEND * abs(end - start):
        return [start, end]
    return [start, between[int(off.argmax())], end]


def beam(plan: Plan, body: str, in_order: bool) -> Member:
    """A box beam, deepest in its middle, through its points in order or else from end to end."""
    stock, pins, tracers = plan.stock, plan.pins_of(body), links.tracers_of(plan, body)
    nodes = links.nodes_of(body, pins, tracers, stock)
    listed = [flat(plan.mechanism, point) for point in plan.mechanism.bodies[body]]
    places = [at for at in dict.fromkeys([*listed, *nodes]) if at in nodes]
    if len(places) < 2:
        return links.link(body, pins, tracers, stock)
    if in_order:
        spine = places
    else:
        start, end = max(combinations(places, 2), key=lambda ends: abs(ends[1] - ends[0]))
        inner = sorted({*places} - {start, end}, key=lambda at: ((at - start) / (end - start)).real)
        spine = _spine([start, *inner, end], tracers)
    run = np.concatenate([[0], np.cumsum(np.abs(np.diff(spine)))])
    deepest = max(_DEPTH * run[-1], stock.radius)

    def radius(distance: float) -> float:
        share = distance / run[-1]
        return float(
            0.9 * stock.radius + (deepest - 0.9 * stock.radius) * (4 * share * (1 - share)) ** 0.6
        )

    half = max(_HALF_WIDTH * stock.radius, stock.thickness / 2)
    span, faces = (-half, half), links.inset((-half, half), stock.chamfer)
    circles = [
        {a: radius(s), b: radius(t)}
        for (a, b), (s, t) in zip(pairwise(spine), pairwise(run), strict=True)
    ]
    for at in (at for at in places if at not in spine):
        k = int(to_segment(np.array(at), np.array(spine[:-1]), np.array(spine[1:])).argmin())
        way = spine[k + 1] - spine[k]
        share = float(np.clip(((at - spine[k]) / way).real, 0, 1))
        root, depth = spine[k] + share * way, radius(run[k] + share * abs(way))
        if len(spine) == 2:
            circles[k][root] = max(depth, circles[k].get(root, 0))
        circles.append({root: 0.9 * depth, at: 0.95 * nodes[at]})
    lugs = links.inset(faces, stock.chamfer)
    solids = [
        links.slab(each, faces if k < len(spine) - 1 else lugs, stock.chamfer)
        for k, each in enumerate(circles)
    ]
    footprint = [capsule for each in circles for capsule in _tapering(each, span)]
    marked = [at for at in tracers if at in (spine[0], spine[-1])]
    return links.member(body, pins, marked, stock, solids, footprint, half)


def _tapering(circles: links.Nodes, span: tuple[float, float]) -> list[Capsule]:
    """Capsules that cover the plate round some circles in a line."""
    first = next(iter(circles))
    ordered = sorted(circles.items(), key=lambda circle: abs(circle[0] - first))
    capsules = []
    for (a, r), (b, s) in pairwise(ordered):
        places, radii = np.linspace(a, b, 5).tolist(), np.linspace(r, s, 5).tolist()
        capsules += [
            Capsule(*ends, 1.03 * max(sizes), span)
            for ends, sizes in zip(pairwise(places), pairwise(radii), strict=True)
        ]
    return capsules


def is_platform(plan: Plan, body: str) -> bool:
    """Whether it stays level, lies flat, and has nothing above it."""
    mechanism, motion = plan.mechanism, plan.motion
    places = np.array([*links.nodes_of(body, plan.pins_of(body), [], plan.stock)])
    level = np.abs(motion.poses[body][:, 1, 0]).max() < 1e-6
    if not level or len(places) < 2 or np.ptp(places.imag) > plan.stock.radius or mechanism.up == Z:
        return False
    top = carried(motion, body, [places[0]])[:, 0].imag + plan.stock.radius / 2
    others = (pin for pin in plan.pins if pin.riders[0] != GROUND)
    return all((carried(motion, p.riders[0], [p.at])[:, 0].imag < top).all() for p in others)


def platform(plan: Plan, body: str) -> Member:
    """A wide deck on a girder."""
    stock, pins = plan.stock, plan.pins_of(body)
    nodes = links.nodes_of(body, pins, links.tracers_of(plan, body), stock)
    w, places, half = stock.radius, np.array([*nodes]), stock.thickness / 2
    left, right, top = places.real.min() - 1.5 * w, places.real.max() + 1.5 * w, places.imag.max()
    across = (-_DECK_HALF_WIDTH * (right - left), _DECK_HALF_WIDTH * (right - left))
    girder = block(
        (left + w, right - w),
        (places.imag.min() - 0.6 * w, top + 1.6 * w),
        links.inset((-half, half), stock.chamfer),
        stock.chamfer,
    )
    deck = block((left, right), (top + 1.4 * w, top + 2.2 * w), across, stock.chamfer)
    footprint = [
        Capsule(complex(left, top + 1.8 * w), complex(right, top + 1.8 * w), 0.45 * w, across),
        Capsule(complex(left + w, top), complex(right - w, top), 1.7 * w, (-half, half)),
    ]
    return links.member(body, pins, [], stock, [girder, deck], footprint)


def bucket(plan: Plan, body: str) -> list[Shape]:
    """A scoop with teeth, if the body has two pins side by side and, beyond them, two tracers."""
    pins, tracers = plan.pins_of(body), links.tracers_of(plan, body)
    if len(pins) != 2 or len(tracers) < 2 or any(pin.slots for pin in pins):
        return []
    ears = {pin.at for pin in pins}
    hull = links.convex([*ears, *tracers])
    ways_round = (way[k:] + way[:k] for way in (hull, hull[::-1]) for k in range(len(hull)))
    # The last point listed is its lip. It is open from there to its pins or the point beyond.
    rims = [
        rim
        for rim in ways_round
        if rim[-1] == tracers[-1] and ears in ({*rim[:2]}, {*rim[1:3]}) and rim[-2] not in ears
    ]
    if not rims or len(hull) < 4:
        return []
    away = sum(tracers) / len(tracers) - sum(ears) / 2
    stand_off = _BUCKET_EARS * plan.stock.radius * away / abs(away)
    corners = [at + stand_off * (at in ears) for at in rims[0]]
    for _ in range(_ROUNDINGS):
        cut = [(1 - s) * a + s * b for a, b in pairwise(corners) for s in (0.25, 0.75)]
        corners = [corners[0], *cut[1:-1], corners[-1]]
    size, lip = abs(corners[-1] - corners[0]), corners[-1]
    wall, width = _BUCKET_WALL * size, _BUCKET_WIDTH * size

    def outline(places: Sequence[complex], z: float, across: float, hollow: float = 0) -> Shape:
        middle = sum(places) / len(places)
        rim = tuple((at.real, at.imag, z) for at in places)
        return Shape(
            body=body,
            type="outline",
            at=(middle.real, middle.imag, z),
            corners=rim,
            width=across,
            wall=hollow,
        )

    ahead = wall * (lip - corners[-2]) / abs(lip - corners[-2])
    tooth = [lip + ahead * corner for corner in (-2, -1j, 4.5, 1j)]
    teeth = [outline(tooth, z, width / 9) for z in np.linspace(-0.43, 0.43, _TEETH) * width]
    return [outline(corners, 0, width, wall), *teeth]

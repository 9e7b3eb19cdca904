"""Unions, differences and offsets that keep lines as lines and arcs as arcs.

Each cuts some edges wherever they meet, and keeps the stretches that bound the result.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from sim3d.errors import MechanismError
from sim3d.model.arrays import TURN, Complex
from sim3d.solids.flat.edges import Edges, Indices, Mask

# In millimetres.
_ROUNDING, _BESIDE, _TOUCHING, _SHORTEST, _JOINED = 1e-9, 1e-8, 1e-6, 1e-4, 4e-3
"""What is no difference; how far to either side of an edge the material is looked for; how near
two edges meet; the shortest stretch; and the widest gap, or longest stub, that a loop closes."""
_CUSP = 1e-3
"""A corner within so many radians of a half turn."""


def _circle_meets_line(arcs: Edges, lines: Edges) -> list[Complex]:
    way = lines.heading(0.5)
    foot = lines.start + way * ((arcs.centre - lines.start) / way).real
    height = np.abs(foot - arcs.centre)
    depth = arcs.radius - height
    half = np.sqrt(np.where(depth > _ROUNDING, depth, 0) * (arcs.radius + height))
    return [foot + half * way, foot - half * way]


def _circles_meet(a: Edges, b: Edges) -> list[Complex]:
    apart, r, R = np.abs(b.centre - a.centre), a.radius, b.radius
    way, depth = (b.centre - a.centre) / apart, np.minimum(r + R - apart, apart - np.abs(r - R))
    along = (apart**2 + (r - R) * (r + R)) / (2 * apart)
    half = np.sqrt(np.where(depth > _ROUNDING, (r - along) * (r + along), 0))
    return [a.centre + way * (along + 1j * half), a.centre + way * (along - 1j * half)]


def _crossings(a: Edges, b: Edges) -> Complex:
    """Where the edges of each pair cross or touch, unless they run together."""
    with np.errstate(all="ignore"):
        way, other = a.heading(0.5), b.heading(0.5)
        slant = (way / other).imag
        places = np.select(
            [a.is_arc & b.is_arc, a.is_arc, b.is_arc],
            [_circles_meet(a, b), _circle_meets_line(a, b), _circle_meets_line(b, a)],
            a.start + way * ((b.start - a.start) / other).imag / slant,
        )
        unlike = np.where(a.is_arc, np.abs(a.centre - b.centre), np.abs(slant)) > _ROUNDING
        met = np.maximum(a.distance(places), b.distance(places)) < _TOUCHING
    found: Complex = places[met & (unlike | (a.is_arc != b.is_arc))]
    return found


def _cut_up(edges: Edges) -> tuple[Edges, Indices]:
    """Stretches that nothing crosses, and the number of the edge that each is from.

    Every edge is cut at every corner and crossing on it, so those that run together are cut alike.
    """
    i, j = edges.near(*edges.boxes, _TOUCHING)
    places = np.concatenate([edges.start, edges.end, _crossings(edges[i[i < j]], edges[j[i < j]])])
    places = places[np.unique(places.round(9), return_index=True)[1]]
    which, near = edges.near(places, places, _TOUCHING)
    met = edges[near].distance(places[which]) < _TOUCHING
    every, cuts = np.arange(len(edges)), edges[near[met]].share_nearest(places[which[met]])
    owners = np.concatenate([every, every, near[met]])
    shares = np.concatenate([0 * every, 0 * every + 1, cuts])
    order = np.lexsort((shares, owners))
    owners, shares = owners[order], shares[order]
    kept = np.diff(shares) * edges.length[owners[:-1]] > _SHORTEST
    owners, low, high = owners[:-1][kept], shares[:-1][kept], shares[1:][kept]
    whole = edges[owners]
    return Edges(whole.at(low), whole.at(high), whole.sweep * (high - low)), owners


def _tree(places: Complex) -> KDTree:
    return KDTree(np.column_stack([places.real, places.imag]))


def _once_each(edges: Edges) -> Edges:
    kept = np.ones(len(edges), bool)
    kept[_tree(edges.at(0.25)).query_pairs(_SHORTEST / 4, output_type="ndarray")[:, 1]] = False
    return edges[kept]


def _combined(regions: Sequence[Edges], rule: Callable[[Mask], Mask]) -> Edges:
    """`rule` says whether a place is in the result, given a row for each region."""
    if not sum(map(len, regions)):
        return Edges.joined([])
    edges, owners = _cut_up(Edges.joined(regions))
    source = np.repeat(np.arange(len(regions)), [len(each) for each in regions])[owners]
    middles, step = edges.at(0.5), 1j * _BESIDE * edges.heading(0.5)
    sides = []
    for side in (1, -1):
        within = np.full((len(regions), len(edges)), side > 0)
        for number, region in enumerate(regions):
            others = source != number
            within[number, others] = region.contains((middles + side * step)[others])
        sides.append(rule(within))
    left, right = sides
    return _once_each(Edges.joined([edges[left & ~right], edges[right & ~left].reversed()]))


def united(regions: Sequence[Edges]) -> Edges:
    regions = [each for each in regions if len(each)]
    if len(regions) == 1:
        return regions[0]
    return _combined(regions, lambda within: np.logical_or.reduce(within))


def without(blank: Edges, tools: Sequence[Edges]) -> Edges:
    if not sum(map(len, tools)):
        return blank
    return _combined([blank, *tools], lambda within: within[0] & ~within[1:].any(axis=0))


def shared(first: Edges, second: Edges) -> Edges:
    return _combined([first, second], lambda within: within[0] & within[1])


def _tidied(loop: Edges) -> Edges:
    """With neighbours on one line or one circle made one edge."""
    if circle := loop.as_circle():
        return Edges.circle(*circle) if loop.sweep[0] > 0 else Edges.circle(*circle).reversed()
    before = loop[np.arange(len(loop)) - 1]
    runs_on = np.abs(loop.heading(0) - before.heading(1)) < _TOUCHING
    runs_on &= loop.is_arc == before.is_arc
    runs_on &= ~loop.is_arc | (np.abs(loop.centre - before.centre) < _TOUCHING)
    firsts = np.flatnonzero(~runs_on)
    sweeps = np.add.reduceat(np.roll(loop.sweep, -firsts[0]), firsts - firsts[0])
    loop = Edges.loop(loop.start[firsts], sweeps)
    # An arc of nearly a whole turn is badly fixed by its ends, so long ones are halved.
    parts = 1 + (np.abs(loop.sweep) > 0.51 * TURN)
    halves = loop[np.repeat(np.arange(len(loop)), parts)]
    second = np.append(False, halves.start[1:] == halves.start[:-1])
    return Edges.loop(halves.at(second / 2), halves.sweep / np.repeat(parts, parts))


def _cycles(region: Edges) -> Iterator[list[int]]:
    """The edges of each loop. Ends that nearly meet are one corner, so stubs drop out."""
    count = len(region)
    close = _tree(np.append(region.start, region.end)).query_pairs(_JOINED, output_type="ndarray")
    links = coo_array((np.ones(len(close)), (close[:, 0], close[:, 1])), (2 * count, 2 * count))
    starts, ends = connected_components(links, directed=False)[1].reshape(2, count).tolist()
    leaving: dict[int, list[int]] = {}
    for edge in (k for k in range(count) if starts[k] != ends[k]):
        leaving.setdefault(starts[edge], []).append(edge)
    for corner in leaving:
        chain, passed = list[int](), dict[int, int]()
        while chain or leaving[corner]:
            if not leaving.get(corner):
                raise MechanismError(
                    "An outline has edges too close together to tell apart. Change the clearance "
                    "or the kerf a little, or make the machine larger."
                )
            passed[corner] = len(chain)
            chain.append(leaving[corner].pop())
            if (corner := ends[chain[-1]]) in passed:
                chain, cycle = chain[: passed[corner]], chain[passed[corner] :]
                for edge in cycle:
                    del passed[starts[edge]]
                yield cycle


def loops_of(region: Edges) -> list[Edges]:
    """Its edges in order round each loop, from the largest hole up to the largest outline."""
    loops = (region[np.array(cycle)] for cycle in _cycles(region))
    wide = (each for each in loops if abs(each.area) > _SHORTEST * each.length.sum())
    return sorted(map(_tidied, wide), key=lambda each: each.area)


def grown(loops: Sequence[Edges], by: float) -> list[Edges]:
    """The loops round all that lies within `by` of their material. Corners become arcs."""
    if not by:
        return list(loops)
    moved = []
    for loop in loops:
        out, onward = -1j * loop.heading(1), -1j * np.roll(loop.heading(0), -1)
        sides = Edges(loop.start + by * np.roll(onward, 1), loop.end + by * out, loop.sweep)
        # At a cusp the turn may be either way. An arc that is not needed is dropped below.
        turn = np.angle(onward / out * np.exp(-1j * _CUSP)) + _CUSP
        corners = Edges(loop.end + by * out, loop.end + by * onward, turn)
        moved.append(sides[(loop.sweep >= 0) | (loop.radius > by + _SHORTEST)])
        moved.append(corners[corners.sweep * by > _SHORTEST])
    edges, _ = _cut_up(Edges.joined(moved))
    material = Edges.joined(loops)
    edges = edges[material.room(edges.at(0.5), by) > by - _BESIDE]
    return loops_of(_once_each(edges[~material.contains(edges.at(0.5))]))

"""Thin plates that stiffen a body between two of its bars, wherever nothing passes through."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.parts import Piece
from sim3d.solids.primitives import plate
from sim3d.solids.spatial.items import Item, length, rod_spheres, spheres_at
from sim3d.solids.spatial.search import Choice, Search

_HALF_THICKNESS, _STRAIGHT, _LEAST_WIDTH = 0.55, 0.3, 1.0
"""In radii of a bar."""
_SPHERE, _LARGEST = 0.45, 900


def _web(a: Item, b: Item, bar: float) -> Item | None:
    """The plate between two bars, if they are straight, in one plane and not in line."""
    if min(len(a.spheres), len(b.spheres)) < 3:
        return None
    lines = a.spheres[:, :3], b.spheres[:, :3]
    if any(_extents(line)[1] > _STRAIGHT * bar for line in lines):
        return None
    corners = np.vstack([line[[0, -1]] for line in lines])
    _, width, warp = _extents(corners)
    if warp > _STRAIGHT * bar or width < _LEAST_WIDTH * bar:
        return None
    (p, q), (r, s) = corners[:2], corners[2:]
    if length(p - r) + length(q - s) > length(p - s) + length(q - r):
        r, s = s, r
    rows = np.linspace(0, 1, math.ceil(max(length(q - p), length(s - r)) / (1.5 * _SPHERE)))
    if len(rows) * max(length(p - r), length(q - s)) > _LARGEST:
        return None
    centres = np.vstack(
        [rod_spheres(p + t * (q - p), r + t * (s - r), _SPHERE)[:, :3] for t in rows]
    )

    def pieces() -> list[Piece]:
        normal = np.linalg.svd(corners - corners.mean(axis=0))[2][2]
        middle, half = float(corners.mean(axis=0) @ normal), _HALF_THICKNESS * bar
        return [Piece("link", plate(corners, half, (middle - half, middle + half), 0, normal))]

    return Item(a.body, spheres_at(centres, _SPHERE), pieces)


def _extents(points: Array) -> Array:
    """The sizes of some points along their principal axes, largest first."""
    centred = points - points.mean(axis=0)
    extents: Array = np.ptp(centred @ np.linalg.svd(centred, full_matrices=False)[2].T, axis=0)
    return extents


def find_webs(search: Search, choice: Choice) -> Iterator[Item]:
    groups = search.groups(choice)
    items = [item for group in groups for item in group]
    bars = [
        ({route.start, route.end}, group[0])
        for route, group in zip(search.routes, groups[len(search.options) :], strict=False)
        if route.end is not None
    ]
    for (ends, a), (other_ends, b) in combinations(bars, 2):
        web = _web(a, b, search.survey.bar) if a.body == b.body and ends & other_ends else None
        if web and not any(search.overlaps.depth(web, item) for item in items):
            items.append(web)
            yield web

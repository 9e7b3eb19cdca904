"""Which cells of different bodies come near each other, and at which samples."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import Array
from sim3d.solids.cells import Cell, box_of, overlap

Samples = NDArray[np.intp]


class Encounter(NamedTuple):
    """A cell of body A, a cell of body B, and the samples at which they may overlap."""

    a: Cell
    b: Cell
    samples: Samples


def _world_boxes(cell: Cell, X_WB: Array) -> Array:
    """At each pose, the box (n, 2, 3) around the primitive's own box."""
    low, high = box_of(cell.p_PQ)
    X_WP = (X_WB[:, :3].reshape(-1, 4) @ cell.X_BP).reshape(-1, 3, 4)
    centre = X_WP @ np.append((low + high) / 2, 1)
    half = np.abs(X_WP) @ np.append((high - low) / 2, 0)
    return np.stack([centre - half, centre + half], axis=1)


def _overlapping(boxes: Array) -> Iterator[tuple[int, Samples]]:
    """Each box with the others that it overlaps, each pair once: sweep and prune.

    The sweep runs along the axis on which the fewest overlap, as along an engine's shaft.
    """
    sweeps = []
    for low, high in boxes.transpose(2, 1, 0):
        order = np.argsort(low, kind="stable")
        sweeps.append((order, np.searchsorted(low[order], high[order])))
    order, ends = min(sweeps, key=lambda sweep: sweep[1].sum())
    for place, (one, end) in enumerate(zip(order, ends, strict=True)):
        later = order[place + 1 : end]
        yield one, later[overlap(boxes[later], boxes[one])]


def encounters(
    cells: Mapping[str, Sequence[Cell]], poses: Mapping[str, Array]
) -> dict[tuple[str, str], list[Encounter]]:
    """By pair of bodies, each pair in the order of `cells`."""
    bodies = list(cells)
    every = [cell for body in bodies for cell in cells[body]]
    if not every:
        return {}
    owners = np.repeat(range(len(bodies)), [len(cells[body]) for body in bodies])
    boxes = np.array([_world_boxes(cell, poses[body]) for body in bodies for cell in cells[body]])
    swept = np.stack([boxes[:, :, 0].min(axis=1), boxes[:, :, 1].max(axis=1)], axis=1)
    found: dict[tuple[str, str], list[Encounter]] = {}
    for one, others in _overlapping(swept):
        others = others[owners[others] != owners[one]]
        near = overlap(boxes[others], boxes[one])
        for row in np.flatnonzero(near.any(axis=1)):
            a, b = sorted((one, others[row]))
            encounter = Encounter(every[a], every[b], np.flatnonzero(near[row]))
            found.setdefault((bodies[owners[a]], bodies[owners[b]]), []).append(encounter)
    return found

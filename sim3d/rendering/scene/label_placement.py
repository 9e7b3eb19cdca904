"""Where labels stand. Each keeps one offset from what it names, and so cannot jump.

All is in pixels. Arrays count frames, labels, candidate offsets and then x and y.
"""

import numpy as np
from numpy.typing import NDArray

from sim3d.model.arrays import TURN, Array

CLEARANCE = 0.25
"""The gap between labels, in heights of type. One that comes nearer fades away."""
_RINGS = np.array([0.75, 1.5, 2.6, 4.0, 5.8, 8.0])
"""From an anchor to the edge of its label, in heights of type."""
_WAYS = np.exp(1j * TURN * np.arange(16) / 16).view(float).reshape(-1, 2)
_SPELLS = 40
"""The frames are judged in this many runs, each by the box that it sweeps."""
_FADE_FRAMES = 5
_MOST_HIDDEN = 0.3
"""A label that would be hidden for more of the time is left out."""
_MOST_COVERED = 0.075
"""The share of the room that labels may take, so that the machine still shows."""
# What a place costs, in the heights of type by which a leader would be lengthened to avoid it.
_HIDDEN, _EVER_HIDDEN, _COVERING, _CROSSED, _INWARD, _MOVED = 60.0, 9.0, 5.0, 4.0, 0.5, 1.5


def _candidates(half: Array, pixels: int, centred: bool) -> tuple[Array, Array]:
    """Offsets of a label's middle, and the lengths of their leaders in heights of type."""
    edge = np.clip(4 * half[1] * _WAYS * (half[0] / half[1] / 3 + 0.2, 0.5), -half, half)
    offsets = (edge + pixels * _RINGS[:, None, None] * _WAYS).reshape(-1, 2)
    lengths = _RINGS.repeat(len(_WAYS))
    if centred:
        nudges = np.vstack([np.zeros(2), 0.85 * half * _WAYS[::4]])
        offsets, lengths = np.vstack([nudges, offsets]), np.r_[-1, [0] * 4, lengths]
    return np.round(offsets), lengths


def _swept(paths: Array) -> tuple[Array, Array]:
    """The lowest and highest of paths in each spell, which runs on to the next one's start."""
    starts = np.unique(np.arange(_SPELLS) * len(paths) // _SPELLS)
    ends = paths[np.append(starts[1:], -1)] if len(paths) > _SPELLS else paths
    low, high = np.minimum.reduceat(paths, starts), np.maximum.reduceat(paths, starts)
    return np.minimum(low, ends), np.maximum(high, ends)


def _meets(offsets: Array, low: Array, high: Array) -> NDArray[np.bool_]:
    """For each spell and offset, whether it lies in any of that spell's boxes."""
    near = ((low < offsets.max(axis=0)) & (high > offsets.min(axis=0))).all(axis=2)
    spells, (x, y) = np.nonzero(near)[0], offsets.T.copy()
    met = np.zeros((len(low), len(offsets)), bool)
    if len(spells):
        (x0, y0), (x1, y1) = low[near].T[..., None], high[near].T[..., None]
        present, starts = np.unique(spells, return_index=True)
        met[present] = np.logical_or.reduceat((x0 < x) & (x < x1) & (y0 < y) & (y < y1), starts)
    return met


def plan(
    anchors: Array, halves: Array, centred: list[bool], room: Array, pixels: int, before: Array
) -> Array:
    """Offsets that keep labels apart and within `room`. Earlier labels choose first.

    `halves` are half their sizes, and `room` is its two corners. A label that finds no place
    gets NaN. Each would rather stay at its offset `before`, if that is not NaN.
    """
    offsets, gap = np.full(halves.shape, np.nan), CLEARANCE * pixels + 1
    lowest, highest = _swept(anchors)
    seen = ((highest >= room[0]) & (lowest <= room[1])).all(axis=2)
    outward = anchors.mean(axis=0) - np.median(anchors.mean(axis=0), axis=0)
    outward = outward / (np.linalg.norm(outward, axis=1, keepdims=True) + 1e-9) + (0, -0.6)
    for k in np.flatnonzero(seen.any(axis=0)):
        half, placed = halves[k], ~np.isnan(offsets[:, 0])
        if 4 * halves[placed].prod(axis=1).sum() > _MOST_COVERED * np.ptp(room, axis=0).prod():
            break
        tried, lengths = _candidates(half, pixels, centred[k])
        low, high = _swept(anchors - anchors[:, k, None])
        theirs = (low + offsets - halves)[:, placed], (high + offsets + halves)[:, placed]
        hidden = _meets(tried, theirs[0] - half - gap, theirs[1] + half + gap)
        least, most = room[0] + half + gap - lowest[:, k], room[1] - half - gap - highest[:, k]
        hidden |= ((tried < least[:, None]) | (tried > most[:, None])).any(axis=2)
        lost = hidden[seen[:, k]].mean(axis=0)
        if lost.min() > _MOST_HIDDEN:
            continue
        # It should cover neither what others name nor their leaders, nor lead through a label.
        others = np.arange(len(halves)) != k
        midway = np.nan_to_num(offsets - np.clip(offsets, -halves, halves)) / 2
        spots = np.hstack([(low + high)[:, others] / 2, ((low + high) / 2 + midway)[:, placed]])
        covering = _meets(tried, spots[::2] - half - gap, spots[::2] + half + gap).mean(axis=0)
        leaders = np.multiply.outer((0.35, 0.7), tried - np.clip(tried, -half, half))
        crossed = _meets(leaders.reshape(-1, 2), theirs[0][::2], theirs[1][::2])
        cost = lengths + _HIDDEN * lost + _EVER_HIDDEN * (lost > 0) + _COVERING * covering
        cost += _CROSSED * crossed.reshape(-1, len(tried)).mean(axis=0) * (lengths > 0)
        cost -= _INWARD * tried @ outward[k] / (np.linalg.norm(tried, axis=1) + pixels)
        cost += _MOVED * (np.abs(tried - before[k]).sum(axis=1) > 1)
        offsets[k] = tried[np.argmin(np.where(lost > _MOST_HIDDEN, np.inf, cost))]
    return offsets


def eased(shares: Array) -> Array:
    """Opacities through a film that loops, lowered so that each fade takes several frames."""
    steps = range(-_FADE_FRAMES, _FADE_FRAMES + 1)
    lowest: Array = np.min([np.roll(shares, k, 0) + abs(k) / _FADE_FRAMES for k in steps], axis=0)
    return lowest


def opacities(middles: Array, halves: Array, room: Array, pixels: int) -> Array:
    """In one frame: each label fades as it nears an earlier one or an edge, and never meets it."""
    x, y = (
        np.abs(m - m[:, None]) - h - h[:, None] for m, h in zip(middles.T, halves.T, strict=True)
    )
    apart = np.where(np.tri(len(x), k=-1, dtype=bool), np.maximum(x, y), np.inf)
    inside = np.minimum(middles - halves - room[0], room[1] - middles - halves).min(axis=1)
    gaps = np.minimum(apart.min(axis=1, initial=np.inf), inside)
    shares: Array = np.clip(gaps / (CLEARANCE * pixels), 0, 1)
    return shares

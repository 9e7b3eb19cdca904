"""A drawing's lines and curves, joined end to end into one path."""

from collections import deque
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from sim3d.errors import InputError, listed
from sim3d.model.arrays import Array

MOST_SEGMENTS, DEEPEST = 10_000, 64
"""A drawing's limits, with every copy of a block or symbol counted."""

_GAP = 1e-3
"""Ends meet if they are nearer than this share of the drawing's size."""
_ROUNDING = 1e-9
_NEIGHBOURS, _MOST_NAMED = 8, 4


def too_many(path: Path) -> InputError:
    return InputError(
        f"{path} has more than {MOST_SEGMENTS:,} lines, curves and other elements. Save the path "
        "alone in a file of its own, or simplify it."
    )


def too_deep(path: Path) -> InputError:
    return InputError(
        f"{path} nests groups or copies more than {DEEPEST} deep, or one holds itself. Ungroup "
        "the path, and save it alone."
    )


def one_path(path: Path, pieces: list[Array]) -> Array:
    """The polyline that the pieces make, in the first one's direction. A loop ends at its start."""
    if not pieces:
        raise InputError(
            f"{path} shows no line or curve. Draw the path as one; text and pictures are not read."
        )
    if not (np.abs(corners := np.vstack(pieces)) <= 1e12).all():
        raise InputError(f"{path} has a coordinate that is not a number within 1e12. Redraw it.")
    size = float(np.hypot(*np.ptp(corners, axis=0)))
    pieces = [piece for piece in pieces if np.ptp(piece, axis=0).max() > _ROUNDING * size]
    if not pieces:
        raise InputError(f"The path in {path} has no size: it shows only dots. Draw a line.")
    first, *others = chains = _chains(_without_repeats(pieces, size), size)
    if others:
        starts = [f"({chain[0, 0]:.4g}, {chain[0, 1]:.4g})" for chain in chains[:_MOST_NAMED]]
        raise InputError(
            f"{path} has {len(chains)} paths, and only one can be followed. "
            f"{'Some' if chains[_MOST_NAMED:] else 'They'} start at {listed(starts)}. Delete or "
            "hide the others, such as a border, or join them end to end with no branches."
        )
    if _is_loop(first, size):
        first[-1] = first[0]
    moves = np.linalg.norm(np.diff(first, axis=0), axis=1) > _ROUNDING * size
    line: Array = first[np.append(moves, True)]
    return line


def _is_loop(line: Array, size: float) -> bool:
    gap = np.linalg.norm(line[-1] - line[0])
    return bool(gap <= _GAP * size and 2 * gap < np.ptp(line, axis=0).max())


def _without_repeats(pieces: list[Array], size: float) -> list[Array]:
    """CAD programs often leave one line on top of another."""
    kept: dict[bytes, Array] = {}
    for piece in pieces:
        cells = np.round(piece / (1000 * _ROUNDING * size)) + 0.0
        kept.setdefault(min(cells.tobytes(), cells[::-1].tobytes()), piece)
    return list(kept.values())


def _chains(pieces: list[Array], size: float) -> list[Array]:
    """Ends 2k and 2k + 1 are piece k's. Of ends equally near, the one drawn first is taken."""
    ends = np.array([piece[k] for piece in pieces for k in (0, -1)])
    gaps, near = KDTree(ends).query(ends, _NEIGHBOURS, distance_upper_bound=_GAP * size)
    order = np.lexsort((near, np.round(np.asarray(gaps) / (_ROUNDING * size))))
    neighbours = np.take_along_axis(np.asarray(near), order, axis=1).tolist()
    free = {k for k, piece in enumerate(pieces) if not _is_loop(piece, size)}
    chains = [piece for k, piece in enumerate(pieces) if k not in free]
    for start in (k for k in range(len(pieces)) if k in free):
        free.remove(start)
        chain = deque([pieces[start]])
        for end, forwards in ((2 * start + 1, True), (2 * start, False)):
            while (met := next((e for e in neighbours[end] if e // 2 in free), None)) is not None:
                free.remove(met // 2)
                away = pieces[met // 2][:: -1 if met % 2 else 1]
                chain.append(away) if forwards else chain.appendleft(away[::-1])
                end = met ^ 1
        chains.append(np.vstack(chain))
    return chains

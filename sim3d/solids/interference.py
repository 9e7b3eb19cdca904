"""Whether parts run into each other during a motion.

Boxes find the cells that come near each other, and cheap proofs clear most of those for many
samples at once. What is left is intersected at each sample, so the answer is that of intersecting
the whole parts.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from sim3d.cancellation import checkpoint
from sim3d.model.arrays import Array
from sim3d.model.equations import Pair
from sim3d.model.motion import Motion
from sim3d.model.parts import Part
from sim3d.progress import Stage, stage
from sim3d.solids.cells import Cell, cells_of, joined
from sim3d.solids.meshes import outline
from sim3d.solids.meshing import meshed, meshed_part, posed
from sim3d.solids.nearness import Encounter, encounters
from sim3d.solids.primitives import block
from sim3d.solids.separation import RelativeMotion, reach

_NEGLIGIBLE = 1e-9
"""The share of the smaller part's volume below which an overlap is rounding."""
_SAMPLES_AT_ONCE = 400
"""Bounds the memory that a long motion takes."""


@dataclass(frozen=True)
class Clash:
    """Two parts that overlap, where they overlap most."""

    bodies: tuple[str, str]
    drive: float
    """The drive's value, in degrees or the model's unit."""
    volume: float
    """The volume they share, in the model's unit cubed."""
    depth: float
    """The thickness of what they share: about how far one must give way."""

    def describe(self, drive_unit: str, unit: str) -> str:
        first, second = self.bodies
        return (
            f"{first} meets {second} at {self.drive:.4g} {drive_unit}, "
            f"{self.depth:.2g} {unit} deep ({self.volume:.3g} {unit}^3)"
        )


def _thickness(points: Array) -> float:
    """The least extent of some points along their principal axes."""
    centred = points - points.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred).eigenvectors
    return float(min(np.ptp(centred @ axes, axis=0).min(), np.ptp(centred, axis=0).min()))


def _exposed(cells: Sequence[Cell], box: Array) -> Manifold:
    """What some cells have inside a box. Most of a frame is not in one body's way."""
    x, y, z = box.T
    return joined(cells, box) ^ meshed(block(x, y, z))


def _overlaps(near: Sequence[Encounter], motion: RelativeMotion) -> Iterator[tuple[int, Manifold]]:
    """Each sample at which two bodies may overlap, and what they share there, in A."""
    if not (doubts := list(motion.in_doubt(near))):
        return
    of_A = list(dict.fromkeys(each.a for each in doubts))
    of_B = list(dict.fromkeys(each.b for each in doubts))
    samples = np.unique(np.concatenate([each.samples for each in doubts]))
    a = _exposed(of_A, reach(of_B, motion.X_AB[samples]))
    b = _exposed(of_B, reach(of_A, motion.X_BA[samples]))
    for sample in samples.tolist():
        checkpoint()
        yield sample, a ^ posed(b, motion.X_AB[sample])


class _Overlap(NamedTuple):
    volume: float
    sample: int
    shared: Manifold


def _largest_overlaps(
    parts: Mapping[str, Part], motion: Motion, spared: Collection[Pair], progress: Stage
) -> dict[tuple[str, str], _Overlap]:
    """For each pair of bodies that share any volume, the first sample at which they share most."""
    cells = {body: cells_of(part) for body, part in parts.items()}
    largest: dict[tuple[str, str], _Overlap] = {}
    for start in range(0, len(motion.shown("drive")), _SAMPLES_AT_ONCE):
        poses = {body: motion.poses[body][start : start + _SAMPLES_AT_ONCE] for body in parts}
        met = encounters(cells, poses).items()
        asked = [(pair, near) for pair, near in met if not {pair, pair[::-1]} & {*spared}]
        for (a, b), near in progress.counting(asked):
            for sample, shared in _overlaps(near, RelativeMotion(poses[a], poses[b])):
                most = largest[a, b].volume if (a, b) in largest else 0
                if (volume := shared.volume()) > most * (1 + _NEGLIGIBLE):
                    largest[a, b] = _Overlap(volume, start + sample, shared)
    return largest


def find_clashes(
    parts: Mapping[str, Part], motion: Motion, spared: Collection[Pair] = ()
) -> list[Clash]:
    """Every pair but those `spared` that overlaps at some sample, by exact intersection."""
    with stage("Looking for interference") as progress:
        worst = _largest_overlaps(parts, motion, spared, progress)
    clashes = []
    place = {body: number for number, body in enumerate(parts)}
    for pair in sorted(worst, key=lambda pair: (place[pair[0]], place[pair[1]])):
        volume, sample, shared = worst[pair]
        if any(volume > _NEGLIGIBLE * meshed_part(parts[body]).volume() for body in pair[::-1]):
            deepest = max(shared.decompose(), key=lambda lump: lump.volume())
            drive = round(float(motion.shown("drive")[sample]), 10)
            clashes.append(Clash(pair, drive, volume, _thickness(outline(deepest))))
    return clashes

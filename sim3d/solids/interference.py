"""Whether parts run into each other during a motion."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.model.arrays import Array
from sim3d.model.motion import Motion
from sim3d.model.parts import Part
from sim3d.model.transforms import moved
from sim3d.solids.meshes import outline
from sim3d.solids.meshing import meshed, meshed_part, posed
from sim3d.solids.primitives import block

_NEGLIGIBLE = 1e-9
"""The share of the smaller part's volume below which an overlap is rounding."""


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


def find_clashes(parts: Mapping[str, Part], motion: Motion) -> list[Clash]:
    """Every pair of parts that overlaps at some sample, by exact intersection of the solids."""
    solids = {body: meshed_part(part) for body, part in parts.items()}
    outlines = {body: outline(solid) for body, solid in solids.items()}
    boxes = {}
    for body, points in outlines.items():
        corners = moved(motion.poses[body], points)
        boxes[body] = corners.min(axis=1), corners.max(axis=1)
    clashes = []
    for a, b in combinations(parts, 2):
        near = ((boxes[a][0] < boxes[b][1]) & (boxes[b][0] < boxes[a][1])).all(axis=1)
        if not near.any():
            continue
        X_AB = np.linalg.solve(motion.poses[a][near], motion.poses[b][near]).astype(float)
        # Only what lies in the other's way can meet it, and most of a frame does not.
        reach = moved(X_AB, outlines[b]).reshape(-1, 3)
        x, y, z = zip(reach.min(axis=0), reach.max(axis=0), strict=True)
        exposed = solids[a] ^ meshed(block(x, y, z))
        worst = _NEGLIGIBLE * min(solids[a].volume(), solids[b].volume())
        clash = None
        for X, drive in zip(X_AB, motion.shown("drive")[near], strict=True):
            checkpoint()
            shared = exposed ^ posed(solids[b], X)
            if (volume := shared.volume()) > worst * (1 + 1e-9):
                worst, deepest = volume, max(shared.decompose(), key=lambda lump: lump.volume())
                clash = Clash((a, b), round(float(drive), 10), volume, _thickness(outline(deepest)))
        if clash:
            clashes.append(clash)
    return clashes

"""A linkage that synthesis found, set beside its target for a picture or the window."""

from dataclasses import dataclass

import numpy as np

from sim3d.design.synthesis.design import Design
from sim3d.figures.schematics import Schematic
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array
from sim3d.model.motion import Motion
from sim3d.model.target import Target

_TRACER = "P"
_STEPS = 360
_NEGLIGIBLE = 1e-6
"""An error below this share of the size is captioned as 0."""


@dataclass(frozen=True, eq=False)
class Proposal:
    """Its curve and its places are of x and y or, for a function, of the drive and the angle."""

    target: Target
    design: Design
    schematic: Schematic
    curve: Array
    reached: Array
    """Where it is at each row of the target."""
    angles: Array | None
    """How its body is turned there, counted as the target's angles are."""

    @staticmethod
    def of(design: Design, target: Target) -> "Proposal":
        mechanism = design.mechanism
        cycle, rows = simulate(mechanism, _STEPS), simulate(mechanism, at=design.drives)
        if target.points is None:
            curve = _function(design, target)
            reached = np.column_stack([wanted(target)[:, 0], _turns(rows, design.body, target)])
            return Proposal(target, design, Schematic(cycle), curve, reached, None)
        curve, reached = (motion.track(_TRACER).p[:, :2] for motion in (cycle, rows))
        angles = None if target.angles is None else _turns(rows, design.body, target)
        return Proposal(target, design, Schematic(cycle), curve, reached, angles)

    @property
    def misfit(self) -> float:
        """To rank it by. An error of angle counts as its arc at half the size of the path."""
        if self.angles is None or self.target.angles is None:
            return self.design.rms
        arcs = np.radians(self.angles - self.target.angles) * self.target.size / 2
        return float(np.sqrt(self.design.rms**2 + np.mean(arcs**2)))

    @property
    def title(self) -> str:
        return self.design.form[:1].upper() + self.design.form[1:]

    @property
    def summary(self) -> tuple[str, str]:
        """Its error, and its proportions."""
        design, unit = self.design, self.design.mechanism.units
        error = f"RMS error {_rounded(design.rms, self.target.size)}"
        if self.target.points is None:
            error += f"\u00b0, at worst {_rounded(design.worst, self.target.size)}\u00b0"
        elif design.angle_error is None:
            error += f" {unit} ({100 * design.rms / self.target.size:.2f}% of its size)"
        else:
            error += f" {unit}, worst angle {_rounded(design.angle_error, 360)}\u00b0"
        longest = f"longest link {design.longest:.4g} {unit}"
        return error, f"Transmission {design.transmission:.0f}\u00b0, {longest}"


def _rounded(error: float, size: float) -> str:
    return "0" if error < _NEGLIGIBLE * size else f"{float(f'{error:.2g}'):g}"


def wanted(target: Target) -> Array:
    """A target's rows as places in a plane."""
    if target.points is not None:
        return target.points
    assert target.drives is not None and target.angles is not None
    return np.column_stack([target.drives, target.angles])


def _turns(rows: Motion, body: str, target: Target) -> Array:
    """Each within half a turn of the one that is asked for."""
    assert target.angles is not None
    turns = rows.shown(f"{body}.angle")
    misses = turns - turns[0] + target.angles[0] - target.angles
    angles: Array = target.angles + (misses + 180) % 360 - 180
    return angles


def _function(design: Design, target: Target) -> Array:
    drives, angles = wanted(target).T
    direction = np.sign((design.drives - design.drives[0]) @ (drives - drives[0]))
    dense = np.linspace(drives.min(), drives.max(), _STEPS)
    motion = simulate(design.mechanism, at=design.drives[0] + direction * (dense - drives[0]))
    turns = np.unwrap(motion.shown(f"{design.body}.angle"), period=360)
    return np.column_stack([dense, turns - np.interp(drives[0], dense, turns) + angles[0]])

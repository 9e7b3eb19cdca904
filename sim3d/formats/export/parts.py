"""The parts that every export starts from, checked for the clearance that was asked for."""

import math
import warnings
from collections.abc import Mapping

import numpy as np

from sim3d.errors import InputError, MechanismError, Sim3dWarning
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND, METRES, Mechanism
from sim3d.model.parts import Part
from sim3d.solids.assembly import clashes_of, parts_of, suspected_clashes
from sim3d.solids.meshing import meshed_part, meshed_parts
from sim3d.solids.stock import TooLooseError

_FAR = 10
"""A machine this many times its size from the origin would lose detail in single precision."""
_CLASH_STEPS = 18


def millimetres_in(mechanism: Mechanism) -> float:
    """How many millimetres make its unit of length."""
    return METRES[mechanism.units] / METRES["mm"]


def checked_parts(mechanism: Mechanism, clearance: float | None) -> Mapping[str, Part]:
    """Its parts, meshed, with that gap in millimetres at the joints. Notes any that collide."""
    millimetres = millimetres_in(mechanism)
    if clearance is None:
        parts, clashes = parts_of(mechanism), suspected_clashes(mechanism)
    else:
        if clearance <= 0:
            raise InputError("clearance must be more than 0 mm. Try 0.3 for a filament printer.")
        try:
            parts = parts_of(mechanism, clearance / millimetres)
        except TooLooseError as error:
            raise InputError(
                f"A clearance of {clearance:g} mm is too much for the pins of {mechanism.name}. "
                f"Ask for {_rounded_down(error.most * millimetres):g} mm or less, or make the "
                "machine larger."
            ) from None
        clashes = clashes_of(parts, simulate(mechanism, _CLASH_STEPS))
    if clashes:
        clash = clashes[0].describe(mechanism.drive_unit, mechanism.units)
        if clearance is not None and not suspected_clashes(mechanism):
            raise MechanismError(f"With a clearance of {clearance:g} mm, {clash}. Try another.")
        warnings.warn(
            f"The parts run into each other: {clash}. See `sim3d check`.",
            Sim3dWarning,
            stacklevel=3,
        )
    meshed_parts(parts)
    return parts


def _rounded_down(value: float) -> float:
    """To two significant digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return math.floor(value / step + 1e-12) * step


def centre_of(parts: Mapping[str, Part]) -> Array:
    """The point that files measure from: the origin, unless the machine is far from it."""
    box = np.reshape(meshed_part(parts[GROUND]).bounding_box(), (2, 3))
    middle: Array = box.mean(axis=0)
    return middle if np.abs(middle).max() > _FAR * np.ptp(box, axis=0).max() else np.zeros(3)

"""A machine's parts as files: to print, or to show moving in other programs."""

import math
import os
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from sim3d.errors import InputError, MechanismError, Sim3dWarning
from sim3d.formats.export.gltf import glb_bytes
from sim3d.formats.export.stl import stl_bytes
from sim3d.formats.export.three_mf import three_mf_bytes
from sim3d.formats.file_names import file_stems
from sim3d.formats.inputs import protecting_files_of
from sim3d.formats.output import whole_file, whole_files
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND, METRES, Mechanism, require_mechanism
from sim3d.model.parameters import finite_number
from sim3d.model.parts import Part
from sim3d.progress import stage
from sim3d.solids.assembly import assembly_of, clashes_of, parts_of, suspected_clashes
from sim3d.solids.kit import kit, whole_bodies
from sim3d.solids.meshing import meshed_part, meshed_parts
from sim3d.solids.printing import printable_mesh
from sim3d.solids.stock import TooLooseError

_FAR = 10
"""A machine this many times its size from the origin would lose detail in single precision."""
_CLASH_STEPS = 18


def export(
    mechanism: Mechanism,
    output: str | os.PathLike[str],
    *,
    clearance: float | None = None,
    whole: bool = False,
) -> list[Path]:
    """Write a folder of STL files, a .3mf or an animated .glb, and return the files' paths.

    `clearance` is the radial gap at the joints, in millimetres whatever the model's unit. STL and
    3MF hold pieces that can be put together, or with `whole` one solid for each body.
    """
    require_mechanism(mechanism)
    suffix = format_of(os.fspath(output))
    millimetres = METRES[mechanism.units] / METRES["mm"]
    parts = _parts(mechanism, clearance, millimetres)
    meshed_parts(parts)
    centre = _centre(parts[GROUND])
    if suffix == ".glb":
        with protecting_files_of(mechanism), whole_file(output) as draft:
            made = assembly_of(mechanism)
            draft.write_bytes(glb_bytes(mechanism, parts, centre, made.struts, made.belts))
        return [Path(output)]
    pieces = (whole_bodies if whole else kit)(mechanism, parts)
    with stage("Preparing the pieces for printing") as progress:
        meshes = [
            printable_mesh(piece.solid.translate(tuple(-centre)).scale(millimetres))
            for piece in progress.counting(pieces)
        ]
    if suffix == ".3mf":
        objects = [(p.label, p.look, mesh) for p, mesh in zip(pieces, meshes, strict=True)]
        with protecting_files_of(mechanism), whole_file(output) as draft:
            draft.write_bytes(three_mf_bytes(mechanism.name, objects))
        return [Path(output)]
    # Bodies have the first claim to their names.
    order = sorted(range(len(pieces)), key=lambda index: bool(pieces[index].name))
    names = [f"{stem}.stl" for stem in file_stems(pieces[index].label for index in order)]
    with protecting_files_of(mechanism), whole_files(output) as folder:
        for name, index in zip(names, order, strict=True):
            (folder / name).write_bytes(stl_bytes(meshes[index]))
    return [Path(output, name) for name in names]


def format_of(output: str) -> str:
    """The suffix that chooses the format: none for a folder of STL files."""
    if not output:
        raise InputError("The output has no name. Give a folder, a .3mf or a .glb.")
    suffix = Path(output).suffix.lower()
    if output.endswith(("/", os.sep)):
        return ""
    if suffix in ("", ".3mf", ".glb"):
        return suffix
    if os.path.isdir(output):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
        return ""
    raise InputError(
        f"Cannot export to {output}. Give a .3mf, a .glb, or a folder for STL files, ending "
        "in / if its name has a dot."
    )


def _parts(mechanism: Mechanism, clearance: float | None, millimetres: float) -> Mapping[str, Part]:
    if clearance is None:
        parts, clashes = parts_of(mechanism), suspected_clashes(mechanism)
    else:
        if finite_number("clearance", clearance) <= 0:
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
    return parts


def _rounded_down(value: float) -> float:
    """To two significant digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return math.floor(value / step + 1e-12) * step


def _centre(frame: Part) -> Array:
    """The point that files measure from: the origin, unless the machine is far from it."""
    box = np.reshape(meshed_part(frame).bounding_box(), (2, 3))
    middle: Array = box.mean(axis=0)
    return middle if np.abs(middle).max() > _FAR * np.ptp(box, axis=0).max() else np.zeros(3)

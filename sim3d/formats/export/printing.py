"""A machine's parts as files to print."""

import os
import warnings
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from itertools import count, takewhile
from pathlib import Path

from manifold3d import Manifold

from sim3d.errors import Sim3dWarning, listed
from sim3d.formats.export.parts import centre_of, checked_parts, millimetres_in
from sim3d.formats.export.stl import stl_bytes
from sim3d.formats.export.three_mf import three_mf_bytes
from sim3d.formats.file_names import file_stems
from sim3d.formats.output import whole_file, whole_files
from sim3d.model.arrays import Array
from sim3d.model.mechanism import Mechanism
from sim3d.progress import stage
from sim3d.solids.bed import Bed, bed_of
from sim3d.solids.bosses import parted
from sim3d.solids.kit import KitPiece, kit, whole_bodies
from sim3d.solids.meshes import Mesh
from sim3d.solids.plates import one_plate, plates, turned
from sim3d.solids.printing import printable_mesh
from sim3d.solids.refining import true_to_size
from sim3d.solids.resting import laid_down, resting_side

_PREPARING = "Preparing the pieces for printing"
Printed = tuple[KitPiece, Mesh]


def write_three_mf(
    mechanism: Mechanism, output: Path, *, clearance: float | None, whole: bool, bed: str | None
) -> list[Path]:
    if bed is None:
        pieces = _lying(mechanism, clearance, whole)
        layout = [one_plate([mesh for _, mesh in pieces])]
    else:
        pieces = _for_bed(mechanism, clearance, whole, bed_of(bed))
        layout = plates([mesh for _, mesh in pieces], bed_of(bed))
    objects = [(piece.label, piece.look, mesh) for piece, mesh in pieces]
    paths = [_plate_path(output, number + 1) for number in range(len(layout))]
    with ExitStack() as drafts:
        for path, plate in zip(paths, layout, strict=True):
            placed = [(*objects[number], plate[number]) for number in sorted(plate)]
            contents = three_mf_bytes(mechanism.name, placed)
            drafts.enter_context(whole_file(path)).write_bytes(contents)
    later = (_plate_path(output, number) for number in count(len(paths) + 1))
    _note_left_over(path.name for path in takewhile(os.path.exists, later))
    return paths


def _plate_path(output: Path, number: int) -> Path:
    return output if number == 1 else output.with_stem(f"{output.stem}-plate-{number}")


def _note_left_over(names: Iterable[str]) -> None:
    """Files that look as if they belonged to the kit would be printed with it."""
    if left := sorted(names):
        message = f"Also in that folder, but not from this export: {listed(left)}."
        warnings.warn(message, Sim3dWarning, stacklevel=4)


def write_stl_files(
    mechanism: Mechanism, output: Path, *, clearance: float | None, whole: bool, bed: str | None
) -> list[Path]:
    if bed is None:
        pieces = _as_drawn(mechanism, clearance, whole)
    else:
        pieces = _for_bed(mechanism, clearance, whole, bed_of(bed))
    # Bodies have the first claim to their names.
    pieces.sort(key=lambda pair: bool(pair[0].name))
    names = [f"{stem}.stl" for stem in file_stems(piece.label for piece, _ in pieces)]
    with whole_files(output) as folder:
        for name, (_, mesh) in zip(names, pieces, strict=True):
            (folder / name).write_bytes(stl_bytes(mesh))
    starts = tuple(f"{stem}-" for stem in file_stems(mechanism.bodies))
    others = {path.name for path in output.glob("*.stl")} - {*names}
    _note_left_over(name for name in others if name.startswith(starts))
    return [output / name for name in names]


def _pieces(mechanism: Mechanism, clearance: float | None, whole: bool) -> list[KitPiece]:
    """In millimetres."""
    parts = checked_parts(mechanism, clearance)
    shift, scale = tuple(-centre_of(parts)), millimetres_in(mechanism)
    pieces = (whole_bodies if whole else kit)(mechanism, true_to_size(parts))
    return [piece._replace(solid=piece.solid.translate(shift).scale(scale)) for piece in pieces]


def _as_drawn(mechanism: Mechanism, clearance: float | None, whole: bool) -> list[Printed]:
    pieces = _pieces(mechanism, clearance, whole)
    with stage(_PREPARING) as progress:
        return [(piece, printable_mesh(piece.solid)) for piece in progress.counting(pieces)]


def _flat(solid: Manifold, down: Array, bed: Bed | None = None) -> Mesh:
    return turned(laid_down(printable_mesh(solid), down), bed)


def _lying(mechanism: Mechanism, clearance: float | None, whole: bool) -> list[Printed]:
    pieces = _pieces(mechanism, clearance, whole)
    with stage(_PREPARING) as progress:
        return [(p, _flat(p.solid, resting_side(p.solid))) for p in progress.counting(pieces)]


def _for_bed(mechanism: Mechanism, clearance: float | None, whole: bool, bed: Bed) -> list[Printed]:
    """Each piece lying flat, and then the bosses that were in the way of that."""
    pieces = _pieces(mechanism, clearance, whole)
    printed, loose = list[Printed](), list[Printed]()
    with stage(_PREPARING) as progress:
        for piece in progress.counting(pieces):
            solid, down = piece.solid, resting_side(piece.solid)
            if not whole and piece.body not in mechanism.meshes:
                solid, bosses = parted(solid, down)
                for number, boss in enumerate(bosses, start=1):
                    named = piece._replace(name=f"{piece.name} boss {number}".strip(), solid=boss)
                    loose.append((named, _flat(boss, -down, bed)))
            mesh = _flat(solid, down, bed)
            printed.append((piece._replace(solid=solid), mesh))
    _note_too_large(printed + loose, bed)
    return printed + loose


def _note_too_large(pieces: Sequence[Printed], bed: Bed) -> None:
    if large := [(piece.label, mesh) for piece, mesh in pieces if not bed.holds(mesh.vertices)]:
        name, mesh = max(large, key=lambda pair: pair[1].vertices.max())
        size = " x ".join(f"{side:.0f}" for side in mesh.vertices.max(axis=0))
        warnings.warn(
            f"The bed is too small for {listed(label for label, _ in large)}: {name} takes "
            f"{size} mm. Cut such pieces in the slicer, or make the machine smaller.",
            Sim3dWarning,
            stacklevel=5,
        )

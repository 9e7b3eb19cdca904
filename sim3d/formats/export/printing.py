"""A machine's parts as files to print."""

from pathlib import Path

from sim3d.formats.export.parts import centre_of, checked_parts, millimetres_in
from sim3d.formats.export.stl import stl_bytes
from sim3d.formats.export.three_mf import three_mf_bytes
from sim3d.formats.file_names import file_stems
from sim3d.formats.output import whole_file, whole_files
from sim3d.model.mechanism import Mechanism
from sim3d.progress import stage
from sim3d.solids.kit import KitPiece, kit, whole_bodies
from sim3d.solids.meshes import Mesh
from sim3d.solids.printing import printable_mesh


def write_three_mf(
    mechanism: Mechanism, output: Path, *, clearance: float | None, whole: bool
) -> list[Path]:
    pieces = _pieces(mechanism, clearance, whole)
    objects = [(piece.label, piece.look, mesh) for piece, mesh in pieces]
    with whole_file(output) as draft:
        draft.write_bytes(three_mf_bytes(mechanism.name, objects))
    return [output]


def write_stl_files(
    mechanism: Mechanism, output: Path, *, clearance: float | None, whole: bool
) -> list[Path]:
    # Bodies have the first claim to their names.
    pieces = sorted(_pieces(mechanism, clearance, whole), key=lambda pair: bool(pair[0].name))
    names = [f"{stem}.stl" for stem in file_stems(piece.label for piece, _ in pieces)]
    with whole_files(output) as folder:
        for name, (_, mesh) in zip(names, pieces, strict=True):
            (folder / name).write_bytes(stl_bytes(mesh))
    return [output / name for name in names]


def _pieces(
    mechanism: Mechanism, clearance: float | None, whole: bool
) -> list[tuple[KitPiece, Mesh]]:
    parts = checked_parts(mechanism, clearance)
    shift, scale = tuple(-centre_of(parts)), millimetres_in(mechanism)
    pieces = (whole_bodies if whole else kit)(mechanism, parts)
    with stage("Preparing the pieces for printing") as progress:
        return [
            (piece, printable_mesh(piece.solid.translate(shift).scale(scale)))
            for piece in progress.counting(pieces)
        ]

"""A machine's flat parts as files: one for each sheet, and the list."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path

from sim3d.errors import Sim3dWarning, listed
from sim3d.formats.export.laser.assembly_list import assembly_list
from sim3d.formats.export.laser.dxf import dxf_bytes
from sim3d.formats.export.laser.labels import printable
from sim3d.formats.export.laser.settings import Settings, settings_of
from sim3d.formats.export.laser.sheets import Sheet, sheets_of
from sim3d.formats.export.laser.svg import svg_bytes
from sim3d.formats.export.parts import checked_parts, millimetres_in
from sim3d.formats.output import whole_file
from sim3d.model.mechanism import Mechanism
from sim3d.progress import stage
from sim3d.solids.flat.kit import FlatKit
from sim3d.solids.flat.machine import planar_kit
from sim3d.solids.flat.spatial import spatial_kit
from sim3d.solids.planar.arranging import is_layered

_PRINT_A_KIT = "Export to a folder or a .3mf for a kit to print."


def kit_of(mechanism: Mechanism, thickness: float, clearance: float | None) -> FlatKit:
    """Both lengths are in millimetres."""
    if is_layered(mechanism):
        with stage("Laying out the plates"):
            return planar_kit(mechanism, thickness, clearance)
    kit = spatial_kit(checked_parts(mechanism, clearance), millimetres_in(mechanism), thickness)
    if not kit.plates:
        kit.faults.append(f"{mechanism.name} has no flat parts, so its sheet is empty.")
    if kit.left_out:
        kit.remarks.append(
            f"This machine moves in space, so not all its parts are flat. {_PRINT_A_KIT}"
        )
    return kit


def _sheet_path(output: Path, number: int) -> Path:
    return output if number == 1 else output.with_stem(f"{output.stem}-sheet-{number}")


def _notes(kit: FlatKit, sheets: Mapping[str, Sheet], settings: Settings) -> Iterator[str]:
    yield from kit.faults
    if kit.left_out:
        yield f"Not flat, and so on no sheet: {listed(kit.left_out)}."
    if large := [sheet for sheet in sheets.values() if sheet.is_oversize]:
        names = dict.fromkeys(sheet.cuttings[0].plate.name for sheet in large)
        width, height = max(s.size.real for s in large), max(s.size.imag for s in large)
        yield (
            f"Too large for a sheet of {settings.width:g}x{settings.height:g} mm: {listed(names)}. "
            f"Each has a larger sheet to itself. A sheet of {width:g}x{height:g} takes any of them."
        )


def write_sheets(
    mechanism: Mechanism,
    output: Path,
    *,
    clearance: float | None,
    sheet: str | None,
    thickness: float | None,
    kerf: float | None,
) -> list[Path]:
    settings, kind = settings_of(sheet, thickness, kerf), output.suffix.lower()[1:]
    kit, title = kit_of(mechanism, settings.thickness, clearance), printable(mechanism.name)
    paths = {_sheet_path(output, k): s for k, s in enumerate(sheets_of(kit.plates, settings), 1)}
    drawn, named = dxf_bytes if kind == "dxf" else svg_bytes, {p.name: s for p, s in paths.items()}
    files = {path: drawn(each, title) for path, each in paths.items()}
    page = output.with_name(f"{output.stem}-{kind}-assembly.txt")
    files[page] = assembly_list(title, kit, named, settings).encode()
    with ExitStack() as drafts:
        for path, content in files.items():
            drafts.enter_context(whole_file(path)).write_bytes(content)
    notes = list(_notes(kit, named, settings))
    if (stale := _sheet_path(output, len(paths) + 1)).exists():
        notes.append(f"{stale.name} and any later sheets there are not from this export.")
    for note in notes:
        warnings.warn(note, Sim3dWarning, stacklevel=3)
    return list(files)

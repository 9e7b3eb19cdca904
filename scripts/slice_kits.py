"""Slice kits with PrusaSlicer, and exit with 1 if it complains.

    python -m scripts.slice_kits [MODEL, or an STL or 3MF file ...]

A model is exported for a Prusa MK3's bed, as STL files and as plates, and all of them are sliced.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import sim3d

KITS = ("four-bar", "gear-pair", "swinging-pin")
WIDTH, DEPTH, HEIGHT = 250, 210, 210
CLEARANCE = 0.3
SLICER = "prusa-slicer"
SETTINGS = f"""--bed-shape 0x0,{WIDTH}x0,{WIDTH}x{DEPTH},0x{DEPTH} --max-print-height {HEIGHT}
    --layer-height 0.2 --first-layer-height 0.2 --first-layer-extrusion-width 0.42 --skirts 0
    --support-material --support-material-threshold 40 --support-material-style snug
    --use-relative-e-distances --layer-gcode ;""".split()
REPAIRS = "open_edges degenerate_facets edges_fixed facets_removed facets_reversed backwards_edges"
CHATTER = re.compile(r"\s*\d+ => |Slicing result exported|\[.*\[trace\]|\s*$")


def mesh_faults(info: str) -> Iterator[str]:
    """From what `--info` prints. The slicer calls a mesh manifold once it has repaired it."""
    facts = re.findall(r"^(\w+) = +(\S+)", info, re.MULTILINE)
    if not facts:
        yield "the slicer found no mesh"
    for key, value in facts:
        if (
            key in REPAIRS.split()
            or {"manifold": "yes", "number_of_parts": "1"}.get(key, value) != value
        ):
            yield f"{key} = {value}"


def complaints(log: str) -> list[str]:
    """All that the slicer says besides its progress. After a warning it still exits with 0."""
    return [line for line in log.splitlines() if not CHATTER.match(line)]


def filament(gcode: Iterable[str]) -> Counter[str]:
    """Millimetres of it in all, in supports, and off the bed, of which the slicer says nothing."""
    used, role, place = Counter[str](), "", dict.fromkeys("XYZ", 0.0)
    for line in gcode:
        if line.startswith(";TYPE:"):
            role = line
        elif line.startswith("G1 "):
            words = {word[0]: float(word[1:]) for word in line.partition(";")[0].split()[1:]}
            place |= words
            if "X" in words and (length := words.get("E", 0)) > 0:
                on = 0 <= place["X"] <= WIDTH and 0 <= place["Y"] <= DEPTH and place["Z"] <= HEIGHT
                used["all"] += length
                used["supports"] += length * ("Support" in role)
                used["off the bed"] += length * (not on)
    return used


def sliced(file: Path, folder: Path) -> tuple[list[str], Counter[str]]:
    """Its faults and its filament. A plate stays as it is arranged, and an STL is centred."""

    def run(*arguments: str) -> subprocess.CompletedProcess[str]:
        command = [SLICER, "--datadir", str(folder), *arguments, str(file.resolve())]
        return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    faults, gcode = list(mesh_faults(run("--info").stdout)), folder / "print.gcode"
    placing = ["--dont-arrange"] if file.suffix.lower() == ".3mf" else []
    result = run("--export-gcode", "-o", str(gcode), *placing, *SETTINGS)
    faults += complaints(result.stdout)
    if result.returncode or not gcode.exists():
        return [*faults, f"no G-code; the slicer exited with {result.returncode}"], Counter()
    with gcode.open(encoding="utf-8") as lines:
        used = filament(lines)
    gcode.unlink()
    if used["off the bed"]:
        faults.append(f"{used['off the bed']:.0f} mm of filament lands off the bed")
    return faults, used


def files_of(kit: str, folder: Path) -> list[Path]:
    if Path(kit).suffix.lower() in (".stl", ".3mf"):
        return [Path(kit)]
    mechanism, bed = sim3d.load(kit), f"{WIDTH}x{DEPTH}x{HEIGHT}"
    return [
        file
        for name in ("plate.3mf", "pieces")
        for file in sim3d.export(mechanism, folder / name, clearance=CLEARANCE, bed=bed)
    ]


def main(kits: Sequence[str]) -> int:
    if not shutil.which(SLICER):
        sys.exit(f"There is no {SLICER} on the PATH. Install PrusaSlicer.")
    failed = False
    for kit in kits:
        with tempfile.TemporaryDirectory() as name:
            files, total = files_of(kit, Path(name)), Counter[str]()
            for file in files:
                faults, used = sliced(file, Path(name))
                if file.suffix == files[0].suffix:
                    total += used
                for fault in faults:
                    print(f"{kit}: {file.name}: {fault}")
                    failed = True
        metres, supports = total["all"] / 1000, total["supports"] / 1000
        print(f"{kit}: {metres:.1f} m of filament, {supports:.1f} m of it in supports", flush=True)
    print("The slicer complains." if failed else "The slicer has no complaint.")
    return int(failed)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:] or KITS))
    except sim3d.Sim3dError as error:
        sys.exit(str(error))

"""The command that finds a linkage."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from sim3d.cli.arguments import IN_DEGREES, IN_MM, OptionalOutput
from sim3d.cli.terminal import say
from sim3d.errors import InputError, listed
from sim3d.formats.inputs import check_not_inputs
from sim3d.formats.output import whole_files
from sim3d.model.parameters import whole_number
from sim3d.progress import stage

if TYPE_CHECKING:
    from sim3d.design.synthesis.design import Design
    from sim3d.model.target import Target


def synthesize(
    target: Path,
    /,
    *,
    output: OptionalOutput = None,
    kind: Annotated[tuple[str, ...], Parameter(show_default=False)] = (),
    top: int = 1,
    longest: Annotated[float | None, IN_MM] = None,
    transmission: Annotated[float, IN_DEGREES] = 30,
    seed: int = 0,
) -> None:
    """Find a linkage for a path, a timed path, poses or a function.

    Parameters
    ----------
    target
        A table headed x,y or x,y,drive or x,y,angle or drive,angle. Or an SVG or DXF of one path.
    output
        The best linkage, a .toml file. A .png of all the candidates is written beside it.
    kind
        Any of four-bar, slider-crank, six-bar and geared-five-bar, with commas between them.
        By default all.
    top
        How many different linkages to find. After found.toml come found-2.toml and so on.
    longest
        The furthest that two joints of a body may lie apart, in mm. By default five times the
        size of the path.
    transmission
        The nearest that a transmission angle may come to a straight line, in degrees. 0 for any.
    seed
        The same seed gives the same linkages.
    """
    # Imported here, so that other commands do not wait for the search's libraries.
    from sim3d.design.synthesis import synthesize as synthesis
    from sim3d.formats.targets import read_target

    if output and output.suffix.lower() != ".toml":
        raise InputError(f"The new model's name must end in .toml, unlike {output}.")
    whole_number("--top", top, synthesis.MOST_DESIGNS)
    wanted = read_target(target)
    files = [_numbered(output, place) for place in range(1, top + 1)] if output else []
    pictures = [output.with_suffix(".png")] if output else []
    check_not_inputs(files + pictures)
    # The folder is tried first, so that a long search does not end with nowhere to write.
    with whole_files(output.parent) if output else nullcontext() as draft:
        say(f"Read the {wanted.kind} in {target}: {len(wanted):,} points.")
        designs = synthesis.synthesize(
            wanted,
            kind=",".join(kind) if kind else synthesis.KINDS,
            top=top,
            longest=longest,
            transmission=transmission,
            seed=seed,
        )
        labels = [file.name for file in files] or [str(k + 1) for k in range(top)]
        named = dict(zip(labels, designs, strict=False))
        table = _table(named, wanted)
        if draft:
            _write(named, wanted, target.name, draft / pictures[0].name)
    print(*_aligned(table), sep="\n")
    if len(designs) < top:
        stale = [str(file) for file in files[len(designs) :] if file.exists()]
        earlier = f" Left from before: {listed(stale)}." if stale else ""
        say(f"Note: Found only {len(designs)} of the {top} linkages asked for.{earlier}")
    if not output:
        say("Nothing was written. Add -o found.toml to keep the result.")
        return
    say(f"Wrote {listed(map(str, files[: len(designs)] + pictures))}")
    if colliding := [file for file, each in zip(files, designs, strict=False) if each.collides]:
        say(f"Note: The parts of {listed(map(str, colliding))} collide. `sim3d check` says where.")


def _numbered(output: Path, place: int) -> Path:
    return output.with_stem(f"{output.stem}-{place}") if place > 1 else output


def _table(designs: Mapping[str, "Design"], target: "Target") -> list[list[str]]:
    unit, has_poses = "deg" if target.points is None else "mm", target.kind == "poses"
    errors = ["RMS error", "worst", "sum of squares", *["worst angle"] * has_poses]
    rows = [["", "kind", *errors, "transmission", "longest link", "parts"]]
    with stage("Checking the parts") as progress:
        for label, design in designs.items():
            errors = [
                f"{design.rms:.3g} {unit}",
                f"{design.worst:.3g} {unit}",
                f"{design.error:.4g}",
            ]
            errors += [f"{design.angle_error:.3g} deg"] if has_poses else []
            limits = [f"{design.transmission:.1f} deg", f"{design.longest:.4g} mm"]
            parts = "collide" if design.collides else "clear"
            rows.append([label, design.form, *errors, *limits, parts])
            progress.reached(len(rows) - 1, len(designs))
    return rows


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _write(designs: Mapping[str, "Design"], target: "Target", name: str, picture: Path) -> None:
    from sim3d.design.proposals import Proposal
    from sim3d.formats.model_file.saving import model_text
    from sim3d.rendering.plots.candidates import write_candidates

    for file, design in designs.items():
        (picture.parent / file).write_text(model_text(design.mechanism, None), "utf-8")
    candidates = {file: Proposal.of(design, target) for file, design in designs.items()}
    write_candidates(candidates, name, picture)

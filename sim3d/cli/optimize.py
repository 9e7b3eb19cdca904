"""The command that finds dimensions."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeAlias

from cyclopts import Parameter

from sim3d.cli.arguments import (
    NO_CHANGES,
    PLAIN,
    Changes,
    Model,
    OptionalOutput,
    assignment,
    numbers,
)
from sim3d.cli.terminal import print_rows, progress_bar, say
from sim3d.errors import InputError, MechanismError, listed
from sim3d.formats.inputs import allow_update, check_not_inputs, protect

if TYPE_CHECKING:
    from sim3d.design.optimization.optimize import Design

Formula: TypeAlias = Annotated[str | None, Parameter(allow_leading_hyphen=True)]


def optimize(
    model: Model,
    /,
    *,
    vary: tuple[str, ...] = (),
    minimize: Formula = None,
    maximize: Formula = None,
    reach: tuple[str, ...] = (),
    path: Path | None = None,
    point: str | None = None,
    place: str = "",
    within: Annotated[float, PLAIN] = 0.5,
    subject_to: tuple[str, ...] = (),
    tie: tuple[str, ...] = (),
    start: Annotated[float | None, Parameter(name="--from"), PLAIN] = None,
    stop: Annotated[float | None, Parameter(name="--to"), PLAIN] = None,
    starts: int | None = None,
    seed: int = 0,
    output: OptionalOutput = None,
    changes: Changes = NO_CHANGES,
) -> None:
    """Find the parameters that meet a goal, or that make a point follow a path.

    Parameters
    ----------
    vary
        The parameters to vary, with commas between them. NAME=A:B gives one a range.
    minimize
        An expression to make least, such as "max(abs(epsilon))".
    maximize
        An expression to make greatest.
    reach
        A goal such as "range(b1) = 120". May be repeated.
    path
        A CSV file of x and y, or an SVG or DXF drawing, for a point to follow.
    point
        The point that follows the path. By default the model's only tracer.
    place
        The model's parameters for x, y and turn, as X,Y,TURN, to lay it on the path.
    within
        How near to the path is near enough: the RMS distance, in per cent of its size.
    subject_to
        A constraint such as "max(abs(b1_ddot)) <= 3000". May be repeated.
    tie
        Make a parameter follow others, as NAME=EXPRESSION. May be repeated.
    start
        Judge the motion only from this drive value.
    stop
        Judge the motion only up to this drive value.
    starts
        The most descents to make. More search harder. By default 6, or 40 for a path.
    seed
        The same seed gives the same design.
    output
        The new model, a .toml file. It may be the model itself. A before-and-after .png is
        written beside it.
    """
    # Imported here, so that other commands do not wait for scipy's optimisers.
    from sim3d.design.optimization import optimize as optimization

    if output and output.suffix.lower() != ".toml":
        raise InputError(f"The new model's name must end in .toml, unlike {output}.")
    mechanism = changes.load(model)
    if output:
        if mechanism.source.path and _is_same(output, mechanism.source.path):
            allow_update(output)
        if path:
            protect(path)
        check_not_inputs([output, output.with_suffix(".png")])  # before the long search
    with progress_bar("Optimising") as progress:
        design = optimization.optimize(
            mechanism,
            dict(map(_varied, _items(vary))),
            minimize=minimize,
            maximize=maximize,
            reach=reach,
            path=path,
            point=point,
            place=_items([place]),
            within=within,
            subject_to=subject_to,
            tie=dict(assignment("--tie", text, "NAME=EXPRESSION") for text in tie),
            start=start,
            stop=stop,
            starts=starts,
            seed=seed,
            progress=progress,
        )
    before, after = {**mechanism.parameters, **design.before}, {**design.values, **design.after}
    print_rows((name, f"{before[name]:.6g} -> {value:.6g}") for name, value in after.items())
    if output:
        _write(design, output if design.reached else output.with_suffix(".nearest.toml"))
    if not design.reached:
        raise MechanismError(
            f"No design was found with {listed(design.unmet)}; the nearest is shown. Widen the "
            "ranges, vary more parameters, ask for less, or search harder with --starts."
        )


def _is_same(output: Path, model: Path) -> bool:
    return os.path.exists(output) and output.samefile(model)  # noqa: PTH110 (never raises)


def _items(texts: Iterable[str]) -> list[str]:
    return [item.strip() for text in texts for item in text.split(",") if item.strip()]


def _varied(text: str) -> tuple[str, tuple[float, float] | None]:
    if "=" not in text:
        return text, None
    name, span = assignment("--vary", text, "NAME or NAME=A:B")
    match numbers(f"The range of {name}", span, ":"):
        case [low, high]:
            return name, (low, high)
    raise InputError(f"--vary takes NAME or NAME=A:B, with points in decimals. Not '{text}'.")


def _write(design: "Design", model: Path) -> None:
    from sim3d.formats.model_file.saving import save
    from sim3d.rendering.plots.files import save_figure

    plot = model.with_suffix(".png")
    check_not_inputs([model, plot])
    save(design.mechanism, model)
    save_figure(design.figure, plot)
    say(f"Wrote {model} and {plot}")

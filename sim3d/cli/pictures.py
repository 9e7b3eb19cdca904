"""The commands that draw."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from sim3d.catalog.loading import DEFAULT_MODEL
from sim3d.cli.arguments import (
    NO_CHANGES,
    Changes,
    Model,
    OptionalOutput,
    Output,
    swept_values,
)
from sim3d.cli.terminal import progress_bar, report_swing, report_written
from sim3d.errors import Sim3dError
from sim3d.rendering.options import RenderOptions, ThemeName


@dataclass(frozen=True, kw_only=True)
class _Flags(RenderOptions):
    traces: Annotated[bool, Parameter(negative="--no-traces")] = True
    """Draw the paths of the model's tracers."""


_DEFAULTS = _Flags()


def render(
    model: Model = DEFAULT_MODEL,
    /,
    *others: str,
    output: OptionalOutput = None,
    sweep: str | None = None,
    changes: Changes = NO_CHANGES,
    options: Annotated[_Flags, Parameter(name="*", allow_leading_hyphen=True)] = _DEFAULTS,
) -> None:
    """Draw a video, a still or numbered frames. No display or GPU is needed.

    Parameters
    ----------
    others
        More models, to show side by side and in step.
    sweep
        NAME=A:B:STEP shows each value of a parameter, side by side and in step.
    output
        A .mp4, .avi, .gif, .webm or .png file, or frames such as `shots/%04d.png`. By default
        an .mp4 named after the model.
    """
    mechanisms, swept = [changes.load(each) for each in (model, *others)], swept_values(sweep)
    path = output or Path(f"{'+'.join(Path(each).stem for each in (model, *others))}.mp4")

    from sim3d.rendering import render as rendering

    with progress_bar(path.name) as progress:
        written = rendering.render(
            mechanisms, path, sweep=swept, progress=progress, **asdict(options)
        )
    for mechanism in () if swept else mechanisms:
        report_swing(mechanism)
    report_written(written)


def plot(
    model: Model,
    /,
    *columns: str,
    output: Output,
    against: str = "drive",
    sweep: str | None = None,
    paper: bool = False,
    format: Literal["png", "svg", "pdf"] = "png",
    theme: ThemeName = "light",
    changes: Changes = NO_CHANGES,
) -> None:
    """Plot columns over one cycle.

    Parameters
    ----------
    columns
        Names from `sim3d info`. By default the mechanism's output.
    output
        A .png, .svg or .pdf file; with --paper, a folder.
    against
        The column along the horizontal axis.
    sweep
        NAME=A:B:STEP draws a curve for each value of a parameter.
    paper
        Redraw every graph of the mechanism's paper.
    format
        The format of the paper's figures.
    theme
        The colours.
    """
    mechanism, swept = changes.load(model), swept_values(sweep)

    from sim3d.rendering.plots import files as plots

    written = plots.plot(
        mechanism,
        output,
        columns,
        against=against,
        sweep=swept,
        paper=paper,
        format=format,
        theme=theme,
    )
    if not swept:
        report_swing(mechanism)
    report_written(written)


def view(model: Model = DEFAULT_MODEL, /, *, changes: Changes = NO_CHANGES) -> None:
    """Open the window: turn the machine by hand, change its dimensions, watch the curves."""
    from sim3d.viewer import launch

    try:
        mechanism = changes.load(model)
    except Sim3dError:
        if changes != NO_CHANGES or not (drawing := launch.half_made(model)):
            raise
        launch.open_window(drawing)
    else:
        launch.view(mechanism)

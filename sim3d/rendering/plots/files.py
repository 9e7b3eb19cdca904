"""From a mechanism to files of graphs."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg

from sim3d.dynamics.forces import loaded_cycle
from sim3d.errors import InputError, unknown
from sim3d.figures.graphs import Sweep, graph
from sim3d.formats.inputs import protecting_files_of
from sim3d.formats.output import whole_file, whole_files
from sim3d.kinematics.pitches import fastest_turns
from sim3d.model.figures import Figure
from sim3d.model.mechanism import Mechanism, require_mechanism
from sim3d.model.motion import Motion
from sim3d.model.papers import paper_of
from sim3d.rendering.options import ThemeName
from sim3d.rendering.plots.charts import draw_figure, styled
from sim3d.rendering.png import write_png
from sim3d.rendering.themes import THEMES

_STEPS_A_TURN, _MOST_STEPS = 360, 7200

# Without dates, the same figure gives the same file.
_METADATA: dict[str, dict[str, None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}


def plotted_cycle(mechanism: Mechanism) -> Motion:
    """A train's cycle may last many turns, and each needs steps enough to show its peaks."""
    cycle = loaded_cycle(mechanism, _STEPS_A_TURN)
    if not any(joint.transmits for joint in mechanism.joints.values()):
        return cycle
    turns = min(round(fastest_turns(cycle)), _MOST_STEPS // _STEPS_A_TURN)
    return loaded_cycle(mechanism, turns * _STEPS_A_TURN) if turns > 1 else cycle


def check_figure_name(path: Path) -> None:
    if path.suffix.lower() not in _METADATA:
        raise unknown("figure format", path.suffix, _METADATA)


def _draw(figure: Figure, path: Path, theme: ThemeName) -> None:
    if theme not in THEMES:
        raise unknown("theme", theme, THEMES)
    with styled(THEMES[theme]):
        sheet = draw_figure(figure, THEMES[theme])
        if path.suffix.lower() == ".png":
            (canvas := FigureCanvasAgg(sheet)).draw()
            write_png(np.asarray(canvas.buffer_rgba()), path, dpi=sheet.dpi)
        else:
            sheet.savefig(path, metadata=_METADATA[path.suffix.lower()])


def save_figure(figure: Figure, path: Path, theme: ThemeName = "light") -> None:
    check_figure_name(path)
    with whole_file(path) as draft:
        _draw(figure, draft, theme)


def plot(
    mechanism: Mechanism,
    output: str | PathLike[str],
    columns: str | Sequence[str] = (),
    *,
    against: str = "drive",
    sweep: Mapping[str, Sequence[float]] | None = None,
    paper: bool = False,
    format: str = "png",
    theme: ThemeName = "light",
) -> list[Path]:
    """Plot columns over one cycle to a .png, .svg or .pdf file, and return the files written.

    `sweep={"phi": [10, 20, 30]}` draws one curve for each value. With `paper`, `output` is a
    folder that gets every graph of the mechanism's paper, in the given `format`.
    """
    require_mechanism(mechanism)
    path = Path(output)
    if paper:
        if columns or sweep or against != "drive":
            raise InputError("The paper's figures are fixed. Leave out columns, against and sweep.")
        return _plot_paper(mechanism, path, format, theme)
    check_figure_name(path)
    if sweep and len(sweep) > 1:
        raise InputError(f"A figure sweeps one parameter, not {' and '.join(sweep)}.")
    swept = next((Sweep(name, tuple(values)) for name, values in (sweep or {}).items()), None)
    names = [columns] if isinstance(columns, str) else columns
    with protecting_files_of(mechanism):
        save_figure(graph(mechanism, names, against, swept, run=plotted_cycle), path, theme)
    return [path]


def _plot_paper(mechanism: Mechanism, folder: Path, format: str, theme: ThemeName) -> list[Path]:
    if not (paper := paper_of(mechanism)):
        raise InputError(f"{mechanism.name} does not come from a paper. Name columns to plot.")
    if folder.suffix.lower() in _METADATA:
        raise InputError(f"A paper has several figures. Name a folder for them, not {folder}.")
    check_figure_name(Path(f"figure.{format}"))
    figures = {f"{name}.{format}": figure for name, figure in paper.figures(mechanism).items()}
    with protecting_files_of(mechanism), whole_files(folder) as draft:
        for name, figure in figures.items():
            _draw(figure, draft / name, theme)
    return [folder / name for name in figures]

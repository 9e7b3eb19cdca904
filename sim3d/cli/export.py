"""The command that writes a machine for browsers, workshops and other programs."""

from dataclasses import asdict, dataclass
from typing import Annotated

from cyclopts import Parameter

from sim3d.cli.arguments import IN_MM, NO_CHANGES, Changes, Model, swept_values
from sim3d.cli.terminal import report_swing, report_written
from sim3d.exporting import export as exporting
from sim3d.exporting.options import ExportOptions


@dataclass(frozen=True, kw_only=True)
class _Flags(ExportOptions):
    clearance: Annotated[float | None, IN_MM] = None
    """The radial gap at the joints, in millimetres whatever the model's unit."""
    thickness: Annotated[float | None, IN_MM] = None
    """The thickness of a laser cutter's sheet, in millimetres or as in 1/8in. Usually 3."""
    kerf: Annotated[float | None, IN_MM] = None
    """The width of a laser's cut, in millimetres. Usually 0.15."""


_DEFAULTS = _Flags()


def export(
    model: Model,
    /,
    *,
    output: Annotated[str, Parameter(name=["--output", "-o"])],
    sweep: str | None = None,
    options: Annotated[_Flags, Parameter(name="*")] = _DEFAULTS,
    changes: Changes = NO_CHANGES,
) -> None:
    """Write a web page, parts to print or cut, or a model for CAD, MuJoCo or glTF.

    Parameters
    ----------
    output
        A .html page; a .3mf or a folder of STL files to print; a .dxf or .svg to cut; a .step for
        CAD; a .xml for MuJoCo; or an animated .glb.
    sweep
        NAME=A:B:STEP gives a web page a slider for that parameter.
    """
    mechanism, swept = changes.load(model), swept_values(sweep)
    written = exporting.export(mechanism, output, sweep=swept, **asdict(options))
    if not swept:
        report_swing(mechanism)
    report_written(written)

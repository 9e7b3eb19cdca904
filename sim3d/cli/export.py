"""The command that writes parts for printers and for other programs."""

from typing import Annotated

from cyclopts import Parameter

from sim3d.cli.arguments import IN_MM, NO_CHANGES, Changes, Model
from sim3d.cli.terminal import report_swing, report_written


def export(
    model: Model,
    /,
    *,
    output: Annotated[str, Parameter(name=["--output", "-o"])],
    clearance: Annotated[float | None, IN_MM] = None,
    whole: bool = False,
    changes: Changes = NO_CHANGES,
) -> None:
    """Write the parts as STL files or a 3MF to print, or as an animated GLB.

    Parameters
    ----------
    output
        A folder for STL files, a .3mf or a .glb.
    clearance
        The radial gap at the joints, in millimetres whatever the model's unit.
    whole
        One solid for each body, in place of pieces that can be put together.
    """
    # Imported here, so that other commands do not wait for the makers of solids.
    from sim3d.formats.export.parts import export as write

    mechanism = changes.load(model)
    written = write(mechanism, output, clearance=clearance, whole=whole)
    report_swing(mechanism)
    report_written(written)

"""Whether the names in some options are the model's."""

from sim3d.dynamics.forces import every_column
from sim3d.errors import unknown
from sim3d.model.column_language import column_expression
from sim3d.model.mechanism import Mechanism
from sim3d.rendering.options import RenderOptions


def check_names(options: RenderOptions, mechanism: Mechanism) -> None:
    plotted = (*options.graph, *options.caption, *filter(None, [options.against]))
    columns = every_column(mechanism) if plotted else {}
    for text in plotted:
        column_expression(text, mechanism, columns)
    for kind, names, known in (
        (
            "body",
            (*options.hide, *options.ghost, *options.section, *options.axes),
            list(mechanism.bodies),
        ),
        (
            "point",
            (*options.trace, *options.velocity, *options.acceleration),
            list(mechanism.carriers),
        ),
    ):
        for name in names:
            if name not in known:
                raise unknown(kind, name, known)

"""Whether the names in some options are the model's."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from sim3d.dynamics.forces import every_column
from sim3d.errors import unknown
from sim3d.model.column_language import column_expression
from sim3d.model.mechanism import Mechanism
from sim3d.rendering.options import RenderOptions

_BODY_OPTIONS = "hide", "ghost", "section", "axes"
_POINT_OPTIONS = "trace", "velocity", "acceleration"


def _known(option: str, mechanism: Mechanism) -> Iterable[str]:
    return mechanism.bodies if option in _BODY_OPTIONS else mechanism.carriers


def check_names(options: RenderOptions, mechanism: Mechanism) -> None:
    plotted = (*options.graph, *options.caption, *filter(None, [options.against]))
    columns = every_column(mechanism) if plotted else {}
    for text in plotted:
        column_expression(text, mechanism, columns)
    for option in (*_BODY_OPTIONS, *_POINT_OPTIONS):
        for name in getattr(options, option):
            if name not in (known := _known(option, mechanism)):
                raise unknown("body" if option in _BODY_OPTIONS else "point", name, known)


def options_for_each(
    options: RenderOptions, mechanisms: Sequence[Mechanism]
) -> list[RenderOptions]:
    """Among several models, a body or a point is meant for those that have it."""
    found = []
    for mechanism in mechanisms:
        own: dict[str, Any] = {}
        for option in (*_BODY_OPTIONS, *_POINT_OPTIONS):
            others = {name for each in mechanisms for name in _known(option, each)}
            others -= {*_known(option, mechanism)}
            own[option] = tuple(name for name in getattr(options, option) if name not in others)
        found.append(replace(options, **own))
    return found

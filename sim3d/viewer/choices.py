"""What the window shows of a model before the user has chosen."""

import math
from dataclasses import replace
from typing import Any

from sim3d.errors import InputError
from sim3d.figures.graphs import usual_columns
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parameters import Parameter
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.tracers import MOST_TRACERS, traced, tracers

POINT_OPTIONS, BODY_OPTIONS = ("trace", "velocity", "acceleration"), ("axes", "hide", "ghost")


def moving_points(mechanism: Mechanism) -> list[str]:
    return [point for point, body in mechanism.carriers.items() if body != GROUND]


def candidates(mechanism: Mechanism, option: str) -> list[str]:
    """The names that an option can take."""
    if option in POINT_OPTIONS:
        return moving_points(mechanism)
    return [body for body in mechanism.bodies if body != GROUND or option != "axes"]


def usual(mechanism: Mechanism, option: str) -> tuple[str, ...]:
    """What an option's switch turns on."""
    if option in POINT_OPTIONS:
        return tracers(mechanism) or tuple(moving_points(mechanism)[:MOST_TRACERS])
    return tuple(candidates(mechanism, option)[:2][-1:])


def chosen(mechanism: Mechanism, options: RenderOptions, option: str) -> tuple[str, ...]:
    """The names for which an option is in force."""
    return traced(mechanism, options) if option == "trace" else getattr(options, option)


def choosing(
    mechanism: Mechanism, options: RenderOptions, option: str, names: tuple[str, ...]
) -> dict[str, Any]:
    """The changes that put an option in force for just these names. Tracers need no naming."""
    if option != "trace":
        return {option: names}
    if {*names} == {*tracers(mechanism, options.hide)}:
        return {"trace": (), "traces": True}
    return {"trace": names, "traces": bool(names)}


def first_options(mechanism: Mechanism, before: RenderOptions) -> RenderOptions:
    """For a model just opened. The theme and the like stay as they were."""
    return RenderOptions(
        theme=before.theme,
        orthographic=before.orthographic,
        labels=before.labels,
        dimensions=before.dimensions,
        graph=usual_columns(mechanism),
    )


def is_column(text: str, motion: Motion) -> bool:
    """Whether it is a column, or an expression of them."""
    try:
        motion.unit(text)
    except InputError:
        return False
    return True


def still_valid(options: RenderOptions, motion: Motion) -> RenderOptions:
    """The options without any name that the model has lost."""
    kept: dict[str, Any] = {
        option: tuple(
            n for n in getattr(options, option) if n in candidates(motion.mechanism, option)
        )
        for option in POINT_OPTIONS + BODY_OPTIONS
    }
    graph = tuple(name for name in options.graph if is_column(name, motion))
    against = options.against
    against = against if graph and against and is_column(against, motion) else None
    return replace(options, graph=graph, against=against, **kept)


def slider_range(parameter: Parameter) -> tuple[float, float]:
    """Its own range, or else half its value to either side."""
    reach = abs(parameter.default) / 2 or 10
    return parameter.range or (parameter.default - reach, parameter.default + reach)


def slider_step(parameter: Parameter) -> float:
    """A power of ten that gives a slider some hundreds of places."""
    low, high = slider_range(parameter)
    step = float(10.0 ** math.floor(math.log10((high - low) / 100)))
    return max(step, 1.0) if parameter.whole else step

"""What the window shows of a model before the user has chosen."""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

from sim3d.errors import InputError
from sim3d.figures.graphs import usual_columns
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parameters import Parameter
from sim3d.rendering.options import RenderOptions

POINT_OPTIONS, BODY_OPTIONS = ("trace", "velocity", "acceleration"), ("axes", "hide", "ghost")


def moving_points(mechanism: Mechanism) -> list[str]:
    return [point for point, body in mechanism.carriers.items() if body != GROUND]


def tracers(mechanism: Mechanism) -> list[str]:
    """The moving points that carry no joint, and so are there to be watched."""
    uses = Counter(joint.at for joint in mechanism.joints.values())
    return [point for point in moving_points(mechanism) if not uses[point]]


def candidates(mechanism: Mechanism, option: str) -> list[str]:
    """The names that an option can take."""
    if option in POINT_OPTIONS:
        return moving_points(mechanism)
    return [body for body in mechanism.bodies if body != GROUND or option != "axes"]


def usual(mechanism: Mechanism, option: str) -> tuple[str, ...]:
    """What an option's switch turns on."""
    if option in POINT_OPTIONS:
        return tuple((tracers(mechanism) or moving_points(mechanism))[:6])
    return tuple(candidates(mechanism, option)[:2][-1:])


def first_options(mechanism: Mechanism, before: RenderOptions) -> RenderOptions:
    """For a model just opened. The theme and the like stay as they were."""
    return RenderOptions(
        theme=before.theme,
        orthographic=before.orthographic,
        labels=before.labels,
        trace=tuple(tracers(mechanism)[:6]),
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
    against = options.against if graph and is_column(options.against or "", motion) else None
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

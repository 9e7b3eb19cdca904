"""A machine's graphs and its pace, as the data that the player reads."""

from sim3d.errors import InputError
from sim3d.figures.graphs import MOST_CURVES, panels_of, usual_axis, usual_columns
from sim3d.kinematics.pitches import fewest_frames
from sim3d.model.motion import Motion
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.page.machine import Data
from sim3d.rendering.page.packing import Pack
from sim3d.rendering.video.film import CYCLE_SECONDS
from sim3d.rendering.video.pace import watchable_speed


def graph_data(cycle: Motion, options: RenderOptions, pack: Pack) -> Data:
    """The columns that `graph` names, or else those that `plot` would show."""
    columns = options.graph or usual_columns(cycle.mechanism)
    against = options.against or ("drive" if options.graph else usual_axis(cycle))
    if len(columns) > MOST_CURVES:
        raise InputError(f"A page graphs up to {MOST_CURVES} columns, not {len(columns)}.")

    def column(name: str) -> Data:
        values = cycle.shown(name)
        unit = cycle.unit(name).replace("^2", "\u00b2").replace("^3", "\u00b3")
        # From its first value, so that a small change in a large one survives single precision.
        base = float(values[0]) if abs(values[0]) < float("inf") else 0.0
        return {"name": name, "unit": unit, "base": base, "values": pack.floats(values - base)}

    return {
        "drive": column("drive"),
        "against": column(against),
        "panels": [
            {"toScale": panel.to_scale, "curves": [column(each.label) for each in panel.curves]}
            for panel in panels_of(cycle, columns, against)
        ],
    }


def pace_data(cycle: Motion, options: RenderOptions) -> Data:
    """How long a cycle lasts in truth, and in a video."""
    real = float(cycle["t"][-1] - cycle["t"][0])
    if cycle.mechanism.dynamics:
        return {"real": real, "usual": real / watchable_speed(cycle)}
    return {"real": real, "usual": max(CYCLE_SECONDS, fewest_frames(cycle) / options.fps)}

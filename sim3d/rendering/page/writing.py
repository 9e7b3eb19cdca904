"""From a mechanism to a web page."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from sim3d.errors import InputError
from sim3d.figures.graphs import usual_columns
from sim3d.formats.export.parts import checked_parts
from sim3d.formats.output import whole_file
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.rendering.opengl.programs import sources
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.page.document import document
from sim3d.rendering.page.graphs import graph_data, pace_data
from sim3d.rendering.page.machine import Data, Machine
from sim3d.rendering.page.packing import Pack
from sim3d.rendering.references import check_names
from sim3d.rendering.scene.aiming import VIEWS
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.tracers import traced
from sim3d.rendering.themes import THEMES
from sim3d.rendering.variants import check_slider, variants
from sim3d.rendering.video.film import fine_cycle

MOST_BYTES = 50_000_000
_PROGRAMS = "solid", "line", "backdrop", "frame"


def _slider(own: Mechanism, name: str, machines: list[Mechanism]) -> Data:
    """It starts at the value nearest the mechanism's own."""
    values = np.array([each.parameters[name] for each in machines])
    return {
        "name": name,
        "meaning": own.declared[name].meaning,
        "unit": own.declared[name].unit,
        "values": values.tolist(),
        "first": int(np.abs(values - own.parameters[name]).argmin()),
    }


def _layout(mechanism: Mechanism, options: RenderOptions) -> Layout:
    check_names(options, mechanism)
    if {*mechanism.bodies} <= {*options.hide}:
        raise InputError("Every body is hidden, so there is nothing to draw.")
    cycle = fine_cycle(mechanism)
    return Layout(checked_parts(mechanism, None), cycle)


def _too_large(done: int, count: int) -> InputError:
    limit = f"A page holds up to {MOST_BYTES / 1e6:g} MB"
    if done:
        return InputError(f"{limit}: {done} of these {count} values. Sweep fewer.")
    return InputError(f"{limit}, and this machine needs more. Use coarser meshes or fewer bodies.")


def page_text(
    mechanism: Mechanism, *, sweep: Mapping[str, Iterable[float]] | None = None, **chosen: Any
) -> str:
    """A whole HTML document. The options are some of `render`'s, which `exporting.kinds` lists."""
    graphs_open = bool(chosen.get("graph") or chosen.get("against"))
    if chosen.get("against") and not chosen.get("graph"):
        chosen["graph"] = usual_columns(mechanism)
    options = RenderOptions.from_keywords(chosen)
    if isinstance(sweep, Mapping) and len(sweep) > 1:
        raise InputError("A page has one slider. Sweep one parameter.")
    members = variants(mechanism, sweep, check_slider)
    slider = _slider(mechanism, next(iter(sweep)), members) if sweep else None

    first = _layout(members[slider["first"] if slider else 0], options)
    swept = np.concatenate([first.swept(body) for body in first.parts])
    origin, pack, machines = (swept.min(axis=0) + swept.max(axis=0)) / 2, Pack(), []
    for done, member in enumerate(members):
        layout = first if member is first.mechanism else _layout(member, options)
        machine = Machine(layout, origin, pack).data()
        machine["graphs"] = graph_data(layout.cycle, options, pack)
        machine["pace"] = pace_data(layout.cycle, options)
        machines.append(machine)
        if pack.size > MOST_BYTES:
            raise _too_large(done, len(members))

    data = {
        "shaders": {name: sources(name) for name in _PROGRAMS},
        "themes": {name: asdict(theme) for name, theme in THEMES.items()},
        "views": {"iso": first.viewpoint, **VIEWS},
        "up": mechanism.up,
        "origin": origin.tolist(),
        "ground": GROUND,
        "start": {
            "theme": options.theme,
            "view": options.view,
            "hidden": options.hide,
            "traced": traced(first.mechanism, options),
            "graphs": graphs_open,
        },
        "slider": slider,
        "machines": machines,
    }
    return document(options.title or mechanism.name, data, pack)


def write_page(mechanism: Mechanism, path: Path, **options: Any) -> list[Path]:
    with whole_file(path) as draft:
        draft.write_bytes(page_text(mechanism, **options).encode("utf-8", "replace"))
    return [path]

"""From a mechanism to a web page."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from sim3d.errors import InputError, MechanismError
from sim3d.figures.graphs import usual_columns
from sim3d.formats.output import whole_file
from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.progress import stage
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
from sim3d.rendering.variants import check_slider, note_clashes, variants
from sim3d.rendering.video.film import fine_cycle
from sim3d.solids.assembly import parts_of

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


def _layout(mechanism: Mechanism, options: RenderOptions, swept: str | None) -> Layout:
    check_names(options, mechanism)
    if {*mechanism.bodies} <= {*options.hide}:
        raise InputError("Every body is hidden, so there is nothing to draw.")
    try:
        cycle = fine_cycle(mechanism)
        return Layout(parts_of(mechanism), cycle)
    except MechanismError as error:
        if swept is None:
            raise
        raise MechanismError(f"With {swept} = {mechanism.parameters[swept]:g}: {error}") from None


def _machines(
    layouts: Iterable[Layout], count: int, origin: Array, options: RenderOptions, pack: Pack
) -> Iterator[Data]:
    with stage("Making the page") as making:
        for done, layout in enumerate(layouts):
            making.reached(done, count)
            yield Machine(layout, origin, pack).data() | {
                "graphs": graph_data(layout.cycle, options, pack),
                "pace": pace_data(layout.cycle, options),
            }
            if pack.size > MOST_BYTES:
                raise _too_large(done, count)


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
    swept = next(iter(sweep or ()), None)
    slider = None if swept is None else _slider(mechanism, swept, members)

    own = members[slider["first"] if slider else 0]
    first, pack = _layout(own, options, swept), Pack()
    points = np.concatenate([first.swept(body) for body in first.parts])
    origin = (points.min(axis=0) + points.max(axis=0)) / 2
    layouts = (first if each is own else _layout(each, options, swept) for each in members)
    machines = list(_machines(layouts, len(members), origin, options, pack))
    note_clashes(members)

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
            "traced": traced(own, options),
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

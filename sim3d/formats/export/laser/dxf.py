"""One sheet as a DXF: closed polylines of lines and arcs, circles, and text."""

import io
import re
from typing import TYPE_CHECKING

import numpy as np

from sim3d.formats.export.laser.sheets import Sheet
from sim3d.solids.flat.edges import Edges

if TYPE_CHECKING:
    from ezdxf.layouts.layout import Modelspace

_DECIMALS = 6


def _literal(text: str) -> str:
    """CAD reads `%%d`, `%<field>%`, `^J` and `\\U+00B0` as codes."""
    if "%%" in text or "%<" in text:
        text = text.replace("%", "%%%")
    return re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text.replace("^", "^ "))


def _draw(space: "Modelspace", edges: Edges, layer: str) -> None:
    is_closed = edges.start[0] == edges.end[-1]
    if is_closed and (circle := edges.as_circle()):
        x, y, radius = np.round([circle[0].real, circle[0].imag, circle[1]], _DECIMALS)
        space.add_circle((x, y), radius, {"layer": layer})
        return
    corners = np.append(edges.start, edges.end[-1]).round(_DECIMALS)
    rows = np.column_stack([corners.real, corners.imag, np.append(np.tan(edges.sweep / 4), 0)])
    points = rows[: -1 if is_closed else None].tolist()
    space.add_lwpolyline(points, "xyb", close=bool(is_closed), dxfattribs={"layer": layer})


def dxf_bytes(sheet: Sheet, title: str) -> bytes:
    import ezdxf  # It is slow to load, and an SVG does not need it.
    from ezdxf import colors, units
    from ezdxf.enums import TextEntityAlignment

    document = ezdxf.new("R2010", units=units.MM)  # type: ignore[attr-defined]
    document.header["$PROJECTNAME"] = _literal(title)
    for name, colour in (("CUT", colors.RED), ("MARKS", colors.GREEN), ("NAMES", colors.BLUE)):
        document.layers.add(name, color=colour)
    document.styles.add("NAMES", font="arial.ttf")
    space, (width, height) = document.modelspace(), (sheet.size.real, sheet.size.imag)
    space.reset_extents((0, 0, 0), (width, height, 0))
    space.reset_limits((0, 0), (width, height))
    document.set_modelspace_vport(max(height, width / 1.5), (width / 2, height / 2))
    for cutting in sheet.cuttings:
        for label in cutting.labels:
            text = space.add_text(
                _literal(label.text),
                height=round(label.height, 2),
                rotation=round(float(np.angle(label.way, deg=True)), 2),
                dxfattribs={"layer": "NAMES", "style": "NAMES"},
            )
            at = round(label.at.real, 2), round(label.at.imag, 2)
            text.set_placement(at, align=TextEntityAlignment.MIDDLE_CENTER)
        for mark in cutting.marks:
            _draw(space, mark, "MARKS")
        for cut in cutting.cuts:
            _draw(space, cut, "CUT")
    document.write(stream := io.StringIO())
    return document.encode(stream.getvalue())

"""One sheet as an SVG whose unit is the millimetre. Its layers are those of the DXF."""

import math
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from sim3d.formats.export.laser.labels import Label
from sim3d.formats.export.laser.sheets import Sheet
from sim3d.solids.flat.edges import Edges

_NAMESPACES = {
    "xmlns": "http://www.w3.org/2000/svg",
    "xmlns:inkscape": "http://www.inkscape.org/namespaces/inkscape",
}
_LINE = {"fill": "none", "stroke-width": "0.1"}
_LAYERS = {
    "NAMES": {"fill": "#0000ff", "font-family": "Arial, sans-serif", "text-anchor": "middle"},
    "MARKS": {"stroke": "#00a000", **_LINE},
    "CUT": {"stroke": "#ff0000", **_LINE},
}
_CAPITAL = 0.72
"""Its height, as a share of the font's size."""


def _number(value: float) -> str:
    return f"{value:.5f}".rstrip("0").rstrip(".")


def _xy(at: complex, sheet: Sheet) -> tuple[str, str]:
    """An SVG's y runs down."""
    return _number(at.real), _number(sheet.size.imag - at.imag)


def _draw(parent: Element, edges: Edges, sheet: Sheet) -> None:
    is_closed = edges.start[0] == edges.end[-1]
    if is_closed and (circle := edges.as_circle()):
        x, y = _xy(circle[0], sheet)
        SubElement(parent, "circle", cx=x, cy=y, r=_number(circle[1]))
        return
    steps = ["M", *_xy(edges.start[0], sheet)]
    for end, middle, sweep, radius in zip(
        edges.end, edges.at(0.5), edges.sweep, edges.radius, strict=True
    ):
        # Rounding would move the centre of a half circle far, so that is drawn as two arcs.
        arc = ["A", _number(radius), _number(radius), "0 0", str(int(sweep < 0))]
        if abs(sweep) > 0.75 * math.pi:
            steps += [*arc, *_xy(middle, sheet)]
        steps += [*(arc if sweep else "L"), *_xy(end, sheet)]
    SubElement(parent, "path", d=" ".join(steps) + " Z" * bool(is_closed))


def _write(parent: Element, label: Label, sheet: Sheet) -> None:
    x, y = _xy(label.at - 0.5j * label.way * label.height, sheet)
    text = SubElement(parent, "text", {"font-size": f"{label.height / _CAPITAL:.2f}"}, x=x, y=y)
    if degrees := round(-float(np.angle(label.way, deg=True)), 2):
        text.set("transform", f"rotate({degrees} {x} {y})")
    text.text = label.text


def svg_bytes(sheet: Sheet, title: str) -> bytes:
    width, height = _number(sheet.size.real), _number(sheet.size.imag)
    size = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}"}
    root = Element("svg", _NAMESPACES | size)
    SubElement(root, "title").text = title
    names, marks, cuts = (
        SubElement(
            root, "g", {"id": name, "inkscape:groupmode": "layer", "inkscape:label": name} | style
        )
        for name, style in _LAYERS.items()
    )
    for cutting in sheet.cuttings:
        for label in cutting.labels:
            _write(names, label, sheet)
        for mark in cutting.marks:
            _draw(marks, mark, sheet)
        part = SubElement(cuts, "g")
        for cut in cutting.cuts:
            _draw(part, cut, sheet)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))

"""The 3D Manufacturing Format: named, coloured objects on a printer's bed."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from sim3d.model.parts import Look
from sim3d.solids.meshes import Mesh

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_CORE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
_MODEL = "3D/3dmodel.model"
_CONTENT_TYPES = f"""<Types xmlns="{_PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"""
_RELATIONSHIPS = f"""<Relationships xmlns="{_PACKAGE}/relationships">
<Relationship Id="model" Target="/{_MODEL}"
 Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"""
_MATERIALS_ID, _FIRST_OBJECT_ID = 1, 2

Placed = tuple[str, Look, Mesh, tuple[float, float]]
"""A name, a look, a mesh in millimetres, and where on the bed its origin goes."""


def _legible(text: str) -> str:
    """Text without the control characters that XML cannot hold."""
    return "".join(each if each.isprintable() else " " for each in text)


def _model(title: str, objects: Sequence[Placed]) -> Iterator[str]:
    names, looks, meshes, places = zip(*objects, strict=True)
    palette = list(dict.fromkeys(looks))
    yield f'<model unit="millimeter" xmlns="{_CORE}">'
    yield f'<metadata name="Title">{escape(_legible(title))}</metadata>'
    yield '<metadata name="Application">sim3d</metadata>'
    yield f'<resources><basematerials id="{_MATERIALS_ID}">'
    for look in palette:
        colour = f"{look.colour.upper()}{round(255 * look.opacity):02X}"
        yield f'<base name="{look.colour}" displaycolor="{colour}"/>'
    yield "</basematerials>"
    for index, mesh in enumerate(meshes):
        yield (
            f'<object id="{_FIRST_OBJECT_ID + index}" type="model" '
            f'name={quoteattr(_legible(names[index]))} pid="{_MATERIALS_ID}" '
            f'pindex="{palette.index(looks[index])}"><mesh><vertices>'
        )
        for x, y, z in mesh.vertices.tolist():
            yield f'<vertex x="{x:.9g}" y="{y:.9g}" z="{z:.9g}"/>'
        yield "</vertices><triangles>"
        for a, b, c in mesh.triangles.tolist():
            yield f'<triangle v1="{a}" v2="{b}" v3="{c}"/>'
        yield "</triangles></mesh></object>"
    yield "</resources><build>"
    for number, (x, y) in enumerate(places, start=_FIRST_OBJECT_ID):
        yield f'<item objectid="{number}" transform="1 0 0 0 1 0 0 0 1 {x:.9g} {y:.9g} 0"/>'
    yield "</build></model>"


def three_mf_bytes(title: str, objects: Sequence[Placed]) -> bytes:
    contents = {
        "[Content_Types].xml": _CONTENT_TYPES,
        "_rels/.rels": _RELATIONSHIPS,
        _MODEL: "\n".join(_model(title, objects)),
    }
    buffer = BytesIO()
    with ZipFile(buffer, "w") as package:
        for name, text in contents.items():
            # A bare ZipInfo has a fixed date, so the same parts give the same file.
            package.writestr(ZipInfo(name), _XML + text, ZIP_DEFLATED)
    return buffer.getvalue()

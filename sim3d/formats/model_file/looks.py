"""The [looks] table of a model file."""

from dataclasses import replace

from sim3d.errors import unknown
from sim3d.formats.inputs import beside, protect
from sim3d.formats.model_file.colours import colour_of
from sim3d.formats.model_file.schema import BodyLook, LooksTable, ModelTable
from sim3d.formats.model_file.shapes import read_shapes
from sim3d.formats.model_file.values import Values
from sim3d.model.arrays import Y, Z
from sim3d.model.mechanism import Mechanism
from sim3d.model.parts import Look, OwnMesh
from sim3d.model.styling import BODY_STYLES, SLIDE_STYLES, Styling


def _slide(mechanism: Mechanism, name: str) -> str:
    slides = [joint.name for joint in mechanism.joints.values() if joint.slide]
    if name not in slides:
        raise unknown("slide", name, slides)
    return name


def with_looks(mechanism: Mechanism, model: ModelTable, values: Values) -> Mechanism:
    if not (model.looks or model.shapes):
        return mechanism
    document, looks, meshes = values.document, dict(mechanism.looks), dict(mechanism.meshes)
    given_by = mechanism.styling  # its cylinders and copies
    bodies, slides, bores = dict(given_by.bodies), dict(given_by.slides), dict(given_by.bores)
    tables = {name: each for name, each in model.looks.items() if isinstance(each, dict)}
    for body, given in tables.items():
        table = document.checked(BodyLook, given, "looks", body)
        with document.at("looks", body):
            if table.style in SLIDE_STYLES:
                slides[_slide(mechanism, body)] = table.style
            elif table.style and body in mechanism.bodies:
                bodies[body] = table.style
            if table.bore is not None:
                bores[_slide(mechanism, body)] = values.positive(table.bore, "looks", body, "bore")
            on_body = table.model_fields_set - {"style", "bore"}
            if (on_body or table.style in BODY_STYLES) and body not in mechanism.bodies:
                raise unknown("body", body, mechanism.bodies)
            if on_body:
                colour = table.colour or table.color or mechanism.look(body).colour
                looks[body] = Look(colour_of(colour), table.opacity)
        if table.mesh is not None:
            scale = values.positive(table.scale, "looks", body, "scale")
            meshes[body] = OwnMesh(beside(mechanism.source.folder, table.mesh), scale)
            protect(meshes[body].path)
    rest = {key: each for key, each in model.looks.items() if key not in tables}
    overall = document.checked(LooksTable, rest, "looks")
    sizes = {
        key: values.positive(amount, "looks", key)
        for key in ("width", "thickness", "clearance")
        if (amount := getattr(overall, key)) is not None
    }
    view = values.vector(overall.view, "looks", "view")[:2] if overall.view else None
    upward = {"y": Y, "z": Z, None: None}[overall.up]
    sized = replace(mechanism, looks=looks, meshes=meshes, sizes=replace(mechanism.sizes, **sizes))
    shapes = given_by.shapes + read_shapes(sized, model, values)
    styling = Styling(overall.frame, bodies, slides, bores, shapes)
    return replace(sized, viewpoint=view, upward=upward, styling=styling)

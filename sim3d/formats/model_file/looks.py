"""The [looks] table of a model file."""

import re
from dataclasses import replace

from sim3d.errors import InputError, unknown
from sim3d.formats.inputs import protect
from sim3d.formats.model_file.schema import BodyLook, LooksTable, ModelTable
from sim3d.formats.model_file.values import Values
from sim3d.model import parts
from sim3d.model.arrays import Y, Z
from sim3d.model.mechanism import Mechanism
from sim3d.model.parts import Look, OwnMesh, Sizes

_OWN_COLOURS = {"red": parts.RED, "green": parts.GREEN, "blue": parts.BLUE}
_OWN_COLOURS |= {"amber": parts.AMBER, "steel": parts.STEEL, "bronze": parts.BRONZE}


def _colour(text: str) -> str:
    name = text.strip().lower()
    if re.fullmatch("#[0-9a-f]{6}", name):
        return name
    from PIL import ImageColor

    try:
        return _OWN_COLOURS.get(name) or "#" + bytes(ImageColor.getrgb(name)[:3]).hex()
    except ValueError:
        raise InputError(
            f"'{text}' is no colour. Give a name such as orange, or #rrggbb."
        ) from None


def with_looks(mechanism: Mechanism, model: ModelTable, values: Values) -> Mechanism:
    if not model.looks:
        return mechanism
    document, looks, meshes = values.document, {}, {}
    tables = {name: each for name, each in model.looks.items() if isinstance(each, dict)}
    for body, given in tables.items():
        table = document.checked(BodyLook, given, "looks", body)
        with document.at("looks", body):
            if body not in mechanism.bodies:
                raise unknown("body", body, mechanism.bodies)
            colour = table.colour or table.color or mechanism.look(body).colour
            looks[body] = Look(_colour(colour), table.opacity)
        if table.mesh is not None:
            scale = values.positive(table.scale, "looks", body, "scale")
            meshes[body] = OwnMesh(mechanism.source.folder / table.mesh.replace("\\", "/"), scale)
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
    return replace(
        mechanism, looks=looks, meshes=meshes, sizes=Sizes(**sizes), viewpoint=view, upward=upward
    )

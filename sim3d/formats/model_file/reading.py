"""From a model file to a description, and from a description to a `Mechanism`."""

import math
import re
import unicodedata
from collections.abc import Mapping
from itertools import combinations
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.formats.documents import Document
from sim3d.formats.model_file.connections import read_drives, read_joints
from sim3d.formats.model_file.lengths import SAME_PLACE, with_lengths
from sim3d.formats.model_file.loads import with_loads
from sim3d.formats.model_file.looks import with_looks
from sim3d.formats.model_file.schema import ModelTable
from sim3d.formats.model_file.values import Formulas, settle_parameters
from sim3d.formats.model_file.variant import build_variant
from sim3d.kinematics.columns import column_names
from sim3d.model.description import Description
from sim3d.model.mechanism import GROUND, Mechanism

_checked: WeakKeyDictionary[Description, tuple[ModelTable, Formulas]] = WeakKeyDictionary()
"""The optimiser works one description out thousands of times."""


def describe(text: str, path: Path | None) -> Description:
    """The description in a model file's text."""
    text = unicodedata.normalize("NFC", text)
    folder = path.absolute().parent if path else Path.cwd()
    return Description(Document(path, text).data(), path, text, folder)


def build_model(source: Description, changes: Mapping[str, float]) -> Mechanism:
    """The mechanism that a description gives, with some parameters changed."""
    if "base" in source.tables:
        return build_variant(source, changes)
    if source not in _checked:
        document = Document(source.path, source.text)
        model = document.read(ModelTable, source.tables)
        _check_names(model, document)
        _check_commas(model, document)
        _checked[source] = model, Formulas(document, model.parameters)
    return _build(source, *_checked[source], changes)


def _check_names(model: ModelTable, document: Document) -> None:
    with document.at("bodies"):
        if GROUND not in model.bodies or len(model.bodies) < 2:
            raise InputError(f'a model needs a body named "{GROUND}", which is fixed, and another.')
    for body, points in model.bodies.items():
        with document.at("bodies", body):
            if stranger := next((point for point in points if point not in model.points), None):
                raise unknown("point", stranger, model.points)
            if len(set(points)) < len(points):
                raise InputError("this lists a point twice. Remove one.")
    used = {point for points in model.bodies.values() for point in points}
    used |= {joint.at or name for name, joint in model.joints.items()}
    for point in model.points:
        with document.at("points", point):
            if point not in used:
                raise InputError(f"{point} is on no body. List it under [bodies], or remove it.")


def _check_commas(model: ModelTable, document: Document) -> None:
    """[12,5, 30] is a valid point in space, but among flat points it is hardly meant as one."""
    if any(len(place) == 2 for place in model.points.values()):
        for name in (name for name, place in model.points.items() if len(place) == 3):
            line = document.text.split("\n")[(document.line(("points", name)) or 1) - 1]
            with document.at("points", name):
                if re.search(r"\[\s*(-?\d+,\d+,\s+-?[\d.]+|-?[\d.]+,\s+-?\d+,\d+)\s*\]", line):
                    raise InputError(
                        "this looks like a decimal comma. Write decimals with a point, or put a "
                        "space after every comma if it is x, y and z."
                    )


def _build(
    source: Description, model: ModelTable, formulas: Formulas, changes: Mapping[str, float]
) -> Mechanism:
    values, declared = settle_parameters(formulas, model.parameters, changes)
    bodies = {body: tuple(model.bodies[body]) for body in (GROUND, *model.bodies)}
    joints = read_joints(model, bodies, values)
    drives = read_drives(model, joints, values)
    mechanism = Mechanism(
        name=model.name or (source.path.stem if source.path else "mechanism"),
        description=model.description,
        units=model.units,
        parameters=values.parameters,
        declared=declared,
        changes=dict(changes),
        source=source,
        points={name: values.vector(place, "points", name) for name, place in model.points.items()},
        bodies=bodies,
        joints=joints,
        drives=drives,
        outputs=tuple(model.outputs),
    )
    _check_apart(mechanism, values.document)
    if model.lengths:
        mechanism = with_lengths(mechanism, model, values)
        _check_apart(mechanism, values.document)
    for name, joint in joints.items():
        with values.document.at("joints", name):
            joint.check(mechanism)
    if mechanism.outputs:
        known = column_names(mechanism)
        for name in (name for name in mechanism.outputs if name not in known):
            with values.document.at("outputs"):
                raise unknown("column", name, known)
    return with_loads(with_looks(mechanism, model, values), model, values)


def _check_apart(mechanism: Mechanism, document: Document) -> None:
    """Two points of a body may share a place only to carry two different joints."""
    points, reach = mechanism.points, SAME_PLACE * mechanism.size

    def plain(a: str, b: str) -> bool:
        here = [joint for joint in mechanism.joints.values() if joint.at in (a, b)]
        return all(j.is_hinge and abs(np.dot(j.axis, here[0].axis)) > 1 - 1e-9 for j in here)

    for body, names in mechanism.bodies.items():
        for a, b in combinations(names, 2):
            if math.dist(points[a], points[b]) <= reach and plain(a, b):
                with document.at("points", b):
                    raise InputError(
                        f"{a} and {b} coincide on {body}. Move them apart, or use one point for "
                        "both: any number of bodies may share it."
                    )

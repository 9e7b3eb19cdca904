"""From a model file to a description, and from a description to a `Mechanism`."""

import math
import re
import unicodedata
import warnings
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from sim3d.errors import InputError, Sim3dWarning, unknown
from sim3d.formats.documents import Document
from sim3d.formats.model_file.connections import read_drives, read_joints
from sim3d.formats.model_file.lengths import SAME_PLACE, with_lengths
from sim3d.formats.model_file.letter_case import in_usual_case
from sim3d.formats.model_file.loads import with_loads
from sim3d.formats.model_file.looks import with_looks
from sim3d.formats.model_file.schema import ModelTable
from sim3d.formats.model_file.values import Formulas, label_notes, settle_parameters
from sim3d.formats.model_file.variant import build_variant, variant_values
from sim3d.kinematics.columns import column_names
from sim3d.model.description import Description
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.typed import worked_out
from sim3d.model.units import Units

_checked: WeakKeyDictionary[Description, tuple[ModelTable, Formulas]] = WeakKeyDictionary()
"""The optimiser works one description out thousands of times."""
_COMMA_AMONG_NUMBERS = re.compile(
    r"""\[\s*+(-?\d+,\d+,\s++[^\s,"'\]][^,\]]*+|[^\s,"'\[\]][^,\[\]]*+,\s++-?\d+,\d+\s*)\]"""
)
_COMMA_BY_EXPRESSION = re.compile(r"""\[\s*-?\d+,\d+,\s+["']|["'],\s+-?\d+,\d+\s*\]""")


def describe(text: str, path: Path | None) -> Description:
    """The description in a model file's text."""
    text = unicodedata.normalize("NFC", text)
    folder = path.absolute().parent if path else Path.cwd()
    document = Document(path, text)
    return Description(in_usual_case(document, document.data()), path, text, folder)


def describe_tables(data: Mapping[str, Any]) -> Description:
    """The description in a program's own tables."""
    given = Description.of(data)
    return replace(given, tables=in_usual_case(Document(None, ""), given.tables))


def _read(source: Description) -> tuple[ModelTable, Formulas]:
    if source not in _checked:
        document = Document(source.path, source.text)
        model = document.read(ModelTable, source.tables)
        _check_names(model, document)
        _check_commas(model, document)
        formulas = Formulas(document, model.parameters, Units(model.units))
        for note in label_notes(formulas, model.parameters):
            warnings.warn(note, Sim3dWarning, stacklevel=2)
        _checked[source] = model, formulas
    return _checked[source]


def build_model(source: Description, changes: Mapping[str, float]) -> Mechanism:
    """The mechanism that a description gives, with some parameters changed."""
    if "base" in source.tables:
        return build_variant(source, changes)
    return _build(source, *_read(source), changes)


def notes_on(source: Description) -> list[str]:
    """The warnings that hold for as long as a model is as it is, for a window to keep in view."""
    if "base" in source.tables:
        return []
    model, formulas = _read(source)
    return [*source.notes, *label_notes(formulas, model.parameters)]


def as_numbers(source: Description, changes: Mapping[str, float | str]) -> dict[str, float]:
    """Changes that may be typed with units, or as expressions. The model need not assemble."""
    if "base" in source.tables:
        _, paper, own = variant_values(source)
        usual = paper.build({})
        return worked_out(changes, usual.declared, usual.units, {**usual.parameters, **own})
    model, formulas = _read(source)
    numbers = {name: x for name, x in changes.items() if not isinstance(x, str)}
    for name in [name for name in changes if name not in numbers]:
        values, declared = settle_parameters(formulas, model.parameters, numbers)
        numbers |= worked_out({name: changes[name]}, declared, model.units, values.parameters)
    return {name: numbers[name] for name in changes}


def _check_names(model: ModelTable, document: Document) -> None:
    with document.at("bodies"):
        if GROUND not in model.bodies or len(model.bodies) < 2:
            raise InputError(f'a model needs a body named "{GROUND}", which is fixed, and another.')
    for body, points in model.bodies.items():
        with document.at("bodies", body):
            for stranger in (point for point in points if point not in model.points):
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
            advice = (
                "this looks like a decimal comma. Write decimals with a point, or put a space "
                "after every comma if it is x, y and z."
            )
            if _COMMA_AMONG_NUMBERS.search(line):
                with document.at("points", name):
                    raise InputError(advice)
            if _COMMA_BY_EXPRESSION.search(line):
                place = document.place(("points", name))
                warnings.warn(f"{place}: {advice}", Sim3dWarning, stacklevel=2)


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

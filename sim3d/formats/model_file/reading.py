"""From a model file to a description, and from a description to a `Mechanism`."""

import re
import unicodedata
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from sim3d.errors import InputError, Sim3dWarning, listed
from sim3d.formats.documents import Document
from sim3d.formats.model_file.columns import check_outputs, with_columns
from sim3d.formats.model_file.connections import read_drives, read_joints
from sim3d.formats.model_file.copies.tables import read_copies
from sim3d.formats.model_file.dynamics import with_dynamics, with_resistances
from sim3d.formats.model_file.joint_keys import counting_parameters
from sim3d.formats.model_file.led_points import with_led_points
from sim3d.formats.model_file.letter_case import in_usual_case
from sim3d.formats.model_file.linkage import assembled, read_linkage
from sim3d.formats.model_file.loads import with_loads
from sim3d.formats.model_file.looks import with_looks
from sim3d.formats.model_file.schema import ModelTable
from sim3d.formats.model_file.values import Formulas, label_notes, settle_parameters
from sim3d.formats.model_file.variant import build_variant, variant_values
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
        tables = source.tables
        if isinstance(bodies := tables.get("bodies", {}), dict) and tables.get("copies"):
            tables = {"points": {}, **tables, "bodies": {GROUND: [], **bodies}}
        model = document.read(ModelTable, tables)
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
    copies = read_copies(model, source, values, build_model)
    linkage = read_linkage(model, copies, values)
    joints = read_joints(model, linkage, values)
    for name in counting_parameters(model, joints, values):
        declared[name] = replace(declared[name], whole=True)
    with values.document.at("drives"):
        if not (model.drives or model.dynamics or source.is_copied):
            raise InputError(
                f"nothing drives {listed(list(linkage.bodies)[1:])}. Add a table [[drives]] with "
                f'joint = "{next(iter(joints), "O")}" and rpm = 30. Or let forces move them: '
                "add a table [dynamics] with duration = 5."
            )
    drives = read_drives(model, joints, values)
    mechanism = Mechanism(
        name=model.name or (source.path.stem if source.path else "mechanism"),
        description=model.description,
        units=model.units,
        parameters=values.parameters,
        declared=declared,
        changes=dict(changes),
        source=source,
        points=linkage.points,
        bodies=linkage.bodies,
        joints=joints,
        drives=drives,
        outputs=tuple(model.outputs),
    )
    mechanism = with_led_points(assembled(mechanism, model, copies, values), model, values)
    mechanism = with_dynamics(with_resistances(mechanism, model, values), model, values)
    mechanism = with_columns(mechanism, model, values.document)
    check_outputs(mechanism, values.document)
    return with_loads(with_looks(mechanism, model, values), model, values)

"""Deleting, renaming and merging, with everything that depends on the thing."""

import re

from sim3d.errors import InputError
from sim3d.formats.model_file.renaming import Renaming
from sim3d.formats.model_file.schema import LONGEST_NAME
from sim3d.model.description import Tables
from sim3d.model.mechanism import GROUND
from sim3d.viewer.editor.drawing import Drawing, Pick, joint_names, taken_names

_SECTIONS = {"point": "points", "body": "bodies", "joint": "joints", "cylinder": "cylinders"}
_OPTIONAL = ("lengths", "joints", "cylinders", "drives", "loads", "shapes", "outputs", "columns")


def _halves(tables: Tables) -> list[str]:
    return [f"{name}_{half}" for name in tables.get("cylinders", {}) for half in ("barrel", "rod")]


def _drop_dependants(before: Drawing, tables: Tables) -> None:
    old, bodies = before.tables, tables["bodies"]
    used = {point for points in bodies.values() for point in points}
    lost = {*old.get("points", {})} - used
    tables["points"] = {name: x for name, x in tables["points"].items() if name not in lost}
    gone = Renaming(
        dict.fromkeys(lost, "?"),
        dict.fromkeys({*old.get("bodies", {}), *_halves(old)} - {*bodies, *_halves(tables)}, "?"),
        dict.fromkeys(joint_names(old) - joint_names(tables), "?"),
    )
    for section in tables.keys() & {"drives", "loads", "shapes", "outputs"}:
        tables[section] = [each for each in tables[section] if gone.entry(each) == each]
    for section in tables.keys() & {"joints", "cylinders", "columns"}:
        tables[section] = {k: x for k, x in tables[section].items() if gone.entry(x) == x}
    hinges = joint_names({"bodies": bodies})
    for name in joint_names({"bodies": old.get("bodies", {})}) - hinges:
        tables.get("joints", {}).pop(name, None)
    starts = [x for x in tables.get("dynamics", {}).values() if isinstance(x, dict)]
    for table in (tables.get("looks", {}), tables.get("masses", {}), *starts):
        for name in table.keys() & {*gone.bodies, *gone.joints}:
            del table[name]
    for key, ends in before.lengths.items():
        was, now = (any({*ends} <= {*x} for x in each.values()) for each in (before.bodies, bodies))
        if lost & {*ends} or (was and not now):
            tables.get("lengths", {}).pop(key, None)


def _words(value: object) -> set[str]:
    if isinstance(value, dict | list):
        items = value.values() if isinstance(value, dict) else value
        return {word for item in items for word in _words(item)}
    return {*re.findall(r"\w+", value)} if isinstance(value, str) else set()


def without_idle_parameters(before: Drawing, tables: Tables) -> Tables:
    """A parameter goes with the last thing that used it, for its slider would move nothing."""
    old, new = (_words({**each, "bodies": {}}) for each in (before.tables, tables))
    for name in (old - new) & tables.get("parameters", {}).keys():
        del tables["parameters"][name]
    if not tables.get("parameters", True):
        del tables["parameters"]
    return tables


def pruned(before: Drawing, tables: Tables) -> Tables:
    """Without whatever mentions a point, a body or a joint that is no longer there."""
    last = ""
    while last != (last := repr(tables)):
        _drop_dependants(before, tables)
    for section in (section for section in _OPTIONAL if not tables.get(section, True)):
        del tables[section]
    return without_idle_parameters(before, tables)


def deleted(drawing: Drawing, pick: Pick) -> Tables:
    tables = drawing.draft()
    bodies = tables["bodies"]
    if pick.kind == "spring":
        del tables["loads"][int(pick.name)]
        return pruned(drawing, tables)
    drawing.require_own(_SECTIONS[pick.kind], pick.name)
    if pick.kind == "point":
        turning = {
            c for joint in tables.get("joints", {}).values() for c in joint.get("bodies", ())
        }
        for body in (body for body in drawing.holders(pick.name) if body in bodies):
            bodies[body] = [point for point in bodies[body] if point != pick.name]
            if body != GROUND and len(bodies[body]) < (1 if body in turning else 2):
                del bodies[body]
    elif pick.kind == "joint":
        own = tables["joints"].pop(pick.name).get("bodies", ())
        others = {b for joint in tables["joints"].values() for b in joint.get("bodies", ())}
        for body in {*own} - {GROUND, *others}:  # A block or a wheel is nothing without its joint.
            if body in bodies and len(bodies[body]) < 2:
                del bodies[body]
    else:
        del tables[_SECTIONS[pick.kind]][pick.name]
    return pruned(drawing, tables)


def _renaming(drawing: Drawing, kind: str, old: str, new: str) -> Renaming:
    """Hinges are named after their points and bodies, and a cylinder's halves after it."""
    joints = drawing.mechanism.joints if drawing.mechanism else joint_names(drawing.tables)
    if kind == "point":
        hinges = {f"{old}_{body}": f"{new}_{body}" for body in drawing.holders(old)}
        return Renaming(points={old: new}, joints={old: new, **hinges})
    if kind == "body":
        hinges = {f"{p}_{old}": f"{p}_{new}" for p in drawing.bodies[old] if f"{p}_{old}" in joints}
        return Renaming(bodies={old: new}, joints=hinges)
    halves = {f"{old}_{half}": f"{new}_{half}" for half in ("barrel", "rod") if kind == "cylinder"}
    return Renaming(bodies=halves, joints={old: new})


def renamed(drawing: Drawing, pick: Pick, name: str) -> Tables:
    drawing.require_own(_SECTIONS[pick.kind], pick.name)
    name = "_".join(name.split())
    if not name.isidentifier() or len(name) > LONGEST_NAME:
        raise InputError(
            f"A name starts with a letter, and has up to {LONGEST_NAME} letters, digits and _."
        )
    taken = {*taken_names(drawing.tables), *drawing.places, *drawing.bodies} - {pick.name}
    if name in taken or name.lower() == GROUND:
        raise InputError(f"The name {name} is taken. Choose another.")
    return _renaming(drawing, pick.kind, pick.name, name).of(drawing.draft())


def can_merge(drawing: Drawing, point: str, into: str) -> bool:
    return not {*drawing.holders(point)} & {*drawing.holders(into)}


def merged(drawing: Drawing, point: str, into: str) -> Tables:
    """Two points made one, which hinges their bodies."""
    tables = drawing.draft()
    del tables["points"][point]
    for key, ends in drawing.lengths.items():
        if point in ends:
            a, b = (into if end == point else end for end in ends)
            amount = tables["lengths"].pop(key)
            if not {a, b} <= drawing.held:
                tables["lengths"][f"{a}-{b}"] = amount
    return _renaming(drawing, "point", point, into).of(tables)

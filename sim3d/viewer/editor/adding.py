"""What each tool adds to a drawing. Every function gives new tables."""

from collections.abc import Sequence

from sim3d.errors import InputError
from sim3d.model.description import Tables, plain
from sim3d.model.joints import Gear
from sim3d.model.mechanism import GROUND, METRES
from sim3d.viewer.editor.dimensions import EXACT, with_held_points_exact, write_sketch
from sim3d.viewer.editor.drawing import Drawing, Spot, new_name, new_point_name, taken_names
from sim3d.viewer.editor.moving import as_direction
from sim3d.viewer.editor.removing import pruned
from sim3d.viewer.editor.verdict import mobility

_RPM, _TEETH, _FEWEST_TEETH = 20, (20, 40), 8
_STROKE = 0.1
"""How far a new sliding drive goes either way, as a share of the drawing's size."""
_NEWTONS_OVER_ITS_LENGTH = 10


def _point(drawing: Drawing, tables: Tables, spot: Spot, otherwise: str | None = None) -> str:
    """The point at a spot. A new one is put on the body there, or on `otherwise`."""
    if spot.point:
        return spot.point
    name = new_point_name(tables)
    tables["points"][name] = [drawing.rounded(spot.place.real), drawing.rounded(spot.place.imag)]
    if body := spot.body or otherwise:
        drawing.require_own("bodies", body)
        on_body = tables["bodies"][body]
        fitted = {point for ends in drawing.lengths.values() for point in ends} - drawing.held
        if fitted & {*on_body} and _is_clear_of(drawing, spot.place, on_body[:2]):
            for other in on_body[:2]:  # so that it follows the body
                length = abs(spot.place - drawing.places[other])
                tables["lengths"][f"{other}-{name}"] = drawing.rounded(length)
        on_body.append(name)
    return name


def _is_clear_of(drawing: Drawing, place: complex, line: Sequence[str]) -> bool:
    """Two lengths cannot hold a point that is in line with their other ends."""
    a, b = drawing.places.get(line[0], place), drawing.places.get(line[-1], place)
    return a != b and abs(((place - a) / (b - a)).imag) > 0.02


def _body(tables: Tables, stem: str, points: list[str]) -> str:
    name = new_name(stem, taken_names(tables))
    tables["bodies"][name] = points
    return name


def link(drawing: Drawing, spots: Sequence[Spot]) -> Tables:
    """A link, or with more corners a plate."""
    tables = drawing.draft()
    points = [_point(drawing, tables, spot) for spot in spots]
    for body, own in drawing.bodies.items():
        if body != GROUND and len(shared := {*own} & {*points}) > 1:
            if len(shared) == len(points):
                raise InputError(f"{body} already joins those points.")
            drawing.require_own("bodies", body)  # Two hinges would make them one body anyway.
            tables["bodies"][body] += [p for p in points if p not in tables["bodies"][body]]
            return tables
    _body(tables, "link" if len(points) == 2 else "plate", points)
    return tables


def ground(drawing: Drawing, spots: Sequence[Spot]) -> Tables:
    """Fix a point, or free one that is fixed."""
    tables = drawing.draft()
    point, fixed = _point(drawing, tables, spots[0]), tables["bodies"][GROUND]
    if spots[0].point:
        drawing.require_own("points", point)
    if point in fixed:
        fixed.remove(point)
        return pruned(drawing, tables)
    fixed.append(point)
    for body in drawing.holders(point):  # A link with both ends fixed is the ground itself.
        if body != GROUND and len(own := drawing.bodies[body]) > 1 and {*own} <= {*fixed}:
            tables["bodies"].pop(body, None)
    tables = pruned(drawing, tables)
    return with_held_points_exact(drawing, tables)


def _guided(
    drawing: Drawing, spots: Sequence[Spot], tables: Tables
) -> tuple[str, str, list[float]]:
    """A guided point, the body that guides it, and the direction."""
    start, end = spots
    point = _point(drawing, tables, start)
    write_sketch(tables, drawing, {point} & drawing.places.keys(), EXACT)
    if point in tables["bodies"][GROUND]:
        tables["bodies"][GROUND].remove(point)
    there = drawing.holders(end.point)[::-1] if end.point else [end.body or GROUND]
    guide = next((b for b in there if point not in tables["bodies"].get(b, [point])), GROUND)
    is_along_edge = guide == end.body and end.edge
    return point, guide, as_direction(end.edge if is_along_edge else end.place - start.place)


def slider(drawing: Drawing, spots: Sequence[Spot]) -> Tables:
    tables = drawing.draft()
    point, guide, way = _guided(drawing, spots, tables)
    block = _body(tables, "slider", [point])
    joint = {"type": "prismatic", "bodies": [guide, block], "at": point, "axis": way}
    tables.setdefault("joints", {})[new_name("guide", taken_names(tables))] = joint
    return pruned(drawing, tables)


def slot(drawing: Drawing, spots: Sequence[Spot]) -> Tables:
    tables = drawing.draft()
    point, guide, way = _guided(drawing, spots, tables)
    if not (pins := [body for body, points in tables["bodies"].items() if point in points]):
        raise InputError("A slot guides a pin. Start on a point of a link.")
    joint = {"type": "slot", "bodies": [guide, pins[0]], "at": point, "along": way}
    tables.setdefault("joints", {})[new_name("slot", taken_names(tables))] = joint
    return pruned(drawing, tables)


def cylinder(drawing: Drawing, spots: Sequence[Spot]) -> Tables:
    tables = drawing.draft()
    ends = [_point(drawing, tables, spot, GROUND) for spot in spots]
    if any({*ends} <= {*points} for points in tables["bodies"].values()):
        raise InputError("A cylinder joins two different bodies. End it on a link.")
    tables.setdefault("cylinders", {})[new_name("cylinder", taken_names(tables))] = {"ends": ends}
    return tables


def spring(drawing: Drawing, spots: Sequence[Spot]) -> Tables:
    tables = drawing.draft()
    ends = [_point(drawing, tables, spot, GROUND) for spot in spots]
    metres = abs(spots[1].place - spots[0].place) * METRES[tables.get("units", "mm").lower()]
    stiffness = plain(float(f"{_NEWTONS_OVER_ITS_LENGTH / metres:.1g}"))
    tables.setdefault("loads", []).append(
        {"type": "spring", "points": ends, "stiffness": stiffness}
    )
    return tables


def _gear_on(drawing: Drawing, body: str, centre: str) -> tuple[int, float] | None:
    """The teeth and the module of a gear that is there already."""
    machine = drawing.mechanism
    for joint in machine.joints.values() if machine else ():
        if machine and isinstance(joint, Gear):
            for wheel, at in zip(joint.wheels(machine), joint.centres, strict=True):
                if (wheel.body, at) == (body, centre):
                    return wheel.teeth, 2 * wheel.radius / wheel.teeth
    return None


def gears(drawing: Drawing, spots: Sequence[Spot]) -> Tables:
    """A body that is hinged at a centre becomes the gear. Elsewhere a wheel is added."""
    tables = drawing.draft()
    centres, wheels = [_point(drawing, tables, spot, GROUND) for spot in spots], list[str]()
    for centre in centres:
        holders = [b for b in (GROUND, *tables["bodies"]) if centre in tables["bodies"][b]]
        hinged = [b for b in holders if b not in (holders[0], *wheels)]
        stem = "wheel" if wheels else "pinion"
        wheels.append(hinged[0] if hinged else _body(tables, stem, [centre]))
    joint = {"type": "gear", "bodies": wheels, "centres": centres, "teeth": [*_TEETH]}
    for side, other in ((0, 1), (1, 0)):
        if known := _gear_on(drawing, wheels[side], centres[side]):  # A train has one module.
            teeth, module = known
            start, arm = spots[side].place, spots[other].place - spots[side].place
            mate = max(round(2 * abs(arm) / module) - teeth, _FEWEST_TEETH)
            joint["teeth"] = [mate, teeth] if side else [teeth, mate]
            if not spots[other].point:
                place = start + arm / abs(arm) * module * (teeth + mate) / 2
                exact = [drawing.rounded(x, EXACT) for x in (place.real, place.imag)]
                tables["points"][centres[other]] = exact
            break
    tables.setdefault("joints", {})[new_name("mesh", taken_names(tables))] = joint
    return tables


def tracer(drawing: Drawing, spots: Sequence[Spot]) -> Tables:
    """A point on the body that was clicked first, wherever the second click is."""
    on, at = spots
    if not (body := on.body or next(iter(drawing.holders(on.point or "")[::-1]), None)):
        raise InputError("A tracer rides on a body. Start on a link or a plate.")
    if at.point:
        raise InputError(f"{at.point} is there already. Select it to see its path.")
    tables = drawing.draft()
    _point(drawing, tables, Spot(at.place, body=body))
    return tables


def driven(drawing: Drawing, joint: str, slides: bool) -> Tables:
    """Drive a joint, or stop driving it. With no freedom to spare, the only drive moves here."""
    tables = drawing.draft()
    drives = tables.setdefault("drives", [])
    if others := [drive for drive in drives if drive.get("joint") == joint]:
        drives.remove(others[0])
        return pruned(drawing, tables)
    stroke = plain(float(f"{_STROKE * drawing.size:.1g}"))
    pace = {"speed": 2 * stroke, "from": -stroke, "to": stroke} if slides else {"rpm": _RPM}
    if len(drives) == 1 and drawing.mechanism and mobility(drawing.mechanism) <= 1:
        old = drives.pop()
        pace = {"rpm": old["rpm"]} if "rpm" in old and not slides else pace
    drives.append({"joint": joint, **pace})
    return with_held_points_exact(drawing, tables)

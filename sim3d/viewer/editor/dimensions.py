"""Typing a length or an angle, or making it a parameter."""

import cmath
import math
from itertools import combinations

from sim3d.errors import InputError
from sim3d.model.description import Tables, plain
from sim3d.model.expressions import parse
from sim3d.model.typed import with_decimal_points
from sim3d.viewer.editor.drawing import Drawing
from sim3d.viewer.editor.moving import (
    Amount,
    Move,
    Polar,
    as_amount,
    degrees,
    free_parameter,
    moved,
    polar_of,
    set_parameter,
)
from sim3d.viewer.editor.removing import without_idle_parameters

Edge = tuple[str, str]
EXACT = 6
"""More digits, for a point whose place alone gives a length."""
_SLIDER_SHARE, _SLIDER_DEGREES = 0.5, 90


def outwards(drawing: Drawing, edge: Edge) -> Edge:
    """The end that stays, then the end that moves."""
    a, b = sorted(edge, key=lambda p: (p not in drawing.bodies["ground"], p not in drawing.held))
    return a, b


def _key(drawing: Drawing, edge: Edge) -> str | None:
    return next((key for key, ends in drawing.lengths.items() if {*ends} == {*edge}), None)


def _polar(drawing: Drawing, edge: Edge) -> Polar | None:
    """The second point's definition, if it is measured from the first."""
    polar = polar_of(drawing.tables.get("points", {}).get(edge[1], [0, 0]))
    base = polar and complex(*(drawing.values.number(x) for x in polar.base))
    near = base is not None and abs(base - drawing.places[edge[0]]) < 1e-5 * drawing.size
    return polar if near else None


def written_as(drawing: Drawing, edge: Edge, quantity: str) -> Amount | None:
    """What the file gives for an edge's length or angle, if it gives it outright."""
    if quantity == "length" and (key := _key(drawing, edge)):
        amount: Amount = drawing.tables["lengths"][key]
        return amount
    polar = _polar(drawing, edge)
    return polar and (polar.length if quantity == "length" else polar.angle)


def typed_value(drawing: Drawing, text: str, quantity: str) -> float:
    return drawing.values.number(with_decimal_points(text.strip()), quantity=quantity)


def _write_polar(tables: Tables, drawing: Drawing, edge: Edge, **parts: Amount) -> None:
    a, b = edge
    arm, start = drawing.places[b] - drawing.places[a], drawing.places[a]
    x, y = drawing.rounded(start.real), drawing.rounded(start.imag)
    if a in drawing.held and a in tables["points"]:
        x, y = tables["points"][a][:2]
    polar = _polar(drawing, edge) or Polar((x, y), drawing.rounded(abs(arm)), degrees(arm))
    length, angle = parts.get("length", polar.length), parts.get("angle", polar.angle)
    tables["points"][b][:2] = Polar(polar.base, length, angle).written()


def _list_lengths(tables: Tables, drawing: Drawing, but: Edge) -> None:
    """Hold each body's shape by [lengths], so that changing one length changes no other."""
    for points in tables["bodies"].values():
        known = sum({*ends} <= {*points} for ends in drawing.lengths.values())
        pairs = [(i, j) for i, j in combinations(range(len(points)), 2) if i < 2]
        for edge in [(points[i], points[j]) for i, j in pairs] if known < len(pairs) else ():
            loose = [point for point in edge if point not in drawing.held]
            written = [x for point in loose for x in tables["points"].get(point, [""])]
            is_listed = {*edge} == {*but} or _key(drawing, edge)
            if written and not is_listed and not any(isinstance(x, str) for x in written):
                length = abs(drawing.places[edge[0]] - drawing.places[edge[1]])
                tables.setdefault("lengths", {})["-".join(edge)] = drawing.rounded(length)


def write_sketch(tables: Tables, fitted: Drawing, points: set[str], finer: int = 0) -> None:
    """Put the plain numbers of some points where [lengths] has brought them."""
    for point in points & tables["points"].keys():
        written, place = tables["points"][point], fitted.places[point]
        is_plain = not any(isinstance(x, str) for x in written[:2])
        if is_plain and abs(complex(*written[:2]) - place) > 1e-9 * fitted.size:
            written[:2] = fitted.rounded(place.real, finer), fitted.rounded(place.imag, finer)


def with_held_points_exact(before: Drawing, tables: Tables) -> Tables:
    """After grounding or driving: [lengths] no longer moves those points, so they are written."""
    after = before.with_tables({**tables, "lengths": {}})
    fitted = {point for ends in before.lengths.values() for point in ends}
    write_sketch(tables, before, fitted & (after.held - before.held), EXACT)
    for key, ends in before.lengths.items():
        if (
            {*ends} <= after.held
            and not {*ends} <= before.held
            and key in tables.get("lengths", ())
        ):
            a, b = outwards(after, ends)
            if isinstance(amount := tables["lengths"].pop(key), str) and b in tables["points"]:
                _write_polar(tables, before, (a, b), length=amount)
    return tables


def _amount(drawing: Drawing, text: str, now: float, quantity: str, tables: Tables) -> Amount:
    """What was typed, as the file will have it. A new name is declared as a parameter."""
    name, equals, rest = (each.strip() for each in text.partition("="))
    parameters = drawing.values.parameters
    if name.isidentifier() and name != "pi" and (equals or name not in parameters):
        if name == "t":
            raise InputError("t is the time. Choose another name for the parameter.")
        parse(name, [name])
        value = drawing.rounded(typed_value(drawing, rest, quantity) if equals else now)
        reach = _SLIDER_SHARE * abs(value) if quantity == "length" else _SLIDER_DEGREES
        low, high = (plain(float(f"{end:.2g}")) for end in (value - reach, value + reach))
        unit = drawing.tables.get("units", "mm") if quantity == "length" else "deg"
        new = {"value": value, "min": low, "max": high, "unit": unit}
        tables.setdefault("parameters", {}).setdefault(name, new)
        set_parameter(tables, name, value)
        return name
    text = with_decimal_points(text.strip())
    value = typed_value(drawing, text, quantity)
    return as_amount(text) if drawing.values.formulas[text].names else plain(float(f"{value:.12g}"))


def dimensioned(drawing: Drawing, edge: Edge, quantity: str, text: str) -> Tables | Move:
    """With an edge's length, or its angle from the x axis, as typed.

    The other links keep their lengths if they can still meet, and stretch if they cannot.
    """
    a, b = edge = outwards(drawing, edge)
    drawing.require_own("points", b)
    arm, tables = drawing.places[b] - drawing.places[a], drawing.draft()
    is_length = quantity == "length"
    amount = _amount(drawing, text, abs(arm) if is_length else degrees(arm), quantity, tables)
    value = drawing.with_tables(tables).values.number(amount)
    if is_length and value <= 0:
        raise InputError(f"A length must be more than 0, not {value:g}.")
    old = written_as(drawing, edge, quantity)
    if not isinstance(amount, str) and (free := old and free_parameter(drawing, old)):
        set_parameter(tables, free[0], free[1] * amount)
        return tables
    turn = cmath.phase(arm) if is_length else math.radians(value)
    place = drawing.places[a] + cmath.rect(value if is_length else abs(arm), turn)
    stretched = (move := moved(drawing, {b: place}, EXACT)).tables
    if "parameters" in tables:
        stretched["parameters"] = stretched.get("parameters", {}) | {
            name: given
            for name, given in tables["parameters"].items()
            if given != drawing.tables.get("parameters", {}).get(name)
        }
    can_follow = is_length or b in drawing.held
    is_listed = is_length and b not in drawing.held
    for each in (tables, stretched):
        if is_listed:
            each.setdefault("lengths", {})[_key(drawing, edge) or f"{a}-{b}"] = amount
        elif isinstance(amount, str) or _polar(drawing, edge):
            _write_polar(each, drawing, edge, **{quantity: amount})
        else:
            each["points"][b][:2] = (drawing.rounded(x, EXACT) for x in (place.real, place.imag))
    if can_follow:
        _list_lengths(tables, drawing, but=edge)
    if can_follow and (fitted := drawing.with_tables(tables)).mechanism:
        write_sketch(tables, fitted, {*fitted.places} - fitted.held)
        tables = without_idle_parameters(drawing, tables)
        is_rewritten = b in move.defined and not (is_listed or _polar(drawing, edge))
        lost = [x for x in drawing.tables["points"][b][:2] if isinstance(x, str)]
        return Move(drawing, tables, [b], replaced=lost) if is_rewritten else tables
    if not can_follow and isinstance(amount, str):  # They would pull the point off its angle.
        for key in (key for key, ends in drawing.lengths.items() if b in ends and a not in ends):
            del stretched["lengths"][key]
    return move if move.replaced or not _polar(drawing, edge) else stretched

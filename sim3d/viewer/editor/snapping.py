"""What the pointer is on, and where it snaps to. `reach` is a few pixels, as a length."""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise

from sim3d.viewer.editor.drawing import Drawing, Pick, Spot
from sim3d.viewer.editor.figure import ROUND, Symbol, outline


def grid_step(least: float) -> float:
    """The first of 1, 2 and 5 times a power of ten that is no less."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * each for each in (1, 2, 5, 10) if power * each >= least)


def _foot(place: complex, a: complex, b: complex) -> complex:
    return a + (b - a) * min(max(((place - a) / (b - a)).real, 0), 1) if a != b else a


def _is_inside(place: complex, corners: Sequence[complex]) -> bool:
    sides = pairwise(corner - place for corner in [*corners, corners[0]])
    crossed = (
        a.real - a.imag * (b - a).real / (b - a).imag > 0
        for a, b in sides
        if (a.imag > 0) != (b.imag > 0)
    )
    return sum(crossed) % 2 == 1


def point_at(
    drawing: Drawing, place: complex, reach: float, but: Collection[str] = ()
) -> str | None:
    gaps = {name: abs(at - place) for name, at in drawing.places.items() if name not in but}
    return min((name for name in gaps if gaps[name] <= reach), key=gaps.__getitem__, default=None)


def _edge(drawing: Drawing, body: str, place: complex) -> tuple[tuple[str, str], complex]:
    """A body's nearest edge, and the nearest place on that."""
    points = outline(drawing, body)
    edges = pairwise(points + points[:1] * (len(points) > 2))
    feet = [((a, b), _foot(place, drawing.places[a], drawing.places[b])) for a, b in edges]
    return min(feet, key=lambda each: abs(each[1] - place))


def _gap(symbol: Symbol, place: complex, reach: float) -> float:
    """How far a symbol is. Its inside counts as just within reach, so that lines come first."""
    first, second = symbol.places[:2]
    if symbol.kind == "block":
        return max(abs(place - first) - reach, 0)
    if symbol.kind in ROUND:
        beyond = abs(place - first) - abs(second - first)
        return abs(beyond) if beyond > 0 or symbol.kind == "ring" else min(-beyond, reach)
    corners = [*symbol.places, first] if symbol.kind == "plate" else symbol.places
    gap = min(abs(_foot(place, a, b) - place) for a, b in pairwise(corners))
    is_filled = symbol.kind in ("plate", "outline") and _is_inside(place, symbol.places)
    return min(gap, reach) if is_filled else gap


def _symbol_at(symbols: Sequence[Symbol], place: complex, reach: float) -> Symbol | None:
    near = min(symbols[::-1], key=lambda symbol: _gap(symbol, place, reach), default=None)
    return near if near and _gap(near, place, reach) <= reach else None


def pick_at(
    drawing: Drawing, symbols: Sequence[Symbol], place: complex, reach: float
) -> Pick | None:
    if point := point_at(drawing, place, reach):
        return Pick("point", point)
    if (symbol := _symbol_at(symbols, place, reach)) and symbol.pick.kind == "body":
        return symbol.pick._replace(edge=_edge(drawing, symbol.pick.name, place)[0])
    return symbol.pick if symbol else None


def _squared(
    place: complex, anchor: complex, arms: Sequence[complex], reach: float
) -> complex | None:
    """On the line from an anchor at a right angle to one of the arms that leave it."""
    ways = [1j * arm / abs(arm) for arm in arms if arm.real and arm.imag]
    feet = (anchor + way * ((place - anchor) / way).real for way in ways)
    return next((foot for foot in feet if abs(foot - place) < reach < abs(foot - anchor)), None)


def snapped(
    drawing: Drawing,
    symbols: Sequence[Symbol],
    place: complex,
    reach: float,
    *,
    anchors: Sequence[complex] = (),
    but: Collection[str] = (),
) -> Spot:
    """To a point, a body, a right angle at one of the `anchors`, or else the grid."""
    if point := point_at(drawing, place, reach, but):
        return Spot(drawing.places[point], point)
    step, body = grid_step(reach / 2), None
    x, y = (round(each / step) * step for each in (place.real, place.imag))
    solid = [each for each in symbols if each.kind in ("bar", "plate", *ROUND)]
    if symbol := _symbol_at(solid, place, 0.7 * reach):
        body = symbol.bodies[0]
        if symbol.pick.kind == "body":
            (a, b), foot = _edge(drawing, body, place)
            if abs(foot - place) < reach:
                return Spot(foot, body=body, edge=drawing.places[b] - drawing.places[a])
    guides: list[complex] = []
    for anchor in anchors:
        if abs(anchor.real - place.real) < 0.6 * reach:
            x, guides = anchor.real, [*guides, anchor]
        elif abs(anchor.imag - place.imag) < 0.6 * reach:
            y, guides = anchor.imag, [*guides, anchor]
    for anchor in () if guides else anchors:
        bars = [each.places for each in symbols if each.kind == "bar" and anchor in each.places]
        if (square := _squared(place, anchor, [b - a for a, b in bars], 0.4 * reach)) is not None:
            return Spot(square, body=body, guides=(anchor,))
    return Spot(complex(x, y), body=body, guides=tuple(guides))

"""One shape less the tools that cut it, as shaded faces.

Most cuts are bores: along the axis of a boss, or through a plate. Those need no boolean in space.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection

from sim3d.model.arrays import TURN, Array, Complex
from sim3d.model.outlines import Outline, facets
from sim3d.model.solid import Box, Extrusion, Revolution, Solid, Union
from sim3d.solids.meshes import Surface
from sim3d.solids.meshing import meshed
from sim3d.solids.shells import FEWEST_SEGMENTS, extruded_shell, shell_of, together, turned_shell

SHAPES_KEPT = 256
_DIGITS = 9
"""Shapes that agree to so many digits of their size share one mesh."""
_SLACK = 10.0**-_DIGITS


class Tool(NamedTuple):
    solid: Solid
    X_BT: Array
    """Its pose in the frame of the blank that it cuts."""


@lru_cache(SHAPES_KEPT)
def _corners(outline: Outline) -> Complex:
    return facets(outline)


@lru_cache(SHAPES_KEPT)
def bounds(solid: Solid) -> Array:
    """The least and the greatest corner of a box round it."""
    match solid:
        case Revolution(outline):
            places = _corners(outline)
            radius, low, high = places.real.max(), places.imag.min(), places.imag.max()
            return np.array([(-radius, -radius, low), (radius, radius, high)])
        case Extrusion(outline, (back, front)):
            x, y = _corners(outline).real, _corners(outline).imag
            return np.array([(x.min(), y.min(), back), (x.max(), y.max(), front)])
        case Box(spans):
            return np.transpose(spans)
    return np.reshape(meshed(solid).bounding_box(), (2, 3))


@lru_cache(SHAPES_KEPT)
def _whole(solid: Solid) -> Surface:
    match solid:
        case Revolution(outline, segments, 360) if segments >= FEWEST_SEGMENTS:
            return turned_shell(_corners(outline), segments)
        case Extrusion(outline, span, chamfer):
            return extruded_shell(_corners(outline), span, chamfer)
    return shell_of(meshed(solid))


def _profile(tool: Tool) -> Complex | None:
    """Places radius + i * height in the blank's frame, if it is turned about a line along z."""
    solid, X_BT = tool
    if not isinstance(solid, Revolution) or solid.degrees != 360:
        return None
    rise = float(X_BT[2, 2])
    if abs(X_BT[0, 2]) + abs(X_BT[1, 2]) > _SLACK * abs(rise):
        return None
    own = _corners(solid.outline)
    places: Complex = abs(rise) * own.real + 1j * (rise * own.imag + X_BT[2, 3])
    return places if rise > 0 else places[::-1]


def _bored_boss(blank: Revolution, tools: Sequence[Tool]) -> Surface | None:
    own = _corners(blank.outline)
    size, segments = float(np.abs(own - own[0]).max()), blank.segments
    if blank.degrees != 360 or segments < FEWEST_SEGMENTS:
        return None

    def section(places: Complex) -> CrossSection:
        places = (places - 1j * own[0].imag) / size
        return CrossSection(np.column_stack([places.real, places.imag]))

    left = section(own)
    for tool in tools:
        if (profile := _profile(tool)) is None or np.abs(tool.X_BT[:2, 3]).max() > _SLACK * size:
            return None
        left -= section(profile)
    loops = [size * (each @ (1, 1j)) + 1j * own[0].imag for each in left.to_polygons()]
    return together([turned_shell(loop, segments) for loop in loops]) if loops else None


def _hole(plate: Extrusion, tool: Tool) -> tuple[complex, float] | None:
    """The centre and radius of a straight bore through a plate, clear of its chamfered rim."""
    if (profile := _profile(tool)) is None:
        return None
    ends, (back, front) = np.append(profile[1:], profile[0]), plate.span
    low, high = np.minimum(profile.imag, ends.imag), np.maximum(profile.imag, ends.imag)
    within, slack = (high > back) & (low < front), _SLACK * (front - back)
    if within.sum() != 2 or low[within].max() > back or high[within].min() < front:
        return None
    inner, radius = sorted(profile.real[within])
    if inner > slack or np.abs((ends - profile).real[within]).max() > slack:
        return None
    centre = complex(*tool.X_BT[:2, 3])
    starts = _corners(plate.outline) - centre
    stops = np.append(starts[1:], starts[0])
    nearest = starts + np.clip((starts / (starts - stops)).real, 0, 1) * (stops - starts)
    is_inside = np.angle(stops * starts.conj()).sum() > TURN / 2
    is_clear = np.abs(nearest).min() > radius + plate.chamfer + slack
    return (centre, radius) if is_inside and is_clear else None


def _bored_plate(plate: Extrusion, tools: Sequence[Tool]) -> Surface | None:
    circles, holes = [], []
    for tool in tools:
        if not (circle := _hole(plate, tool)) or not isinstance(tool.solid, Revolution):
            return None
        turns = np.arange(tool.solid.segments) / tool.solid.segments
        first = np.angle(complex(*tool.X_BT[:2, 0]))
        circles.append(circle)
        holes.append(circle[0] + circle[1] * np.exp(1j * (first + TURN * turns)))
    if any(abs(a - b) <= r + s for (a, r), (b, s) in combinations(circles, 2)):
        return None
    return extruded_shell(_corners(plate.outline), plate.span, plate.chamfer, holes)


def _at_unit_size(solid: Solid, X_BS: Array, size: float) -> Solid:
    """The solid placed and shrunk by `size`, in numbers that are the same whatever that was."""
    X_US = X_BS / size
    if isinstance(solid, Revolution) and all(isinstance(each, complex) for each in solid.outline):
        outline = np.round(np.array(solid.outline) / size, _DIGITS)
        solid = Revolution(tuple(outline.tolist()), solid.segments, solid.degrees)
        X_US[:3, :3] = X_BS[:3, :3]
    return solid.placed(np.round(X_US, _DIGITS + 3))


def drilled(blank: Solid, tools: Sequence[Tool]) -> Surface:
    if not tools:
        return _whole(blank)
    if isinstance(blank, Extrusion) and (plate := _bored_plate(blank, tools)):
        return plate
    if not isinstance(blank, Revolution):
        return _whole(blank - Union(tuple(solid.placed(X_BT) for solid, X_BT in tools)))
    if boss := _bored_boss(blank, tools):
        return boss
    # A wheel with holes is costly, and most changes only scale it.
    size = float(bounds(blank)[1, 0])
    cutters = Union(tuple(_at_unit_size(*tool, size) for tool in tools))
    shell = _whole(_at_unit_size(blank, np.eye(4), size) - cutters)
    return shell._replace(vertices=size * shell.vertices)

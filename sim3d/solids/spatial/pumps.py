"""An axial piston machine: a swash plate, slippers, and pistons in a see-through block."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.model.transforms import moved, pose
from sim3d.solids.fittings import BEARING, BRIGHT, handwheel
from sim3d.solids.primitives import Solid, Span, ball, block, bore, cylinder, ring, turned, union
from sim3d.solids.spatial.bulk import Ring
from sim3d.solids.spatial.items import SEGMENTS, Fitting, Item, Port, Survey, length
from sim3d.solids.spatial.pistons import GLASS
from sim3d.solids.spatial.swash_plates import Piston, SwashPlate

# In radii of a piston.
_BALL, _NECK, _CUP, _PAD, _PAD_HEIGHT, _STAND_OFF = 0.72, 0.36, 0.98, 1.18, 0.32, 1.2
_NECK_END, _SHOULDER, _SHOWN, _ENGAGED = 1.25, 1.65, 2.0, 3.0
_PLATE, _WALL, _HEAD, _PORT = 0.9, 0.5, 0.9, 0.45
_BORE_OF_PITCH, _BORE_OF_CIRCLE, _SHAFT_OF_CIRCLE = 0.34, 0.27, 0.17
# In radii of the shaft.
_HUB, _BEARING, _BEARING_HALF_LENGTH, _PULLEY, _PULLEY_WIDTH = 1.6, 2.3, 1.2, 4.2, 1.3
_LANES = 0.75
"""How far across the plate the keys' grooves reach, in its radii."""
_LIP = math.radians(5)


@dataclass(frozen=True, eq=False)
class _Pump:
    """Heights are along the shaft, from where it meets the plane of the balls."""

    survey: Survey
    parts: SwashPlate

    @cached_property
    def balls(self) -> Array:
        return np.array([self.survey.points[each.ball.at] for each in self.parts.pistons])

    @cached_property
    def centre(self) -> Array:
        at, axis, normal = (
            self.survey.points[self.parts.hinge.at],
            self.parts.axis,
            self.parts.normal,
        )
        centre: Array = at + axis * ((self.balls[0] - at) @ normal) / (axis @ normal)
        return centre

    @cached_property
    def circles(self) -> Span:
        """The pistons' least and greatest distance from the shaft."""
        radii = np.linalg.norm(np.cross(self.balls - self.centre, self.parts.axis), axis=1)
        return float(radii.min()), float(radii.max())

    @cached_property
    def r(self) -> float:
        """Of a piston."""
        bores = self.survey.mechanism.styling.bores
        if given := [
            bores[each.bore.name] for each in self.parts.pistons if each.bore.name in bores
        ]:
            return min(given) / 2 / self.survey.scale
        plan = np.cross(self.balls, self.parts.axis)
        pitch = min((length(a - b) for a, b in combinations(plan, 2)), default=math.inf)
        return min(_BORE_OF_PITCH * pitch, _BORE_OF_CIRCLE * self.circles[0])

    @property
    def shaft(self) -> float:
        return _SHAFT_OF_CIRCLE * self.circles[0]

    @property
    def gap(self) -> float:
        return self.survey.stock.clearance

    @cached_property
    def tilt(self) -> float:
        return math.acos(min(float(self.parts.axis @ self.parts.normal), 1))

    @property
    def plate_radius(self) -> float:
        return (
            self.circles[1] / math.cos(self.tilt)
            + (_PAD + 0.25) * self.r
            + _STAND_OFF * self.r * math.tan(self.tilt)
        )

    @property
    def throw(self) -> float:
        return self.circles[1] * math.tan(self.tilt)

    @cached_property
    def mouth(self) -> float:
        """Where the block begins."""
        return max(self.throw + _SHOWN * self.r, self.plate_radius * math.sin(self.tilt))

    @cached_property
    def piston_length(self) -> float:
        points = self.survey.points
        written = np.mean(
            [(points[p.bore.at] - points[p.ball.at]) @ self.parts.axis for p in self.parts.pistons]
        )
        return max(self.mouth + self.throw + _ENGAGED * self.r, float(written))

    @property
    def head(self) -> Span:
        """The plate that closes the bores."""
        top = self.throw + self.piston_length + 0.5 * self.r
        return top, top + _HEAD * self.r

    @cached_property
    def bearing(self) -> float:
        """The middle of the bearing behind the plate."""
        back = (_STAND_OFF + _PLATE) * self.r + self.plate_radius * math.sin(self.tilt)
        hinge = float((self.survey.points[self.parts.hinge.at] - self.centre) @ self.parts.axis)
        return min(-back - (_BEARING_HALF_LENGTH + 0.5) * self.shaft - self.gap, hinge)

    def round(self, radius: float, span: Span, chamfer: float = 0) -> Solid:
        return cylinder(self.parts.axis, radius, span, chamfer, self.centre, 72)

    def bound(self, radius: float, span: Span) -> Ring:
        return Ring(self.centre, self.parts.axis, (0, radius), span)

    def foot(self, height: float, root: float, breadth: float, depth: float) -> Port:
        at = self.centre + height * self.parts.axis
        return Port(at, self.parts.axis, root=root, breadth=breadth, depth=depth)


def _piston(pump: _Pump, piston: Piston, at: Array) -> Iterator[Item]:
    r, gap, axis, normal = pump.r, pump.gap, pump.parts.axis, pump.parts.normal
    end, name = pump.piston_length / r, pump.parts.hinge.name
    profile = [
        (0, 0),
        (_NECK, 0),
        (_NECK, _NECK_END),
        (1, _SHOULDER),
        (1, end - 0.1),
        (0.9, end),
        (0, end),
    ]
    plunger = turned(axis, [(r * x, r * z) for x, z in profile], at) + ball(_BALL * r, at, SEGMENTS)
    opening = pump.tilt + math.asin(_NECK / _BALL) + _LIP
    face, outer = gap - _STAND_OFF * r, _CUP * r + gap
    cup = ball(outer, at, SEGMENTS) + cylinder(
        normal, _PAD * r, (face, face + _PAD_HEIGHT * r), r / 20, at
    )
    cup += cylinder(normal, 0.8 * r, (face + r / 10, -0.3 * r), 0, at, SEGMENTS)
    lip = (_BALL * r + gap) * math.cos(opening)
    cup -= ball(1.01 * (_BALL * r + gap), at, SEGMENTS) + cylinder(
        normal, 2 * r, (lip, 2 * r), 0, at
    )
    lid = cylinder(normal, 1.1 * outer, (0, outer), 0, at) if lip > 0.1 * r else None
    sole = cylinder(normal, 0.5 * r, (face + r / 20, face + r / 5), 0, at, SEGMENTS)
    nothing = np.empty((0, 4))
    yield Item(piston.body, nothing, [Piece("link", plunger)].copy, mate=name)
    slipper = [Piece("cup", cup, None, True, lid), Piece("link", sole)]
    yield Item(piston.slipper, nothing, slipper.copy, mate=name)


def _keys(pump: _Pump) -> Iterator[tuple[str, Solid, Solid]]:
    """Each body that stands in for a planar joint is a key, in a groove in the plate's back."""
    keyed = [each for each in pump.parts.pistons if each.key]
    r, normal, thickness = pump.r, pump.parts.normal, _PLATE * pump.r
    deep = (_STAND_OFF + _PLATE) * r
    inner = _HUB * pump.shaft / math.cos(pump.tilt) + deep * math.tan(pump.tilt) + pump.gap
    pitch = min(r, (_LANES * pump.plate_radius - inner) / max(math.ceil(len(keyed) / 2), 1))
    for number, piston in enumerate(keyed):
        assert piston.key and piston.keyway
        way, back = np.array(piston.keyway.axis), pump.centre - deep * normal
        X_WK = pose(np.column_stack([way, np.cross(normal, way), normal]), back)
        slid = (
            moved(pump.survey.relative(pump.parts.plate, piston.key), back[None])[:, 0] - back
        ) @ way
        x, y = (
            -(slid.min() + slid.max()) / 2,
            (-1) ** number * (inner + (number // 2 + 0.5) * pitch),
        )
        half, top = 0.28 * pitch, 0.4 * thickness
        key = block((x - r / 2, x + r / 2), (y - half, y + half), (0, top), half / 4)
        reach, wide = 2 * pump.plate_radius, half + pump.gap
        groove = block((-reach, reach), (y - wide, y + wide), (-r / 100, top + pump.gap))
        yield piston.key, key.placed(X_WK), groove.placed(X_WK)


def _plate(pump: _Pump, grooves: Sequence[Solid]) -> Item:
    """With a hub that reaches back to the bearing."""
    parts, r, s = pump.parts, pump.r, pump.shaft
    faces, fixed = (-(_STAND_OFF + _PLATE) * r, -_STAND_OFF * r), parts.plate == GROUND
    start = pump.bearing + (0 if fixed else _BEARING_HALF_LENGTH * s + pump.gap)
    solid = cylinder(parts.normal, pump.plate_radius, faces, r / 10, pump.centre, 96) - union(
        grooves
    )
    behind = cylinder(
        parts.normal, 4 * pump.plate_radius, (4 * start, faces[1] - r / 5), 0, pump.centre
    )
    solid += pump.round(_HUB * s, (start, pump.throw), s / 10) & behind
    if fixed:
        solid -= pump.round(s + pump.gap, (2 * start, pump.mouth))
    bulk = Ring(pump.centre, parts.normal, (0, pump.plate_radius), faces)
    return Item.bulky(parts.plate, [bulk], [Piece("link", solid)].copy, (), parts.hinge.name)


def _block(pump: _Pump) -> Item:
    parts, r, (top, end) = pump.parts, pump.r, pump.head
    radius, axis = pump.circles[1] + (1 + _WALL) * r + pump.gap, parts.axis
    plan = pump.balls - np.outer((pump.balls - pump.centre) @ axis, axis)
    span = (pump.mouth, top + r / 10)
    bores = [bore(axis, r + pump.gap, span, 0, at, SEGMENTS) for at in plan]
    barrel = pump.round(radius - r / 20, span, r / 20) - union(
        [*bores, pump.round(pump.shaft + pump.gap, (0, end))]
    )
    ports = [bore(axis, _PORT * r, pump.head, 0, at, SEGMENTS) for at in plan]
    feet = []
    if parts.block == GROUND:
        ports.append(bore(axis, pump.shaft + pump.gap, pump.head, 0, pump.centre))
        root = pump.circles[1] + (_PORT + 0.15) * r
        feet = [
            pump.foot((top + end) / 2, root, 0.95 * math.sqrt(radius**2 - root**2), 0.4 * _HEAD * r)
        ]
    pieces = [
        Piece("block", barrel, GLASS),
        Piece("link", pump.round(radius, pump.head, r / 10) - union(ports)),
    ]
    return Item.bulky(
        parts.block,
        [pump.bound(radius, (pump.mouth, end))],
        pieces.copy,
        tuple(feet),
        parts.hinge.name,
    )


def _bearing(pump: _Pump, height: float) -> Item:
    s, axis = pump.shaft, pump.parts.axis
    span = (height - _BEARING_HALF_LENGTH * s, height + _BEARING_HALF_LENGTH * s)
    housing = ring(
        axis,
        (1.3 * s + pump.gap, _BEARING * s),
        (span[0] + s / 10, span[1] - s / 10),
        s / 10,
        pump.centre,
    )
    bush = ring(axis, (s + pump.gap, 1.5 * s + pump.gap), span, 0, pump.centre)
    pieces = [Piece("bush", bush, BEARING, integral=True), Piece("link", housing)]
    foot = pump.foot(height, 1.4 * s + pump.gap, 1.6 * s, 0.8 * s)
    return Item.bulky(
        GROUND, [pump.bound(_BEARING * s, span)], pieces.copy, (foot,), pump.parts.hinge.name
    )


def pump_fitting(survey: Survey, parts: SwashPlate) -> Fitting:
    """Either the plate or the block turns with the shaft, and the frame carries the other."""
    pump, name = _Pump(survey, parts), parts.hinge.name
    s, gap, keys = pump.shaft, pump.gap, list(_keys(pump))
    items = [
        _plate(pump, [groove for *_, groove in keys]),
        _block(pump),
        _bearing(pump, pump.bearing),
    ]
    end = pump.head[1] + gap
    if parts.plate == GROUND:
        items.append(_bearing(pump, end + (_BEARING_HALF_LENGTH + 0.5) * s))
        end += (2 * _BEARING_HALF_LENGTH + 0.5) * s + gap
    back = pump.bearing - _BEARING_HALF_LENGTH * s - gap
    seat = (back - (_PULLEY_WIDTH + 0.3) * s, back - 0.3 * s)
    shaft = pump.round(s, (seat[0] - s / 2, end + s / 4), s / 10) + pump.round(
        _HUB * s, (end, end + s / 2), s / 10
    )
    pulley = handwheel(parts.axis, _PULLEY * s, seat).shifted(pump.centre) + pump.round(
        _HUB * s, (seat[0] + s / 2, back)
    )
    pieces = [Piece("shaft", shaft, BRIGHT), Piece("pulley", pulley)]
    rotor = parts.block if parts.plate == GROUND else parts.plate
    items.append(Item.bulky(rotor, [pump.bound(_PULLEY * s, seat)], pieces.copy, (), name))
    for piston, at in zip(parts.pistons, pump.balls, strict=True):
        items += _piston(pump, piston, at)
    items += [
        Item(body, np.empty((0, 4)), [Piece("link", key)].copy, mate=name) for body, key, _ in keys
    ]
    return tuple(items)

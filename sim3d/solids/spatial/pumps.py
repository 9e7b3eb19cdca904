"""An axial piston machine: a swash plate, slippers, and pistons in a see-through block."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.model.transforms import moved, pose
from sim3d.solids.fittings import BEARING, BRIGHT, handwheel
from sim3d.solids.primitives import (
    Solid,
    ball,
    bent_bar,
    block,
    bore,
    cylinder,
    ring,
    turned,
    union,
)
from sim3d.solids.spatial.bulk import Ring
from sim3d.solids.spatial.items import SEGMENTS, Fitting, Item, Port, Survey, square_to
from sim3d.solids.spatial.pistons import GLASS
from sim3d.solids.spatial.pump_sizes import BEARING_HALF_LENGTH, PAD, PLATE, STAND_OFF, PumpSize
from sim3d.solids.spatial.swash_plates import Piston, SwashPlate

# In radii of a piston.
_BALL, _NECK, _CUP, _PAD_HEIGHT = 0.72, 0.36, 0.98, 0.32
_NECK_END, _SHOULDER, _WALL, _PORT = 1.25, 1.65, 0.5, 0.45
# In radii of the shaft.
_HUB, _BEARING, _PULLEY, _PULLEY_WIDTH = 1.6, 2.3, 4.2, 1.3
_LANES = 0.75
"""How far across the plate the keys' grooves reach, in its radii."""
_LIP = math.radians(5)


def _piston(pump: PumpSize, piston: Piston, at: Array) -> Iterator[Item]:
    r, gap, axis, normal = pump.r, pump.gap, pump.parts.axis, pump.parts.normal
    end, name = pump.piston_length / r, pump.parts.hinge.name
    profile = [(0, _NECK_END), (1.6 * _NECK, _NECK_END), (1, _SHOULDER), (1, end - 0.1), (0.9, end)]
    plunger = turned(axis, [(r * x, r * z) for x, z in [*profile, (0, end)]], at)
    # The ball is pressed in once the slipper's lid is on its neck.
    stud = ball(_BALL * r, at, SEGMENTS) + cylinder(axis, _NECK * r, (0, 2 * _SHOULDER * r), 0, at)
    opening = pump.tilt + math.asin(_NECK / _BALL) + _LIP
    face, outer = gap - STAND_OFF * r, _CUP * r + gap
    cup = ball(outer, at, SEGMENTS) + cylinder(
        normal, PAD * r, (face, face + _PAD_HEIGHT * r), r / 20, at
    )
    cup += cylinder(normal, 0.8 * r, (face + r / 10, -0.3 * r), 0, at, SEGMENTS)
    lip = (_BALL * r + gap) * math.cos(opening)
    cup -= ball(1.01 * (_BALL * r + gap), at, SEGMENTS) + cylinder(
        normal, 2 * r, (lip, 2 * r), 0, at
    )
    lid = cylinder(axis, 1.1 * outer, (0, outer), 0, at) if lip > 0.1 * r else None
    sole = cylinder(normal, 0.5 * r, (face + r / 20, face + r / 5), 0, at, SEGMENTS)
    nothing = np.empty((0, 4))
    yield Item(
        piston.body, nothing, [Piece("ball", stud, BRIGHT), Piece("link", plunger)].copy, mate=name
    )
    slipper = [Piece("cup", cup, None, True, lid), Piece("link", sole)]
    yield Item(piston.slipper, nothing, slipper.copy, mate=name)


def _keys(pump: PumpSize) -> Iterator[tuple[str, Solid, Solid]]:
    """Each body that stands in for a planar joint is a key, in a groove in the plate's back."""
    keyed = [each for each in pump.parts.pistons if each.key]
    r, normal, thickness = pump.r, pump.parts.normal, PLATE * pump.r
    deep = (STAND_OFF + PLATE) * r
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


def _plate(pump: PumpSize, grooves: Sequence[Solid]) -> Item:
    """With a hub that reaches back to the bearing."""
    parts, r, s = pump.parts, pump.r, pump.shaft
    faces, fixed = (-(STAND_OFF + PLATE) * r, -STAND_OFF * r), parts.plate == GROUND
    start = pump.bearing + (0 if fixed else BEARING_HALF_LENGTH * s + pump.gap)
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


def _block(pump: PumpSize) -> Item:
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
            pump.foot(
                (top + end) / 2, root, 0.95 * math.sqrt(radius**2 - root**2), 0.4 * (end - top)
            )
        ]
    pieces = [
        Piece("block", barrel, GLASS, integral=parts.block == GROUND),
        Piece("link", pump.round(radius, pump.head, r / 10) - union(ports)),
    ]
    return Item.bulky(
        parts.block,
        [pump.bound(radius, (pump.mouth, end))],
        pieces.copy,
        tuple(feet),
        parts.hinge.name,
    )


def _bearing(pump: PumpSize, height: float) -> Item:
    s, axis = pump.shaft, pump.parts.axis
    span = (height - BEARING_HALF_LENGTH * s, height + BEARING_HALF_LENGTH * s)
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


def _tie(pump: PumpSize, feet: Sequence[Port]) -> Item:
    """With no frame, a bar round the outside joins the two ends."""
    down = square_to(pump.parts.axis, pump.survey.mount)
    radius = min(port.depth for port in feet)
    beyond = max(pump.plate_radius, pump.circles[1] + (1 + _WALL) * pump.r) + pump.gap + 3 * radius
    (a, b), (c, d) = ((p.at + (p.root + radius / 4) * down, p.at + beyond * down) for p in feet)
    bar = [Piece("link", bent_bar([a, b, d, c], radius, 2 * radius))]
    return Item(GROUND, np.empty((0, 4)), bar.copy)


def pump_fitting(survey: Survey, parts: SwashPlate) -> Fitting:
    """Either the plate or the block turns with the shaft, and the frame carries the other."""
    pump, name = PumpSize(survey, parts), parts.hinge.name
    s, gap, keys = pump.shaft, pump.gap, list(_keys(pump))
    items = [
        _plate(pump, [groove for *_, groove in keys]),
        _block(pump),
        _bearing(pump, pump.bearing),
    ]
    end = pump.head[1] + gap
    if parts.plate == GROUND:
        items.append(_bearing(pump, end + (BEARING_HALF_LENGTH + 0.5) * s))
        end += (2 * BEARING_HALF_LENGTH + 0.5) * s + gap
    back = pump.bearing - BEARING_HALF_LENGTH * s - gap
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
    if survey.frame == "none":
        items.append(_tie(pump, [port for item in items for port in item.ports]))
    for piston, at in zip(parts.pistons, pump.balls, strict=True):
        items += _piston(pump, piston, at)
    items += [
        Item(body, np.empty((0, 4)), [Piece("link", key)].copy, mate=name) for body, key, _ in keys
    ]
    return tuple(items)

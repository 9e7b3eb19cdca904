"""What the frame's supports stand on: a base, a wall, a plate overhead, or a chassis."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sim3d.model.arrays import TURN, Array, X
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.model.transforms import basis, pose, unit
from sim3d.solids.fittings import bolted_foot
from sim3d.solids.meshes import outline
from sim3d.solids.meshing import meshed
from sim3d.solids.primitives import FEW_SEGMENTS, ball, block, cylinder, union
from sim3d.solids.spatial.bulk import Ring, dotted
from sim3d.solids.spatial.gantries import gantry
from sim3d.solids.spatial.items import Item, Survey, length, square_to
from sim3d.solids.spatial.roles import Roles, normal_of

_BASE, _BORDER, _BOLT, _BOLTS_ROUND = 0.8, 2.6, 0.45, 6
_BOLT_ROOM = 0.65
_STANCE = 0.35
"""The share of the joints' spread that a base covers at least, so that it does not look tippy."""
_WORTH_A_SLANT = 0.8
"""The most area of a slanting base, as a share of a square one's."""
_RAIL, _RAIL_DEPTH, _TUBE, _OVERHANG = 1.3, 2.4, 0.85, 2.6
"""Half the height of a chassis rail, its depth, a tube's radius, and how far rails run on."""
_INBOARD = 0.4
"""How far a chassis is drawn towards the car's middle, as a share of its length."""
_SNAP, _PLUMB = 0.9, 0.999
"""The cosines within which a direction is taken for a world's axis, and a normal for up."""


def _level(roles: Roles, vector: Array) -> Array | None:
    up = np.array(roles.mechanism.up)
    level = vector - up * (vector @ up)
    return unit(level) if length(level) > 1e-3 * roles.mechanism.size else None


def _inboard(roles: Roles) -> Array | None:
    """Level, from a suspension's hub to its frame. None if it has hubs on both sides."""
    hubs = [*roles.wheels, *roles.bodies("upright")] or [*roles.mechanism.bodies][1:]
    middle = np.mean([roles.places(body).mean(axis=0) for body in hubs if roles.joints[body]], 0)
    inboard = _level(roles, roles.places(GROUND).mean(axis=0) - middle)
    if inboard is None:
        return None
    axes = [np.array(wheel.axis) for wheel in roles.wheels.values()]
    if axes and (axle := _level(roles, axes[0] * roles.mechanism.size)) is not None:
        inboard = axle * (np.sign(axle @ inboard) or 1)
    nearest = np.eye(3)[np.argmax(np.abs(inboard).round(6))]
    return nearest * np.sign(nearest @ inboard) if abs(nearest @ inboard) > _SNAP else inboard


def way_to(kind: str | None, up: Array) -> Array:
    """From a machine to the floor, the wall or the ceiling."""
    way: Array = {"overhead": up, "wall": np.cross(up, X)}.get(kind or "", -up) + 0.0
    return way


def frame_of(roles: Roles) -> tuple[str, Array]:
    """The kind of frame that the supports run to, and the way to it."""
    mechanism, up = roles.mechanism, np.array(roles.mechanism.up)
    kind, platforms = mechanism.styling.frame, roles.bodies("platform")
    hubs = roles.bodies("upright")
    suspends = hubs and (roles.wheels.keys() & hubs or roles.bodies("wishbone"))
    feet = np.unique(roles.places(GROUND), axis=0)
    columns = any(joint.slide for joint in roles.joints[GROUND])
    if platforms and len(feet) > 2 and not columns and not suspends:
        # A robot's base is the plane of its feet, whichever way up it works.
        normal, middle = normal_of(feet), roles.places(platforms[0]).mean(axis=0)
        away = normal if normal @ (feet.mean(axis=0) - middle) > 0 else -normal
        away = up * np.sign(away @ up) if abs(away @ up) > _PLUMB else away
        usual = "overhead" if away @ up > _SNAP else "stands"
        return kind if kind in ("chassis", "none") else usual, away
    kind = kind or ("chassis" if suspends else "stands")
    sideways = kind == "chassis" or (suspends and kind == "wall")
    inboard = _inboard(roles) if sideways else None
    return kind, way_to(kind, up) if inboard is None else inboard


def _clusters(values: Array, apart: float) -> list[tuple[float, float]]:
    ordered = np.sort(values)
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered).round(6) > apart) + 1)
    return [(float(run[0]), float(run[-1])) for run in runs]


def chassis(survey: Survey, feet: Array, deck: float) -> list[Piece]:
    """A rail for each row of feet, tubes between the rails' ends, and cross members."""
    out = -survey.mount
    up = square_to(out, np.array(survey.mechanism.up))
    R_WC = np.column_stack([np.cross(up, out), up, out])
    x, y, _ = (feet @ R_WC).T
    rows, z = _clusters(y, 2 * _RAIL + 1), deck - _RAIL_DEPTH / 2
    solids, corners = [], []
    for number, (low, high) in enumerate(rows):
        # Each rail is as long as any above it, so the frame narrows upwards like a tower.
        carried = x[y >= low] if number else x
        start, end = carried.min() - _OVERHANG, carried.max() + _OVERHANG
        extra = 0 if number else _OVERHANG
        heights = (low - _RAIL, high + _RAIL)
        solids.append(
            block((start - extra, end + extra), heights, (deck - _RAIL_DEPTH, deck), 0.35)
        )
        corners.append(
            np.array([(start + 1.3, (low + high) / 2, z), (end - 1.3, (low + high) / 2, z)])
        )
    tubes = [(a[k], b[k]) for a, b in pairwise(corners) for k in (0, 1)]
    # Cross members make a box of the lowest rail and the highest long one.
    reach = length(corners[0][1] - corners[0][0])
    top = [ends for ends in corners if length(ends[1] - ends[0]) >= reach / 2][-1]
    outer = np.array([corners[0], top] if top is not corners[0] else [top])
    inner = outer - (0, 0, _INBOARD * reach)
    tubes += zip(outer.reshape(-1, 3), inner.reshape(-1, 3), strict=True)
    tubes += [(a, b) for a, b in inner] + [(a[k], b[k]) for a, b in pairwise(inner) for k in (0, 1)]
    solids += [cylinder(b - a, _TUBE, (0, length(b - a)), 0, a, FEW_SEGMENTS) for a, b in tubes]
    solids += [ball(1.15 * _TUBE, at, FEW_SEGMENTS) for at in inner.reshape(-1, 3)]
    return [Piece("link", union(solids).placed(pose(R_WC)))]


def _rectangle(points: Array) -> Array:
    """Where the bolts go round some points: square to the world, unless a slant saves much."""
    ways = np.exp(1j * np.radians(np.arange(90)))
    turned = (points @ (1, 1j)) / ways[:, None]
    sides = np.array([turned.real, turned.imag])
    low, high = sides.min(axis=2) - _BOLT_ROOM, sides.max(axis=2) + _BOLT_ROOM
    areas = (high - low).prod(axis=0)
    best = int(areas.round(6).argmin()) if areas.min() < _WORTH_A_SLANT * areas[0] else 0
    xs, ys = np.column_stack([low[:, best], high[:, best]])
    corners = np.array([complex(x, y) for x in xs for y in ys]) * ways[best]
    return np.column_stack([corners.real, corners.imag])


def base(survey: Survey, fixed: Sequence[Piece], items: Sequence[Item], deck: float) -> list[Piece]:
    """A bolted plate: round for a robot, and otherwise a rectangle under the supports."""
    out, span = -survey.mount, (deck - _BASE, deck)
    R_WB = basis(out)
    plan = outline(meshed(union(piece.solid for piece in fixed))) @ R_WB[:, :2]
    if survey.roles.bodies("platform"):
        middle = (
            np.mean([survey.points[j.at] for j in survey.roles.joints[GROUND]], axis=0)
            @ R_WB[:, :2]
        )
        radius = np.linalg.norm(plan - middle, axis=1).max() + _BORDER / 4
        angles = TURN * (np.arange(_BOLTS_ROUND) + 0.5) / _BOLTS_ROUND
        circle = middle + radius * np.column_stack([np.cos(angles), np.sin(angles)])
        _, bolts = bolted_foot(circle @ R_WB[:, :2].T, out, span, _BOLT)
        at, thick = R_WB[:, :2] @ middle, (deck - 1.5 * _BASE, deck)
        rim = radius + _BORDER / 2
        pieces = [Piece("link", cylinder(out, rim, thick, _BOLT / 3, at, 96)), bolts]
        kind = survey.mechanism.styling.frame
        if kind and (way := way_to(kind, np.array(survey.mechanism.up))) @ survey.mount < _SNAP:
            plate = dotted([Ring(at, out, (0, rim), thick)])
            swept = np.vstack([plate, *(survey.swept(item) for item in items)])
            pieces += gantry(survey, at + out * thick[0], swept, way)
        return pieces
    joints = np.vstack([item.spheres[:, :3] for item in items if item.ports]) @ R_WB[:, :2]
    middle = (joints.min(axis=0) + joints.max(axis=0)) / 2
    corners = _rectangle(np.vstack([plan, middle + _STANCE * (joints - middle)]))
    foot, bolts = bolted_foot(corners @ R_WB[:, :2].T, out, span, _BOLT)
    return [Piece("link", foot), bolts]

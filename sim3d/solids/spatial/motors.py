"""A robot's arm on the shaft of a motor, which a bracket holds to the frame."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Look, Piece
from sim3d.model.transforms import pose
from sim3d.solids.elements.rod_end import BOSS
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import block, bore, cylinder
from sim3d.solids.spatial.bulk import Ring
from sim3d.solids.spatial.items import Fitting, Item, Port, Survey, length, square_to
from sim3d.solids.spatial.roles import other_body

_CASING = Look("#3a414b")
# In units of the motor's size, along its shaft from the middle of the arm's hub.
_HUB, _HUB_SPAN = 1.5, (-0.8, 0.8)
_BRACKET, _BRACKET_SPAN = 2.2, (1.1, 1.9)
_GEARBOX, _GEARBOX_SPAN = 1.75, (1.8, 3.4)
_HALF_SIDE, _CASING_SPAN, _ENCODER, _END = 1.85, (3.3, 6.6), 1.3, 7.3
_SHAFT, _HEAD, _HEAD_LENGTH = 0.5, 0.8, 0.35
_SIZE_OF_ARM, _SIZES = 1 / 11, (0.75, 1.7)
"""A motor's size as a share of its arm's length, and its least and most."""
_SMALLER = (1, 0.82, 0.66, 0.5)


def _motor(survey: Survey, joint: Joint, at: Array, out: Array, k: float, cost: float) -> Fitting:
    gap, arm = survey.stock.clearance, other_body(joint, GROUND)
    side = square_to(out, survey.mount)
    X_WM = pose(k * np.column_stack([side, np.cross(out, side), out]), at)
    z, neck = np.eye(3)[2], _BRACKET_SPAN[1] + gap / k

    def fixed() -> list[Piece]:
        half = (-_HALF_SIDE, _HALF_SIDE)
        pocket = cylinder(z, _HEAD + 2 * gap / k, (0, neck + _HEAD_LENGTH + 2 * gap / k))
        ring = cylinder(z, _GEARBOX, _GEARBOX_SPAN, 0.08) - cylinder(
            z, _GEARBOX - 0.3, (0, _BRACKET_SPAN[1])
        )
        casing = block(half, half, _CASING_SPAN, 0.4) + cylinder(
            z, _ENCODER, (_CASING_SPAN[0] + 1, _END), 0.15
        )
        bracket = cylinder(z, _BRACKET, _BRACKET_SPAN, 0.08) - bore(
            z, _SHAFT + gap / k, _BRACKET_SPAN
        )
        return [
            Piece(f"motor {joint.name}", casing.placed(X_WM), _CASING),
            Piece(f"gearbox {joint.name}", (ring - pocket).placed(X_WM), BRIGHT),
            Piece("link", bracket.placed(X_WM)),
        ]

    def turning() -> list[Piece]:
        shaft = cylinder(z, _SHAFT, (_HUB_SPAN[0] - 0.15, neck + _HEAD_LENGTH / 2), 0.05)
        shaft += cylinder(z, _HEAD, (neck, neck + _HEAD_LENGTH))
        hub = cylinder(z, _HUB, _HUB_SPAN, 0.12) + cylinder(
            z, _HEAD, (0, _BRACKET_SPAN[0] - gap / k)
        )
        return [
            Piece(f"shaft {joint.name}", shaft.placed(X_WM), BRIGHT),
            Piece("link", hub.placed(X_WM)),
        ]

    def bound(radius: float, span: tuple[float, float]) -> Ring:
        return Ring(at, out, (0, k * radius), (k * span[0], k * span[1]))

    seat = at + out * k * sum(_BRACKET_SPAN) / 2
    foot = Port(seat, out, root=k, breadth=1.85 * k, depth=0.36 * k)
    hub = Port(at, out, solid=True, breadth=0.92 * _HUB * k, depth=min(0.6 * k, 0.75))
    return (
        Item.bulky(
            GROUND, [bound(2.3, (_BRACKET_SPAN[0], _END))], fixed, (foot,), joint.name, cost
        ),
        Item.bulky(arm, [bound(_HUB, _HUB_SPAN)], turning, (hub,), joint.name),
    )


def motor_fittings(survey: Survey, joint: Joint) -> Iterator[Fitting]:
    """The motor is best on the side of the machine's middle, or else all go one way round it."""
    at, axis = survey.points[joint.at], np.array(joint.axis)
    balls = [survey.points[each.at] for each in survey.others(other_body(joint, GROUND), joint)]
    reach = np.mean(balls, axis=0) - at
    inward = np.mean([survey.points[j.at] for j in survey.roles.joints[GROUND]], axis=0) - at
    at = at + axis * (reach @ axis)
    lean = round(float(axis @ inward), 3) or round(float(axis @ np.cross(inward, survey.mount)), 3)
    usual = np.clip(_SIZE_OF_ARM * length(np.cross(reach, axis)), *_SIZES)
    for (rank, share), way in product(enumerate(_SMALLER), (1, -1)):
        out = axis * way * (1 if lean >= 0 else -1)
        # A lone rod runs beside its arm, on the side away from the motor.
        hub = at + out * sum(BOSS) / 2 * (len(balls) == 1)
        yield _motor(survey, joint, hub, out, share * usual, 0.4 * rank + 2 * (way < 0))

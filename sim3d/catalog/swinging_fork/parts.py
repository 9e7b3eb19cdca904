"""The fork's parts, in millimetres, with y up. The paper gives no dimensions."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sim3d.catalog.papers import require_buildable, reused
from sim3d.catalog.swinging_fork.kinematics import journal_axis
from sim3d.model.arrays import X, Y, Z
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Part, Piece
from sim3d.model.transforms import pose, rotation
from sim3d.solids import primitives
from sim3d.solids.fittings import BRIGHT, bolted_foot, bushed, handwheel, pedestal, yoke_bow
from sim3d.solids.primitives import (
    Span,
    bent_bar,
    bore,
    cylinder,
    mirrored,
    plate,
    union,
)
from sim3d.solids.stock import require_clearance

BUILDABLE = (1.0, 45.0)
"""The values of alpha, in degrees, for which the parts clear each other."""
_MOST_CLEARANCE = 1.0


@dataclass(frozen=True)
class ForkSize:
    alpha: float
    clearance: float = 0.15
    chamfer: float = 1.1
    shaft_radius: float = 8
    collar_radius: float = 12.5
    collar_width: float = 6
    journal_length: float = 30
    """From the centre to each bend."""
    bend_reach: float = 54
    """Along z to where the shaft is straight again."""
    bend_length: float = 11
    ring_radius: float = 30
    ring_half_width: float = 8
    pin_radius: float = 5.5
    eye_radius: float = 11
    bow: Span = (38, 48)
    bow_half_width: float = 7
    bearing: Span = (72, 92)
    """From the centre, along each of the three shafts."""
    bearing_radius: float = 16
    wheel_radius: float = 36
    lever_length: float = 52
    deck: float = -62
    foot_thickness: float = 8

    @property
    def eye(self) -> Span:
        return self.bow[0] - 2 * self.chamfer, self.bow[1] + 2 * self.chamfer

    @property
    def outboard(self) -> Span:
        """The seat of a wheel or a lever, just beyond a bearing."""
        start = self.bearing[1] + self.clearance
        return start, start + 2 * self.collar_width


def shaft(size: ForkSize) -> Part:
    c, radius, gap = size.chamfer, size.shaft_radius, size.clearance
    journal = np.array(journal_axis(size.alpha))
    seat = (size.ring_half_width + gap, size.ring_half_width + gap + size.collar_width)
    bend, straight = size.journal_length * journal, (0, 0, size.bend_reach)
    thrust = (size.bearing[0] - gap - size.collar_width, size.bearing[0] - gap)
    half = union(
        [
            cylinder(journal, size.collar_radius, seat, c),
            bent_bar(
                [(seat[0] + c) * journal, bend, straight, (0, 0, thrust[0] + c)],
                radius + c / 2,
                size.bend_length,
            ),
            cylinder(Z, size.collar_radius, thrust, c),
        ]
    )
    # The ring goes on before the second half does.
    spigot = cylinder(journal, radius, (2 * c - seat[1], seat[1]))
    other_half = half.placed(pose(rotation(X, math.pi)))
    wheel = handwheel(Z, size.wheel_radius, mirrored(size.outboard))
    # The bent middle drops in between the bearings, and the ends are pushed in through them.
    end = (thrust[0] + 1.25 * c, size.outboard[1] + 3 * c)
    return Part(
        (
            Piece("front end", cylinder(Z, radius, end, c)),
            Piece("rear end", cylinder(Z, radius, mirrored(end), c)),
            Piece("link", half + spigot),
            Piece("rear half", other_half),
            Piece("wheel", wheel),
        )
    )


@reused
def ring(size: ForkSize) -> Part:
    c, width = size.chamfer, (-size.ring_half_width, size.ring_half_width)
    reach, tip = size.eye[0] - size.clearance, size.eye[1] + 3 * c
    body = cylinder(Z, size.ring_radius, width, 1.5 * c)
    body += cylinder(Y, size.ring_half_width - c / 2, (-reach, reach), c)
    for face in width:
        groove = (size.collar_radius + 3 * c, size.ring_radius - 5 * c)
        body -= primitives.ring(Z, groove, (face - 3 * c, face + 3 * c), 1.5 * c)
    body -= bore(Z, size.shaft_radius + size.clearance, width, c / 2)
    stud = (size.ring_radius - 4 * c, tip)
    pins = [
        Piece(name, cylinder(Y, size.pin_radius, span, c), BRIGHT)
        for name, span in (("upper pin", stud), ("lower pin", mirrored(stud)))
    ]
    return Part((*pins, Piece("ring", body)))


@reused
def fork(size: ForkSize) -> Part:
    c, gap = size.chamfer, size.clearance
    bow = yoke_bow(
        size.bow, size.bow_half_width, size.eye, size.eye_radius, size.pin_radius + gap, c
    )
    neck = cylinder(X, size.collar_radius, (size.bow[0] + c, size.bearing[0] - gap), c)
    stem = cylinder(X, size.shaft_radius, (size.bow[1], size.outboard[1] + 3 * c), c)
    tip = (0, size.lever_length, 0)
    lever = plate(
        [(0, 0, 0), tip], [size.collar_radius + c, size.shaft_radius], size.outboard, c, X
    )
    lever -= bore(X, size.shaft_radius / 2, size.outboard, c / 2, at=tip)
    body = union([bow.placed(pose(rotation(Y, math.pi / 2))), neck, stem])
    return Part((Piece("fork", body), Piece("lever", lever)))


@reused
def frame(size: ForkSize) -> Part:
    radius, far = size.bearing_radius, size.bearing[1]
    seats = {
        "front": (Z, size.bearing),
        "rear": (Z, mirrored(size.bearing)),
        "fork": (X, size.bearing),
    }
    side = 2.2 * radius
    corners = [
        (-side, 0, -far),
        (-side, 0, far),
        (side, 0, far),
        (far, 0, side),
        (far, 0, -side),
        (side, 0, -far),
    ]
    foot, bolts = bolted_foot(corners, Y, (size.deck - size.foot_thickness, size.deck), radius / 4)
    stands = (pedestal(axis, Y, radius, span, size.deck) for axis, span in seats.values())
    casting, bushes = union([foot, *stands]), []
    for name, (axis, span) in seats.items():
        casting, bush = bushed(
            casting, f"{name} bush", axis, size.shaft_radius + size.clearance, span
        )
        bushes.append(bush)
    return Part((*bushes, Piece("casting", casting), bolts))


def make(alpha: float, clearance: float | None = None) -> dict[str, Part]:
    require_buildable("alpha", math.degrees(alpha), *BUILDABLE)
    require_clearance(clearance, _MOST_CLEARANCE)
    size = ForkSize(alpha) if clearance is None else ForkSize(alpha, clearance)
    same = replace(size, alpha=0)  # Only the shaft depends on alpha.
    return {GROUND: frame(same), "shaft": shaft(size), "ring": ring(same), "fork": fork(same)}

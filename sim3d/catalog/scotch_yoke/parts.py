"""The yoke's parts, drawn for a crank of 40 mm and scaled to `r`. The paper has no dimensions."""

import math
from dataclasses import dataclass, replace

from sim3d.catalog.papers import require_buildable
from sim3d.model.arrays import X, Y, Z
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Part, Piece
from sim3d.model.transforms import pose, rotation
from sim3d.solids import primitives
from sim3d.solids.fittings import BRIGHT, bolted_foot, bushed, handwheel, pedestal
from sim3d.solids.primitives import Solid, Span, bore, cylinder, mirrored, plate, union
from sim3d.solids.stock import require_clearance

BUILDABLE = (20.0, 160.0)
"""The values of beta, in degrees, for which the yoke is of a sensible length."""
_MOST_CLEARANCE = 1.0


@dataclass(frozen=True)
class YokeSize:
    beta: float
    clearance: float = 0.15
    r: float = 40
    chamfer: float = 1.0
    pin_radius: float = 5.5
    block_half_length: float = 14
    slot_half_width: float = 10
    wall: float = 9
    half_thickness: float = 8
    flange: float = 2.5
    """Its thickness, and how far it laps over the yoke."""
    rod_radius: float = 6.5
    guide_length: float = 22
    guide_radius: float = 13.5
    wheel_radius: float = 52
    wheel: Span = (-26, -16)
    shaft_radius: float = 9
    bearing_length: float = 28
    foot_thickness: float = 8

    @property
    def stroke(self) -> float:
        """From the middle to either end, for the yoke and equally for the block in its slot."""
        return self.r / math.sin(self.beta)

    @property
    def slot_half_length(self) -> float:
        return self.stroke + self.block_half_length + 3 * self.chamfer

    @property
    def guide(self) -> Span:
        """Along x. The yoke leans, so it needs most room at the foot of a guide."""
        lean = self.slot_half_length * abs(math.cos(self.beta))
        start = self.stroke + lean + self.slot_half_width + 1.5 * self.wall
        return start, start + self.guide_length

    @property
    def bearing(self) -> Span:
        front = self.wheel[0] - self.clearance
        return front - self.bearing_length, front

    @property
    def deck(self) -> float:
        return -self.slot_half_length * math.sin(self.beta) - self.slot_half_width - 1.5 * self.wall

    def in_slot(self, solid: Solid) -> Solid:
        """A solid drawn along x, laid along the slot through the crank pin."""
        return solid.placed(pose(rotation(Z, self.beta), (self.r, 0, 0)))


def _rectangle(half_length: float, half_width: float, corner: float) -> list[tuple[float, float]]:
    """The centres of a rectangle's rounded corners."""
    x, y = half_length - corner, half_width - corner
    return [(x, y), (-x, y), (-x, -y), (x, -y)]


def crank(size: YokeSize) -> Part:
    c, gap, at = size.chamfer, size.clearance, (size.r, 0, 0)
    face = size.half_thickness + size.flange + 2 * gap
    tail = size.bearing[0] - gap
    pin = cylinder(Z, size.pin_radius, (size.wheel[0] + 2 * c, face + c), at=at)
    pin += cylinder(Z, size.pin_radius + 2 * c, (face, face + 3 * c), c, at)
    wheel = handwheel(Z, size.wheel_radius, size.wheel)
    wheel += cylinder(Z, size.slot_half_width, (size.wheel[0] + c, -face), c, at)
    wheel += cylinder(Z, size.shaft_radius, (tail - size.wall, size.wheel[1] + 2 * c), c)
    collar = cylinder(Z, size.guide_radius, (tail - size.wall + 2 * c, tail), c)
    return Part((Piece("pin", pin, BRIGHT), Piece("wheel", wheel), Piece("collar", collar)))


def block(size: YokeSize) -> Part:
    c, gap = size.chamfer, size.clearance
    length = (-size.block_half_length, size.block_half_length)
    width, lap = size.slot_half_width - gap, size.slot_half_width + size.flange
    flange = (size.half_thickness + gap, size.half_thickness + gap + size.flange)
    hole = bore(Z, size.pin_radius + gap, (-flange[1], flange[1]))
    core = primitives.block(
        (length[0] + c, length[1] - c), (-width, width), (c - flange[1], flange[1] - c), c / 2
    )
    front, back = (
        primitives.block(length, (-lap, lap), z, c / 2) for z in (flange, mirrored(flange))
    )
    return Part(
        (
            Piece("block", size.in_slot(core + front - hole)),
            Piece("back plate", size.in_slot(back - hole)),
        )
    )


def yoke(size: YokeSize) -> Part:
    c, thickness = size.chamfer, (-size.half_thickness, size.half_thickness)
    length, width = size.slot_half_length, size.slot_half_width
    outside = _rectangle(length + size.wall, width + size.wall, size.wall + 2 * c)
    body = size.in_slot(plate(outside, size.wall + 2 * c, thickness, c))
    tip = size.guide[1] + size.stroke + size.wall
    rods = cylinder(X, size.rod_radius, (-tip, tip), c, at=(size.r, 0, 0))
    through = (2 * thickness[0], 2 * thickness[1])
    slot = size.in_slot(plate(_rectangle(length, width, 2 * c), 2 * c, through, segments=16))
    # The rods are pushed in through their guides, into blind holes in the yoke's walls.
    beyond = (width + 2 * c, 2 * tip)
    right, left = (
        rods & size.in_slot(primitives.block((-2 * tip, 2 * tip), side, through))
        for side in (mirrored(beyond), beyond)
    )
    return Part((Piece("left rod", left), Piece("right rod", right), Piece("link", body - slot)))


def frame(size: YokeSize) -> Part:
    radius, gap = size.guide_radius, size.clearance
    seats = {
        "left": (X, mirrored(size.guide), radius, size.rod_radius),
        "right": (X, size.guide, radius, size.rod_radius),
        "crank": (Z, size.bearing, 1.3 * radius, size.shaft_radius),
    }
    end = size.guide[1] + size.wall
    corners = [(x, 0, z) for x in (-end, end) for z in (size.bearing[0], 1.8 * radius)]
    foot, bolts = bolted_foot(
        corners, Y, (size.deck - size.foot_thickness, size.deck), size.wall / 2
    )
    stands = (pedestal(axis, Y, outer, span, size.deck) for axis, span, outer, _ in seats.values())
    casting, bushes = union([foot, *stands]), []
    for name, (axis, span, _, inner) in seats.items():
        casting, bush = bushed(casting, f"{name} bush", axis, inner + gap, span)
        bushes.append(bush)
    return Part((*bushes, Piece("casting", casting), bolts))


def make(r: float, beta: float, clearance: float | None = None) -> dict[str, Part]:
    require_buildable("beta", math.degrees(beta), *BUILDABLE)
    scale = r / YokeSize.r
    require_clearance(clearance, _MOST_CLEARANCE * scale)
    size = YokeSize(beta) if clearance is None else YokeSize(beta, clearance / scale)
    parts = {GROUND: frame(size), "crank": crank(size), "block": block(size), "yoke": yoke(size)}
    return {
        body: Part(tuple(replace(piece, solid=piece.solid.scaled(scale)) for piece in part.pieces))
        for body, part in parts.items()
    }

"""The pin's parts, in millimetres. The paper gives their shapes but no dimensions."""

import math
from dataclasses import dataclass, replace

from sim3d.catalog.papers import require_buildable, reused
from sim3d.model.arrays import Vector, X, Y, Z
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Part, Piece
from sim3d.model.transforms import pose, rotation
from sim3d.solids.fittings import bolted_foot, bushed, key, pedestal, yoke_bow
from sim3d.solids.primitives import (
    Span,
    block,
    bore,
    cylinder,
    hexagon,
    hull,
    plate,
    ring,
    union,
)
from sim3d.solids.stock import require_clearance

BUILDABLE = (1.0, 50.0)
"""The values of phi, in degrees, for which the parts clear each other."""
_MOST_CLEARANCE = 1.0


@dataclass(frozen=True)
class PinSize:
    phi: float
    clearance: float = 0.15
    chamfer: float = 1.2
    shaft_radius: float = 10
    boss_radius: float = 16
    nose_radius: float = 9
    nose_length: float = 30
    """From the centre to the tip."""
    neck_length: float = 34
    """From the centre back to the spacer."""
    spacer_width: float = 12
    hub_radius: float = 19
    hub_half_length: float = 15
    pin_radius: float = 6.5
    eye_radius: float = 13
    bow_radius: float = 44
    bow_depth: float = 11
    bow_half_width: float = 8
    collar_width: float = 8
    bearing_length: float = 24
    bearing_radius: float = 20
    bearing_gap: float = 44
    lever_length: float = 48
    floor: float = -52
    foot_thickness: float = 9
    foot_half_width: float = 46
    bolt_radius: float = 5

    @property
    def nose(self) -> Vector:
        return math.cos(self.phi), -math.sin(self.phi), 0.0

    @property
    def eye(self) -> Span:
        """Where an eye begins and ends along the side pins."""
        return (
            self.bow_radius - 2 * self.chamfer,
            self.bow_radius + self.bow_depth + 2 * self.chamfer,
        )

    @property
    def web(self) -> Span:
        """The spacer's boss on the shaft. It stays behind the plane in which the neck ends."""
        front = -(self.neck_length + self.boss_radius * math.sin(self.phi)) / math.cos(self.phi)
        return front - self.spacer_width, front

    @property
    def bearings(self) -> tuple[Span, Span]:
        """The tenon's two bearings along x: far enough back for the spacer and the bow to pass."""
        front = min(self.web[0], -self.eye[1] - self.collar_width) - self.collar_width / 2
        rear = front - self.bearing_length - self.bearing_gap
        return (front - self.bearing_length, front), (rear - self.bearing_length, rear)

    @property
    def top_bearing(self) -> Span:
        bottom = self.bow_radius + self.bow_depth + self.collar_width
        return bottom, bottom + self.bearing_length


def tenon(size: PinSize) -> Part:
    c, gap = size.chamfer, size.clearance
    (front_start, front_end), (rear_start, rear_end) = size.bearings
    tail = rear_start - 2 * size.collar_width
    shoulder = size.hub_half_length + gap
    root = (-size.neck_length - size.spacer_width, -size.neck_length)

    shaft = cylinder(X, size.shaft_radius, (tail, size.web[0] + c), c)
    thrust = cylinder(X, size.boss_radius - 2 * c, (front_end + gap, size.web[0] + c), c / 2)
    spacer = hull(
        cylinder(X, size.boss_radius, size.web, c), cylinder(size.nose, size.boss_radius, root, c)
    )
    neck = cylinder(size.nose, size.nose_radius + 2 * c, (root[1] - c, -shoulder), c / 2)
    nose = cylinder(size.nose, size.nose_radius, (-shoulder - c, size.nose_length), c)
    nut = hexagon(size.nose, size.boss_radius - c, (shoulder, shoulder + size.collar_width), c)
    collar = cylinder(
        X, size.boss_radius, (rear_start - gap - size.collar_width, rear_start - gap), c
    )
    seat = (rear_end + size.collar_width, front_start - size.collar_width)
    return Part(
        (
            key(X, Z, size.shaft_radius, seat),
            Piece("forging", union([shaft, thrust, spacer, neck, nose])),
            Piece("nut", nut),
            Piece("collar", collar),
        )
    )


@reused
def crossbeam(size: PinSize) -> Part:
    c = size.chamfer
    length = (-size.hub_half_length, size.hub_half_length)
    reach, tip = size.eye[0] - size.clearance, size.eye[1] + 3 * c
    hub = cylinder(X, size.hub_radius, length, 1.5 * c)
    arms = cylinder(Y, size.eye_radius - 2.5 * c, (-reach, reach), c)
    hole = bore(X, size.nose_radius + size.clearance, length, c / 2)
    pins = [
        Piece(name, cylinder(Y, size.pin_radius, (side * size.hub_radius, side * tip), c))
        for name, side in (("left pin", 1), ("right pin", -1))
    ]
    return Part((*pins, Piece("hub", hub + arms - hole)))


@reused
def stirrup(size: PinSize) -> Part:
    c, gap = size.chamfer, size.clearance
    outer = size.bow_radius + size.bow_depth
    bottom, top = size.top_bearing
    bow = yoke_bow(
        (size.bow_radius, outer),
        size.bow_half_width,
        size.eye,
        size.eye_radius,
        size.pin_radius + gap,
        c,
    )
    boss = cylinder(Z, size.eye_radius + c, (size.bow_radius - 2 * c, bottom - gap), c)
    seat = (top + gap, top + gap + size.collar_width)
    shaft = cylinder(Z, size.shaft_radius, (outer, seat[1] + 4 * c), c)
    ends = [(0, 0), (size.lever_length, 0)]
    lever = plate(ends, [size.boss_radius, size.nose_radius], seat, c)
    lever -= bore(Z, size.nose_radius / 2, seat, c / 2, at=(size.lever_length, 0, 0))
    return Part((Piece("bow", union([bow, boss, shaft])), Piece("lever", lever)))


def frame(size: PinSize) -> Part:
    c, radius = size.chamfer, size.bearing_radius
    front, rear = size.bearings
    deck = size.floor + size.foot_thickness

    def inside(span: Span, margin: float = c) -> Span:
        return span[0] + margin, span[1] - margin

    # A column rises from the front bearing and arches over to carry the stirrup's shaft.
    column, arm = inside(front, 3 * c), inside(size.top_bearing, 3 * c)
    width = (-size.eye_radius, size.eye_radius)
    bend = size.bearing_length
    centre = (column[1] + bend, 0, arm[0] - bend)
    elbow = ring(Z, (bend, bend + column[1] - column[0]), width, c, degrees=90)
    arch = [
        block(column, width, (0, centre[2] + c), c),
        elbow.placed(pose(rotation(X, math.pi / 2) @ rotation(Z, math.pi / 2), centre)),
        block((centre[0] - c, 0), width, arm, c),
        cylinder(Z, radius, inside(size.top_bearing), c),
    ]
    pedestals = [pedestal(X, Z, radius, span, deck) for span in size.bearings]
    side = size.foot_half_width - size.bolt_radius
    corners = [
        (x, y, 0)
        for x in (rear[0] - size.bolt_radius, front[1] - size.bolt_radius)
        for y in (-side, side)
    ]
    foot, bolts = bolted_foot(corners, Z, (size.floor, deck), size.bolt_radius)
    # A window in the foot shows the shaft from below.
    window = [(x, y) for x in inside((rear[1], front[0]), size.shaft_radius) for y in width]
    foot -= plate(window, size.shaft_radius, (size.floor - c, deck + c))

    casting, bushes = union([foot, *pedestals, *arch]), []
    for name, axis, span in (("front", X, front), ("rear", X, rear), ("top", Z, size.top_bearing)):
        casting, bush = bushed(
            casting, f"{name} bush", axis, size.shaft_radius + size.clearance, span
        )
        bushes.append(bush)
    return Part((*bushes, Piece("casting", casting), bolts))


def make(phi: float, clearance: float | None = None) -> dict[str, Part]:
    require_buildable("phi", math.degrees(phi), *BUILDABLE)
    require_clearance(clearance, _MOST_CLEARANCE)
    size = PinSize(phi) if clearance is None else PinSize(phi, clearance)
    same = replace(size, phi=0)  # The crossbeam and the stirrup do not depend on phi.
    return {
        GROUND: frame(size),
        "tenon": tenon(size),
        "crossbeam": crossbeam(same),
        "stirrup": stirrup(same),
    }

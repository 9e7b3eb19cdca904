"""A hinge whose body carries wheels on its axis: a shaft, in one bearing or between two."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from sim3d.model.arrays import Array, Z
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.solids.fittings import BRIGHT, bushed, handwheel
from sim3d.solids.primitives import Span, aimed, block, bore, cylinder
from sim3d.solids.spatial.bulk import Ring
from sim3d.solids.spatial.items import SEGMENTS, Fitting, Item, Port, Survey
from sim3d.solids.spatial.roles import other_body
from sim3d.solids.spatial.wheels import SHAFT, Mounted

BEARING_HALF, _WALL, _COLLAR, COLLAR_WIDTH = 0.75, 0.65, 0.8, 0.35
_WHEEL, _WHEEL_WIDTH, _FLAT = 2.1, 0.6, 0.82
_GAPS = (0.5, 1.5, 3, 4.5, 6.5, 9, 12, 16)
"""Between the wheels and a bearing's collar."""
_COST_OF_GAP, _COST_OF_OVERHANG, _UPRIGHT = 0.12, 4.0, 0.999
_LONG = 3.0
"""Wheels that take up more of a shaft than this are best between two bearings."""
_TO_VIEWER = np.array([0.6, -0.8, 0])
"""Bearings are best on the far side, where they hide nothing."""


def bearing(
    survey: Survey, body: str, at: Array, axis: Array, radius: float, mate: str, cap: str = ""
) -> Item:
    """A bushed boss for a journal of that radius, or else a plain `cap` that leaves its stand."""
    outer, span = radius + _WALL, (-BEARING_HALF, BEARING_HALF)

    def pieces() -> list[Piece]:
        boss = cylinder(axis, outer, span, survey.stock.chamfer, at)
        inside, proud = radius + survey.stock.clearance, (span[0] - 0.04, span[1] + 0.04)
        if cap:
            return [Piece(cap, boss - bore(axis, inside, span, 0, at))]
        housing, bush = bushed(boss, f"bush {mate}", axis, inside, proud, at)
        return [bush, Piece("link", housing)]

    port = Port(at, axis, root=radius + _WALL / 2, breadth=0.85 * outer, depth=0.7 * BEARING_HALF)
    return Item.bulky(body, [Ring(at, axis, (0, outer), span)], pieces, (port,), mate)


def on_pedestal(held: Item, radius: float) -> Item:
    """A bearing of the frame, on a hollow column that lets a shaft of that radius down."""
    (port,) = held.ports
    return replace(held, ports=(replace(port, hollow=radius + _COLLAR - SHAFT + 0.1),))


def end_wheel(name: str, at: Array, out: Array, start: float) -> tuple[Piece, Ring]:
    span = (start, start + _WHEEL_WIDTH)
    return Piece(name, handwheel(out, _WHEEL, span).shifted(at)), Ring(at, out, (0, _WHEEL), span)


def spindle(name: str, at: Array, axis: Array, span: Span) -> Piece:
    """A flat runs its whole length, so that wheels slide on and keep their phase."""
    flat = block((_FLAT * SHAFT, 1), (-1, 1), (span[0] - 1, span[1] + 1))
    solid = cylinder(Z, SHAFT, span, SHAFT / 8, segments=SEGMENTS) - flat
    return Piece(f"shaft {name}".strip(), aimed(solid, axis, at), BRIGHT)


@dataclass(frozen=True, eq=False)
class Shaft:
    survey: Survey
    body: str
    hinges: Sequence[Joint]
    """All on one axis, and to one other body."""
    wheels: Sequence[Mounted]

    @property
    def carrier(self) -> str:
        return other_body(self.hinges[0], self.body)

    @property
    def at(self) -> Array:
        return self.survey.points[self.hinges[0].at]

    @property
    def axis(self) -> Array:
        return np.array(self.hinges[0].axis)

    @property
    def span(self) -> Span:
        """What its wheels take up."""
        spans = np.array([each.along(self.at, self.axis) for each in self.wheels])
        return float(spans.min()), float(spans.max())

    def _open(self, way: int) -> bool:
        """Whether the shaft may run on past its last wheel at one end."""
        last = max(
            self.wheels, key=lambda each: max(way * z for z in each.along(self.at, self.axis))
        )
        return not last.overhung or float(way * last.axis @ self.axis) > 0

    def _fitting(self, gaps: dict[int, float], wheel_end: int, cost: float) -> Fitting:
        """With a bearing so far beyond the wheels at one end, or at each."""
        survey, at, axis, name = self.survey, self.at, self.axis, self.hinges[0].name
        play, pieces, bulk = survey.stock.clearance + 0.04, list[Piece](), list[Ring]()
        ends, ports, held = {}, list[Port](), list[Item]()
        for way, face in zip((-1, 1), self.span, strict=True):
            out, reach = way * axis, way * face
            collars = [reach + 0.1] if self._open(way) and way not in gaps else []
            if way in gaps:
                middle = reach + gaps[way] + COLLAR_WIDTH + play + BEARING_HALF
                held.append(bearing(survey, self.carrier, at + middle * out, axis, SHAFT, name))
                collars = [reach + gaps[way], middle + BEARING_HALF + play]
            for start in collars:
                reach = start + COLLAR_WIDTH
                collar = cylinder(out, _COLLAR, (start, reach), COLLAR_WIDTH / 5, at, SEGMENTS)
                pieces.append(Piece(f"collar {name} {len(pieces) + 1}", collar, BRIGHT))
            if way == wheel_end:
                wheel, ring = end_wheel(f"wheel {name}", at, out, reach + 0.3)
                pieces, bulk, reach = [*pieces, wheel], [*bulk, ring], ring.span[1]
            if collars:
                ports.append(Port(at + out * (reach + 0.6), axis, (out,), root=0))
            ends[way] = way * (
                reach + (1.2 if self._is_linked else 0.25) if collars else reach + 0.03
            )
        span = ends[-1], ends[1]
        made = [spindle(name, at, axis, span), *pieces]
        bulk.append(Ring(at, axis, (0, _COLLAR), span))
        if len(gaps) == 1 and self.carrier == GROUND:
            (way,) = gaps
            held = [on_pedestal(held[0], SHAFT)] if way * axis @ survey.mount > _UPRIGHT else held
        ports = [
            p if self._is_linked else Port(p.at - 0.6 * p.ways[0], axis, p.ways, root=0)
            for p in ports
        ]
        rod = Item.bulky(self.body, bulk, made.copy, tuple(ports), name, cost)
        return (rod, *held, *(each.item() for each in self.wheels))

    @property
    def _is_linked(self) -> bool:
        """Whether its body has other joints, and so needs a stub for an arm."""
        return len(self.survey.roles.joints[self.body]) > len(self.hinges) + sum(
            joint.travels and joint.turns for joint in self.survey.roles.joints[self.body]
        )

    def fittings(self) -> Iterator[Fitting]:
        survey, ways = self.survey, [way for way in (-1, 1) if self._open(way)]
        names = {hinge.name for hinge in self.hinges}
        driven = self.carrier == GROUND and any(d.joint in names for d in survey.mechanism.drives)
        level = abs(self.axis @ survey.mount) < 1 - _UPRIGHT
        for way, gap in product(ways, _GAPS):
            down = float(way * self.axis @ survey.mount)
            cost = _COST_OF_GAP * gap - down + 0.1 * float(way * self.axis @ _TO_VIEWER)
            wheel_end = 0 if not driven else -way if down > _UPRIGHT else way
            yield self._fitting(
                {way: gap}, wheel_end * (wheel_end in ways), cost + _COST_OF_OVERHANG
            )
            if len(ways) == 2 and level and self.carrier == GROUND and np.ptp(self.span) > _LONG:
                yield self._fitting(dict.fromkeys(ways, gap), way * driven, cost)

"""A hinge whose body carries wheels on its axis: a shaft, in one bearing or between two."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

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

BEARING_HALF, _WALL, _COLLAR, _COLLAR_WIDTH, _PEDESTAL_BORE = 0.75, 0.65, 0.8, 0.35, 0.9
BUSH_PROUD, _PROUD, _STUB = 0.04, 0.25, 1.2
"""How far a bush stands out of its boss, and a shaft out of its collar: bare, or for an arm."""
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
        inside, proud = (
            radius + survey.stock.clearance,
            (span[0] - BUSH_PROUD, span[1] + BUSH_PROUD),
        )
        if cap:
            return [Piece(cap, boss - bore(axis, inside, span, 0, at))]
        housing, bush = bushed(boss, f"bush {mate}", axis, inside, proud, at)
        return [bush, Piece("link", housing)]

    port = Port(at, axis, root=radius + _WALL / 2, breadth=0.85 * outer, depth=0.7 * BEARING_HALF)
    return Item.bulky(body, [Ring(at, axis, (0, outer), span)], pieces, (port,), mate)


def end_wheel(name: str, at: Array, out: Array, start: float) -> tuple[Piece, Ring]:
    span = (start, start + _WHEEL_WIDTH)
    return Piece(name, handwheel(out, _WHEEL, span).shifted(at)), Ring(at, out, (0, _WHEEL), span)


def spindle(name: str, at: Array, axis: Array, span: Span) -> Piece:
    """A flat runs its whole length, so that wheels slide on and keep their phase."""
    flat = block((_FLAT * SHAFT, 1), (-1, 1), (span[0] - 1, span[1] + 1))
    solid = cylinder(Z, SHAFT, span, SHAFT / 8, segments=SEGMENTS) - flat
    return Piece(f"shaft {name}".strip(), aimed(solid, axis, at), BRIGHT)


class _End(NamedTuple):
    """What a shaft has beyond its wheels, one way along it."""

    reach: float
    pieces: list[Piece]
    bulk: list[Ring]
    bearings: list[Item]
    ports: tuple[Port, ...]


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

    def _bearing(self, at: Array, out: Array) -> Item:
        """One of the frame's under an upright shaft lifts out of a hollow pedestal."""
        name, stands = self.hinges[0].name, out @ self.survey.mount > _UPRIGHT
        if not (stands and self.carrier == GROUND):
            return bearing(self.survey, self.carrier, at, self.axis, SHAFT, name)
        held = bearing(self.survey, GROUND, at, self.axis, SHAFT, name, f"bearing {name}")
        return replace(held, ports=(replace(held.ports[0], hollow=_PEDESTAL_BORE),))

    def _end(self, way: int, gap: float | None, has_wheel: bool) -> _End:
        """With a bearing between collars a `gap` beyond the wheels, or else one collar on them."""
        out, reach, name = way * self.axis, way * self.span[way > 0], self.hinges[0].name
        if not self._open(way):
            return _End(reach + _PROUD / 8, [], [], [], ())
        collars, held = [reach + _PROUD / 2], []
        if gap is not None:
            play = self.survey.stock.clearance + BUSH_PROUD
            middle = reach + gap + _COLLAR_WIDTH + play + BEARING_HALF
            collars = [reach + gap, middle + BEARING_HALF + play]
            held = [self._bearing(self.at + middle * out, out)]
        spans = [(start, start + _COLLAR_WIDTH) for start in collars]
        solids = (cylinder(out, _COLLAR, s, _COLLAR_WIDTH / 5, self.at, SEGMENTS) for s in spans)
        pieces = [Piece(f"collar {name} {k + 2 + way}", s, BRIGHT) for k, s in enumerate(solids)]
        reach, bulk = spans[-1][1], []
        if has_wheel:
            wheel, ring = end_wheel(f"wheel {name}", self.at, out, reach + _PROUD)
            pieces, bulk, reach = [*pieces, wheel], [ring], ring.span[1]
        stub = _STUB if self._is_linked else 0
        port = Port(self.at + out * (reach + stub / 2), self.axis, (out,), root=0)
        return _End(reach + max(stub, _PROUD), pieces, bulk, held, (port,))

    def _fitting(self, gaps: Mapping[int, float], wheel_end: int, cost: float) -> Fitting:
        back, front = (self._end(way, gaps.get(way), way == wheel_end) for way in (-1, 1))
        name, span = self.hinges[0].name, (-back.reach, front.reach)
        pieces = [spindle(name, self.at, self.axis, span), *back.pieces, *front.pieces]
        bulk = [Ring(self.at, self.axis, (0, _COLLAR), span), *back.bulk, *front.bulk]
        rod = Item.bulky(self.body, bulk, pieces.copy, back.ports + front.ports, name, cost)
        return (rod, *back.bearings, *front.bearings, *(each.item() for each in self.wheels))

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

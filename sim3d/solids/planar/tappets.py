"""A follower that only slides on the frame: a round stem in a guide, with a spring round it.

With the style `valve`, the stem ends in a poppet head at the slide's point, and that has a seat.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim3d.model.arrays import Array, Z
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece, Strut
from sim3d.model.transforms import pose
from sim3d.solids.elements import valve
from sim3d.solids.planar.elements import Element, Sheet
from sim3d.solids.planar.links import convex
from sim3d.solids.planar.plan import Capsule, Member, filled, spot, to_segment
from sim3d.solids.primitives import Solid, Span, cylinder, union

# In radii of a link's end.
STEM, SPRING, _COLLAR, _GUIDE, _GUIDE_LENGTH = 0.42, 1.15, 0.3, 0.68, 2.4
_CLOSED, _SHORTEST, _HEAD = 3.2, 1.2, 2.3
"""The spring's length at full lift, usually and at least; and the radius of a valve's head."""
_HEAD_OF_BORE = 0.36


@dataclass(frozen=True, eq=False)
class Tappet:
    sheet: Sheet
    guide: Joint
    body: str
    origin: complex
    """On the stem's line, where the foot that touches the cam ends."""
    way: complex
    """Along the stem, away from the cam."""

    @cached_property
    def travel(self) -> Span:
        slid = ((self.sheet.seen(GROUND, self.body, self.origin) - self.origin) / self.way).real
        return min(float(slid.min()), 0), max(float(slid.max()), 0)

    @cached_property
    def X_ST(self) -> Array:
        """From a frame whose z is along the stem, and whose x is towards the viewer."""
        ahead = np.array(spot(self.way))
        return pose(np.column_stack([Z, np.cross(ahead, Z), ahead]), spot(self.origin))

    def along(self, point: str) -> float:
        return ((self.sheet.point(point) - self.origin) / self.way).real

    def _round(self, radius: float, span: Span) -> Solid:
        return cylinder(Z, radius, span, self.sheet.stock.chamfer / 2, segments=32)

    def _room(self, radius: float, span: Span) -> list[Capsule]:
        corners = [self.origin + self.way * complex(x, y) for x in span for y in (-radius, radius)]
        return filled(convex(corners), 0, (-radius, radius))

    def _engine(self, shut: float) -> Member | None:
        """The cylinder in whose head the valve is."""
        head = np.array(self.origin + self.way * shut)
        for member in self.sheet.members:
            near = (to_segment(head, *np.array(c[:2])) < member.half for c in member.footprint)
            if member.body == GROUND and member.recessed and any(near):
                return member
        return None

    def elements(self, foot: list[Piece], footprint: list[Capsule]) -> Iterator[Element]:
        stock, mechanism, (back, forth) = self.sheet.stock, self.sheet.mechanism, self.travel
        w, gap, name = stock.radius, stock.clearance, self.guide.name
        stem, collar, stroke = STEM * w, _COLLAR * w, forth - back
        spring_seat = collar + forth + max(_CLOSED * w, stroke)
        guide_end = spring_seat + _GUIDE_LENGTH * w
        end = max(guide_end - back + w / 2, *map(self.along, mechanism.bodies[self.body]), 0)
        fixed, room, moving, enters = list[Solid](), list[Capsule](), list[Solid](), None
        if mechanism.styling.slides.get(name) == "valve":
            engine = self._engine(self.along(self.guide.at) + back)
            head = _HEAD_OF_BORE * engine.half if engine else _HEAD * w
            head = max(mechanism.styling.bores.get(name, 2 * head) / 2, 2 * stem)
            port, least = valve.PORT * head, collar + forth + _SHORTEST * w
            end = max(self.along(self.guide.at), least + w + port - back)
            shut = (0, 0, end + back)
            guide_end = end + back - (valve.NECK * head + gap if engine else port)
            spring_seat = max(min(spring_seat, end + back - port - 1.6 * w), least)
            moving.append(valve.poppet(head, stem).shifted((0, 0, end)))
            footprint = footprint + self._room(head, (end - head, end))
            if engine:
                cavity = valve.recess(head, stroke, engine.half, stem, gap).shifted(shut)
                cavity += cylinder(Z, stem + gap, (0, end + back), segments=32)
                enters = engine, cavity.placed(self.X_ST)
            else:
                fixed.append(valve.seat(head, stem, gap).shifted(shut))
                room += self._room(valve.HOUSING * head, (guide_end - head / 2, end + back))
        moving.append(self._round(stem, (collar / 2, end - stem / 10)))
        retainer = self._round(SPRING * w, (-collar / 10, collar)).placed(self.X_ST)
        pieces = [Piece("stem", union(moving).placed(self.X_ST)), *foot, Piece("link", retainer)]
        ends = [spot(self.origin + self.way * each) for each in (spring_seat, collar)]
        spring = Strut(
            (GROUND, self.body), (ends[0], ends[1]), 0.95 * SPRING * w, True, False, False
        )
        footprint = footprint + self._room(stem, (0, end))
        footprint += self._room(SPRING * w, (0, spring_seat - forth))
        yield Element(
            self.body,
            "tappet",
            (),
            lambda _: pieces,
            footprint,
            w,
            stretching=(spring,),
            enters=enters,
        )

        fixed.append(self._round(SPRING * w, (spring_seat, spring_seat + collar)))
        fixed.append(self._round(_GUIDE * w + gap, (spring_seat + collar / 2, guide_end - gap)))
        hole = cylinder(Z, stem + gap, (0, end + stroke), segments=32)
        guide = [Piece("link", (union(fixed) - hole).placed(self.X_ST))]
        room += self._room(SPRING * w, (spring_seat, guide_end))
        post = self.origin + self.way * min(
            spring_seat + collar + 0.9 * w, (spring_seat + guide_end) / 2
        )
        posts = () if enters else (post,)
        yield Element(
            GROUND, f"guide {name}", posts, lambda _: guide, room, w, cavity=hole.placed(self.X_ST)
        )

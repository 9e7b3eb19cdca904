"""Gears, pulleys, cams and threads in space, before they are put on shafts."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import BeltLoop, Piece
from sim3d.model.transforms import basis, moved, pose
from sim3d.solids.planar.elements import Drawing, Element, Sheet
from sim3d.solids.planar.links import disc
from sim3d.solids.planar.plan import Capsule, spot
from sim3d.solids.primitives import Span
from sim3d.solids.spatial.bulk import Bulk, Prism, Ring
from sim3d.solids.spatial.items import TINY, Item, Port, Survey, length

SHAFT, HUB = 0.52, 1.0
"""The radii of a shaft, and of a wheel's hub."""
_SUNK = 0.05
IN_MESH = "\nmesh"
"""The mate of all wheels. The model says where they are, so no search could part them."""


@dataclass(frozen=True, eq=False)
class Mounted:
    """One body's share of a transmission."""

    body: str
    at: Array
    axis: Array
    span: Span
    """What it takes up of that axis."""
    pieces: Sequence[Piece]
    bulk: Sequence[Bulk]
    ports: tuple[Port, ...] = ()
    """Where bars may hold it, if no shaft does."""
    identity: Hashable = None
    overhung: bool = False
    """Whether its shaft may come only from ahead, as a bevel's does."""
    keyed: bool = True
    """Whether it may go on a shaft at all."""
    belts: tuple[BeltLoop, ...] = ()
    """In the model's own unit."""

    def is_on(self, at: Array, axis: Array) -> bool:
        off = length(np.cross(axis, self.at - at)) + length(np.cross(axis, self.axis))
        return self.keyed and off < 1e3 * TINY

    def along(self, at: Array, axis: Array) -> Span:
        """Its span on a shaft through `at`."""
        low, high = sorted(float((self.at + z * self.axis - at) @ axis) for z in self.span)
        return low, high

    def item(self, ports: tuple[Port, ...] = ()) -> Item:
        made = Item.bulky(self.body, self.bulk, lambda: self.pieces, ports, IN_MESH)
        return replace(made, belts=self.belts)


def faces_of(at: Array, axis: Array, span: Span) -> tuple[Port, ...]:
    """Ports for a bar that leaves either face along the axis."""
    return tuple(
        Port(at + axis * (z - way * _SUNK), None, (way * axis,))
        for z, way in zip(span, (-1, 1), strict=True)
    )


def _bulk(capsule: Capsule, X_WS: Array, scale: float) -> Iterator[Bulk]:
    start, end, radius = capsule.start / scale, capsule.end / scale, capsule.radius / scale
    span = (capsule.span[0] / scale, capsule.span[1] / scale)
    if abs(end - start) < TINY:
        yield Ring(moved(X_WS, np.array([spot(start)]))[0], X_WS[:3, 2], (0, radius), span)
    else:
        side = 1j * (end - start) / abs(end - start) * max(radius, 0.01)
        yield Prism(X_WS, np.array([start - side, end - side, end + side, start + side]), span)


def _lifted(survey: Survey, sheet: Sheet, element: Element) -> Mounted:
    w, axis = survey.scale, sheet.X_WS[:3, 2]
    X_WS = pose(sheet.X_WS[:3, :3], (sheet.X_WS[:3, 3] - survey.middle) / w)
    anchors = [X_WS[:3] @ (*spot(at / w), 1) for at in element.anchors]
    drawn = element.draw(dict.fromkeys(element.anchors, HUB * w))
    pieces = [
        replace(p, name=element.name, look=element.look) if p.name == "link" else p for p in drawn
    ]
    span = (-element.half / w, element.half / w)
    if element.web:
        hub = disc(element.anchors[0], HUB * w, (-element.half, element.half), sheet.stock)
        pieces[0] = replace(pieces[0], solid=pieces[0].solid + hub)
    lowest = max(anchors, key=lambda at: round(float(at @ survey.mount), 6), default=X_WS[:3, 3])
    bulk = [each for capsule in element.footprint for each in _bulk(capsule, X_WS, w)]
    return Mounted(
        element.body if element.body in survey.mechanism.bodies else GROUND,
        lowest,
        axis,
        span,
        [replace(p, solid=p.solid.scaled(1 / w).placed(X_WS)) for p in pieces],
        bulk,
        faces_of(lowest, axis, span)[: 1 if element.body == GROUND else 2] if anchors else (),
        element.identity,
        keyed=len(anchors) == 1,
        belts=tuple(b.placed(sheet.X_WS) for b in element.stretching if isinstance(b, BeltLoop)),
    )


def from_sheet(survey: Survey, joint: Joint, drawing: Drawing) -> Iterator[Mounted]:
    """A flat transmission, drawn square to its axis through its point."""
    w, stock = survey.scale, survey.stock
    X_WS = pose(basis(joint.axis), survey.mechanism.points[joint.at])
    real = replace(stock, radius=w, thickness=w * stock.thickness, clearance=w * stock.clearance)
    sheet = Sheet(survey.motion, real, X_WS)
    return (_lifted(survey, sheet, element) for element in drawing.elements(sheet))

"""How gears, pulleys and cams are fixed to their bodies.

One that has room for all its body's pins is that body. Otherwise the body is a link as usual, and
each is keyed to it: by a hollow hub where a pin passes through both, and elsewhere by a stud.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace

from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.planar import links
from sim3d.solids.planar.elements import Drawing, Element, Sheet
from sim3d.solids.planar.plan import Capsule, Member, Pin, Plan

_HUB_WALL, _POST = 0.36, 0.6
"""In radii of a link's end."""
_SAME_PLACE = 1e-4
"""Likewise."""


def _shared_layers(meshes: Iterable[Sequence[Element]]) -> dict[Element, Hashable]:
    """Each element once, with its mates: all that it meshes with, however indirectly."""
    first: dict[Hashable, Element] = {}
    groups: dict[Element, list[Element]] = {}
    for elements in meshes:
        here = [first.setdefault(each.identity or each, each) for each in elements]
        group = list(dict.fromkeys(e for each in here for e in groups.get(each, [each])))
        groups |= dict.fromkeys(group, group)
    return {
        each: next((e.enters[0].mates for e in group if e.enters), group[0])
        for each, group in groups.items()
    }


class Mounting:
    """The elements of one station. `prepare` comes before its links are drawn, `finish` after."""

    def __init__(self, plan: Plan, drawings: Mapping[str, Drawing]) -> None:
        self.plan = plan
        sheet = Sheet(plan.motion, plan.stock, members=plan.members)
        self.mates = _shared_layers([*each.elements(sheet)] for each in drawings.values())
        self._keyed: dict[Element, list[Pin]] = {}

    def _pins_at(self, body: str, at: complex) -> list[Pin]:
        near = _SAME_PLACE * self.plan.stock.radius
        pins = (pin for pin in self.plan.pins if body in pin.riders and not pin.shoe)
        return [pin for pin in pins if abs(pin.at - at) < near and not pin.hollow]

    def _member(self, element: Element, pins: Sequence[Pin], marks: Sequence[complex]) -> Member:
        stock, body = self.plan.stock, element.body
        circles = dict.fromkeys(marks, stock.pin) | {pin.at: pin.boss(stock) for pin in pins}
        bossed = pins if element.web else ()
        made = links.member(body, bossed, marks, stock, (), element.footprint, element.half)
        made.pieces[-1:] = [*element.draw(circles), *made.pieces[-1:] * bool(bossed)]
        made.pins, made.name, made.mates = list(pins), element.name, self.mates[element]
        made.path, made.stretching = element.path, element.stretching
        made.cavity, made.look, made.foremost = element.cavity, element.look, element.foremost
        for pin in pins:
            pin.girth = max(pin.girth, element.web * (pin.at == element.anchors[0]))
        if element.enters:
            host, cavity = element.enters
            host.pieces = [replace(piece, solid=piece.solid - cavity) for piece in host.pieces]
        self.plan.members.append(made)
        return made

    def _on_frame(self, element: Element) -> None:
        pins = []
        for at in element.anchors:
            here = [pin for pin in self._pins_at(GROUND, at) if not pin.slots][:1]
            for pin in here:
                pin.rooted_in = GROUND
            if not here:
                here = [Pin(at, (GROUND,), stout=_POST * self.plan.stock.radius, side=-1)]
                self.plan.pins += here
            pins += here
        self._member(element, pins, ())

    def _whole_body(self, elements: Sequence[Element]) -> Element | None:
        """The one that can carry all the rest."""
        plan, body = self.plan, elements[0].body
        pins, stock = plan.pins_of(body), plan.stock
        if plan.members_of(body) or body in plan.mechanism.styling.bodies:
            return None
        if any(pin.shoe or body not in pin.riders for pin in pins):
            return None
        if not all(any(e.covers(at) for e in elements) for at in links.tracers_of(plan, body)):
            return None
        for each in sorted(elements, key=lambda element: -element.web):
            places = [(pin.at, pin.collar(stock)) for pin in pins]
            places += [(at, stock.collar) for e in elements if e is not each for at in e.anchors]
            if all(each.holds(*place) for place in places):
                return each
        return None

    def _marks(self, element: Element) -> list[complex]:
        tracers = links.tracers_of(self.plan, element.body)
        return [at for at in tracers if element.holds(at, self.plan.stock.pin / 2)]

    def prepare(self) -> None:
        """Makes the bodies that need no link, and adds the studs that links must reach."""
        plan = self.plan
        for body in dict.fromkeys(each.body for each in self.mates):
            elements = [each for each in self.mates if each.body == body]
            if body == GROUND or body not in plan.mechanism.bodies:
                for each in elements:
                    self._on_frame(each)
                continue
            whole = self._whole_body(elements)
            marks = self._marks(whole) if whole else []
            for each in (each for each in elements if each is not whole):
                self._keyed[each] = []
                for at in each.anchors:
                    if not self._pins_at(body, at):
                        name = f"{each.name} stud {len(self._keyed[each]) + 1}"
                        plan.pins.append(Pin(at, (body,), name=name, rooted_in=body))
                    self._keyed[each] += self._pins_at(body, at)[:1]
            if whole:
                self._member(whole, plan.pins_of(body), marks).name = "link"

    def _reach(self, member: Member, pin: Pin) -> None:
        """Gives a member a boss for a pin, on an arm if it has nothing there yet."""
        stock, span = self.plan.stock, (-member.half, member.half)
        boss = links.disc(pin.at, pin.boss(stock), links.inset(span, stock.chamfer / 4), stock)
        root = min((p.at for p in member.pins), key=lambda at: abs(at - pin.at), default=pin.at)
        if root != pin.at:
            boss += links.bar(root, pin.at, span, stock)
        member.pieces.append(Piece("link", boss))
        member.footprint.append(Capsule(root, pin.at, pin.boss(stock), span))
        member.pins.append(pin)

    def finish(self) -> None:
        plan, hubs = self.plan, dict[tuple[str, Pin], Pin]()
        for element, pins in self._keyed.items():
            body, members = element.body, plan.members_of(element.body)
            for pin in list(pins):
                host = next((each for each in members if pin in each.pins), None)
                if host is None:
                    self._reach(members[0], pin)
                elif len(pin.bodies) > 1:
                    if (body, pin) not in hubs:
                        stout = pin.radius(plan.stock) + _HUB_WALL * plan.stock.radius
                        hub = Pin(pin.at, (body,), name=pin.name, stout=stout, hollow=pin)
                        plan.pins.append(hubs.setdefault((body, pin), hub))
                        self._reach(host, hub)
                    pins.append(hubs[body, pin])
            # A small wheel would not show against a large one of its own colour.
            larger = (e.body == body and e.web > element.web > 0 for e in self.mates)
            self._member(element, pins, ()).look = element.look or (BRIGHT if any(larger) else None)

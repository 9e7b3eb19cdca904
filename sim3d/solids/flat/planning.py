"""What each body becomes when there are only plates and round pins to make it of.

It is planned as any planar machine is, but a slide is two pins in a slot, whatever its style.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sim3d.model.joints import Cam, Joint, Rack
from sim3d.model.loads import Spring
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.styling import Shape
from sim3d.solids.joints import LayeredSolids, solids_of
from sim3d.solids.planar import cranks, links
from sim3d.solids.planar.attachments import attach
from sim3d.solids.planar.cams import Contact
from sim3d.solids.planar.elements import Drawing, Element, Sheet
from sim3d.solids.planar.engines import turns_fully
from sim3d.solids.planar.mounting import Mounting
from sim3d.solids.planar.plan import Member, Pin, Plan, flat, merged, straight_slot
from sim3d.solids.planar.planning import Remedy
from sim3d.solids.planar.spiders import spider
from sim3d.solids.planar.springs import Anchored, spring_member
from sim3d.solids.planar.stations import Plane, shaft_pins
from sim3d.solids.planar.structure import Structure
from sim3d.solids.stock import Stock

_SHORTEST_GUIDE = 2.0
"""From a slide's point to each of its pins, in radii of a link's end."""
_SECOND_STUD = 1.5
"""From a rack's lug, as a share of the way to its middle."""


def with_plain_slides(mechanism: Mechanism) -> Mechanism:
    """So that no cam gets a round tappet, and no rack a grooved channel."""
    slides = {name: "rail" for name, joint in mechanism.joints.items() if joint.is_slide}
    return replace(mechanism, styling=replace(mechanism.styling, slides=slides))


def _guide_pins(motion: Motion, joint: Joint, stock: Stock) -> list[Pin]:
    """Two pins in one slot. The further off its line the slider is pushed, the further apart."""
    mechanism = motion.mechanism
    shoe = _pin_of(motion, joint, stock)
    (slider,), (slot,) = shoe.riders, shoe.slots
    others = [j for j in mechanism.joints.values() if slider in j.bodies and j is not joint]
    pushed = [shoe.at]
    for other in others:
        at = flat(mechanism, other.at)
        if other.is_hinge:
            pushed.append(at)
        elif other.slide and isinstance(solids_of(other), LayeredSolids):
            pushed += [end for s in _pin_of(motion, other, stock).slots for end in s.path]
    lever = np.abs(((np.array(pushed) - shoe.at) / shoe.shoe).imag).max()
    half = max(_SHORTEST_GUIDE * stock.radius, float(lever) / 2)
    slot = straight_slot(motion, joint, shoe.at, slot.body, slider, half + stock.overrun)
    return [
        Pin(shoe.at + side * half * shoe.shoe, (slider,), (slot,), name=f"{joint.name}.{number}")
        for number, side in enumerate((-1, 1), start=1)
    ]


def _pin_of(motion: Motion, joint: Joint, stock: Stock) -> Pin:
    solids = solids_of(joint)
    assert isinstance(solids, LayeredSolids)
    return solids.pin(motion, joint, stock)


def _bands(motion: Motion, joints: Sequence[Joint], stock: Stock) -> Iterator[Anchored]:
    """A rubber band from each cam's axle holds its follower on it."""
    for joint in (joint for joint in joints if isinstance(joint, Cam)):
        contact = Contact(Sheet(motion, stock), joint)
        ends = contact.centre, contact.follower().anchors[0]
        yield Anchored(f"\nband {joint.name}", Spring(joint.name, 1, 0, 0), joint.bodies, ends)


def _pinned(structure: Structure, plane: Plane, stock: Stock) -> tuple[Plan, list[Anchored]]:
    motion = structure.motion
    bands = list(_bands(motion, plane.joints, stock))
    pins = [pin for band in bands for pin in band.pins()]
    for joint in (joint for joint in plane.joints if joint.name not in structure.drawings):
        pin = _pin_of(motion, joint, stock)
        pins += _guide_pins(motion, joint, stock) if pin.shoe else [pin]
    pins = merged(pins, motion, stock)
    for pin in pins:  # The first rider says where a pin goes.
        pin.riders = tuple(sorted(pin.riders, key=lambda body: body not in motion.mechanism.bodies))
    pins += [pin for shaft in plane.shafts.items() for pin in shaft_pins(motion.mechanism, *shaft)]
    return Plan(motion, stock, pins, shafts={*plane.shafts}), bands


def _with_second_stud(rack: Element) -> Element:
    """A rack that moves has one lug, about which a single glued pin would let it twist."""
    if len(rack.anchors) > 1 or rack.web:
        return rack
    (lug,), back = rack.anchors, rack.footprint[0]
    way, middle = back.end - back.start, (back.start + back.end) / 2
    return replace(rack, anchors=(lug, lug + _SECOND_STUD * way * ((middle - lug) / way).real))


def _drawing(structure: Structure, joint: Joint) -> Drawing:
    usual = structure.drawings[joint.name]
    if isinstance(joint, Rack):
        return usual._replace(elements=lambda sheet: map(_with_second_stud, usual.elements(sheet)))
    return usual


def _members(plan: Plan, body: str, order: Sequence[Pin]) -> list[Member]:
    pins, style = plan.pins_of(body), plan.mechanism.styling.bodies.get(body)
    if body in plan.shafts and turns_fully(plan.motion, body) and len(pins) > 2:
        *throws, back, front = pins
        order = [back, *(order or throws), front]
    if order and all(body in pin.riders for pin in pins):
        return cranks.stepped(plan, body, order, False, None)
    if saddled := cranks.saddled(plan, body):
        return saddled
    if not style and (arms := spider(plan, body)):
        return [arms]
    style = "plate" if style in ("plate", "disc") else "bar"
    return [links.link(body, pins, links.tracers_of(plan, body), plan.stock, style)]


def _in_sheet(shape: Shape, stock: Stock) -> Shape:
    """As it is seen from the front."""
    corners = tuple((x, y, 0.0) for x, y, _ in shape.corners)
    return Shape(
        body=shape.body,
        type="disc" if shape.type == "wheel" else shape.type,
        at=(*shape.at[:2], 0),
        radius=shape.radius,
        width=stock.thickness,
        size=(*shape.size[:2], stock.thickness),
        corners=corners,
    )


def has_outline(shape: Shape, structure: Structure) -> bool:
    """Whether a model's shape can be part of its body's plate."""
    faces_front = shape.type == "box" or (shape.type != "ball" and abs(shape.axis[2]) > 1 - 1e-9)
    joints = structure.mechanism.joints
    is_wheel = any(shape.body in joints[name].bodies for name in structure.drawings)
    return faces_front and shape.body != GROUND and not is_wheel


def plan_of(structure: Structure, plane: Plane, stock: Stock, remedy: Remedy) -> Plan:
    plan, bands = _pinned(structure, plane, stock)
    for pin in plan.pins:
        if remedy.journal and pin.is_pivot and pin.at == remedy.journal[0]:
            pin.stout, pin.rooted_in = remedy.journal[1], GROUND
    drawn = (joint for joint in plane.joints if joint.name in structure.drawings)
    mounting = Mounting(plan, {joint.name: _drawing(structure, joint) for joint in drawn})
    planned = list(plan.pins)
    mounting.prepare()
    for pin in (pin for pin in plan.pins if pin not in planned):
        pin.stout = 0  # A post of the frame is a rod like any other.
    for body in [body for body in (*plane.shafts, *plane.bodies) if not plan.members_of(body)]:
        pins = plan.pins_of(body)
        order = [next(p for p in pins if p.at == at) for at in remedy.stepped.get(body, ())]
        plan.members += _members(plan, body, order)
    mounting.finish()
    for body in plane.bodies:
        own = (each for each in plan.mechanism.styling.shapes if each.body == body)
        if shapes := [_in_sheet(each, stock) for each in own if has_outline(each, structure)]:
            roots = [pin.rooted_in for pin in plan.pins]
            attach(plan.members_of(body)[0], shapes, 0, stock)
            for pin, root in zip(plan.pins, roots, strict=True):
                pin.rooted_in = root  # A shape in the sheet leaves room for every collar.
    plan.members += [spring_member(plan, band) for band in bands]
    return plan

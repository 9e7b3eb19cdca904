"""What each body of a station becomes, by the rules a designer would use."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, permutations
from typing import NamedTuple, cast

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.solids.joints import LayeredSolids, solids_of
from sim3d.solids.planar import beams, cranks, links, pistons
from sim3d.solids.planar.attachments import attach
from sim3d.solids.planar.cylinders import cylinder_members
from sim3d.solids.planar.engines import throw_of, turns_fully
from sim3d.solids.planar.journals import wide_journals
from sim3d.solids.planar.mounting import Mounting
from sim3d.solids.planar.plan import Member, Plan, merged
from sim3d.solids.planar.sleeves import sleeve_members
from sim3d.solids.planar.spiders import spider
from sim3d.solids.planar.springs import Anchored, spring_member
from sim3d.solids.planar.stations import Plane, shaft_pins
from sim3d.solids.planar.structure import Structure
from sim3d.solids.stock import Stock

_DRIVING_WHEEL = 2.3
"""The radius of the wheel that works a crosshead, in throws of its crank."""
_MOST_ORDERS = 6


class Remedy(NamedTuple):
    """What to change where plain links cannot clear each other."""

    stepped: Mapping[str, Sequence[complex]] = {}
    """For each body that is stepped, the places of its pins from back to front."""
    journal: tuple[complex, float] | None = None


def _pinned(structure: Structure, plane: Plane, stock: Stock) -> tuple[Plan, list[Anchored]]:
    motion, here = structure.motion, {*plane.bodies, *plane.shafts}
    joints = [joint for joint in plane.joints if joint.name not in structure.unpinned]
    springs = [
        s for s in structure.springs(stock) if here & {*s.bodies} and {*s.bodies} <= {*here, GROUND}
    ]
    pins = [pin for spring in springs for pin in spring.pins()]
    pins += [cast(LayeredSolids, solids_of(j)).pin(motion, j, stock) for j in joints]
    pins = merged(pins, motion, stock)
    for pin in pins:  # The first rider says where a pin goes.
        pin.riders = tuple(sorted(pin.riders, key=lambda body: body not in motion.mechanism.bodies))
    pins += [pin for shaft in plane.shafts.items() for pin in shaft_pins(motion.mechanism, *shaft)]
    return Plan(motion, stock, pins, shafts={*plane.shafts}), springs


def _usual(structure: Structure, plan: Plan, body: str, balanced: bool) -> list[Member]:
    """A body in the style that the model names, or that its place in the machine suggests."""
    mechanism, pins = plan.mechanism, plan.pins_of(body)
    style, tracers = mechanism.styling.bodies.get(body), links.tracers_of(plan, body)
    if body in structure.own:
        return [structure.own[body](plan)]
    if saddled := cranks.saddled(plan, body):
        return saddled
    if style == "beam":
        return [beams.beam(plan, body, in_order=True)]
    if not style and balanced:
        return [cranks.web(plan, body, pins, tracers, balanced)]
    if not style and structure.drawings and (arms := spider(plan, body)):
        return [arms]
    has_shapes = any(shape.body == body for shape in mechanism.styling.shapes)
    if not style and structure.cylinders and not structure.plain and beams.is_platform(plan, body):
        return [beams.platform(plan, body)]
    if not style and structure.is_arm and len(pins) > 2:
        return [beams.beam(plan, body, in_order=False)]
    if not style and structure.is_arm and not has_shapes and (scoop := beams.bucket(plan, body)):
        ears = links.link(body, pins, [], plan.stock, "plate")
        attach(ears, scoop, 0, plan.stock)
        return [ears]
    return [links.link(body, pins, tracers, plan.stock, style or "bar")]


def _shapes_height(mechanism: Mechanism, plane: Plane, body: str) -> float | None:
    """The z in the model of a body's layer. None in all but the first of several sides."""
    own = [joint for joint in mechanism.joints.values() if body in joint.bodies]
    here = [mechanism.points[joint.at][2] for joint in own if joint in plane.joints]
    return float(np.mean(here)) if own[0] in plane.joints else None


def plan_of(
    structure: Structure, plane: Plane, stock: Stock, remedy: Remedy, pitch: float, view: Array
) -> Plan:
    """`pitch` is the distance to the nearest other station, and `view` the way to the viewer."""
    plan, springs = _pinned(structure, plane, stock)
    mechanism, names = plan.mechanism, [joint.name for joint in plane.joints]
    here = [structure.pistons[name] for name in names if name in structure.pistons]
    trunks = [each for each in here if each.rod]
    pistons.widen_crank_pins(plan, trunks)
    for pin in plan.pins:
        pin.stout = min(pin.stout, *map(structure.stoutest_on, pin.riders))
        if remedy.journal and pin.is_pivot and pin.at == remedy.journal[0]:
            pin.stout, pin.rooted_in = remedy.journal[1], GROUND
    for each in trunks:
        plan.members += pistons.trunk_piston(plan, each, trunks, pitch, view)
    for name in (name for name in names if name in structure.cylinders):
        plan.members += cylinder_members(plan, structure.cylinders[name], name in structure.sprung)
    for name in (name for name in names if name in structure.sleeves):
        plan.members += sleeve_members(plan, structure.sleeves[name])
    mounting = Mounting(plan, {k: each for k, each in structure.drawings.items() if k in names})
    mounting.prepare()
    engines = {body for each in trunks if each.crank for body in each.crank.bodies}
    wheels = {
        body: _DRIVING_WHEEL * throw_of(plan.motion, each)
        for each in here
        if each.crank and not each.rod
        for body in each.crank.bodies
    }
    for body in [body for body in (*plane.shafts, *plane.bodies) if not plan.members_of(body)]:
        pins, style = plan.pins_of(body), mechanism.styling.bodies.get(body)
        wheel = (
            wheels.get(body, 0 if style == "disc" else None) if style in (None, "disc") else None
        )
        order = [next(p for p in pins if p.at == at) for at in remedy.stepped.get(body, ())]
        if body in plane.shafts and turns_fully(plan.motion, body) and len(pins) > 2:
            *throws, back, front = pins
            order = [back, *(order or throws), front]
        if order and not any(pin.shoe or body not in pin.riders for pin in pins):
            plan.members += cranks.stepped(plan, body, order, body in engines, wheel)
        elif wheel:
            plan.members.append(links.wheel(body, pins, links.tracers_of(plan, body), stock, wheel))
        else:
            plan.members += _usual(structure, plan, body, body in engines)
    mounting.finish()
    for each in (each for each in here if not each.rod):
        plan.members.append(pistons.crosshead(plan, each, plan.members_of(each.body)[0], view))
    for body in plane.bodies:
        shapes = [shape for shape in mechanism.styling.shapes if shape.body == body]
        if shapes and (height := _shapes_height(mechanism, plane, body)) is not None:
            attach(plan.members_of(body)[0], shapes, height, stock)
    plan.members += [spring_member(plan, spring) for spring in springs]
    return plan


def remedies(plan: Plan, plane: Plane, clashes: bool) -> Iterator[Remedy]:
    """Stepped cranks, with the longest throw nearest the frame first; then a wide journal."""
    orders: dict[str, list[list[complex]]] = {}
    for body in plane.bodies:
        pins = plan.pins_of(body)
        if len(pins) > 2 and len(plan.members_of(body)) == 1 and turns_fully(plan.motion, body):
            pivot = next((pin for pin in pins if pin.is_pivot), pins[0]).at
            throws = sorted((p.at for p in pins if p.at != pivot), key=lambda at: -abs(at - pivot))
            orders[body] = [[pivot, *each] for each in islice(permutations(throws), _MOST_ORDERS)]
    if len(orders) > 1:
        yield Remedy({body: each[0] for body, each in orders.items()})
    yield from (Remedy({body: order}) for body, each in orders.items() for order in each)
    for journal in islice(wide_journals(plan.pins, plan.stock), _MOST_ORDERS * clashes):
        yield Remedy(journal=journal)

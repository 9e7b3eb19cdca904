"""Splits a planar linkage into groups that can be solved one after another, if it can be."""

from collections import deque
from dataclasses import dataclass

from sim3d.kinematics.assur_groups import Aimed, Driven, Group, Hinged, Pivot, Sliding
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism


@dataclass(eq=False)
class _Tie:
    """A pin with all the bodies on it, or else a sliding joint."""

    at: complex
    bodies: list[str]
    slide: Joint | None = None

    @property
    def kind(self) -> str:
        return "pin" if not self.slide else "pin in slot" if self.slide.turns else "slide"

    @property
    def way(self) -> complex:
        assert self.slide and self.slide.slide
        return complex(*self.slide.slide[:2])


def _distinct_joints(mechanism: Mechanism) -> list[Joint]:
    """In the plane, all the bearings of one shaft in one body are a single hinge."""
    distinct: dict[object, Joint] = {}
    for name, joint in mechanism.joints.items():
        hinge = frozenset(joint.bodies), mechanism.points[joint.at][:2]
        distinct.setdefault(hinge if joint.is_hinge else name, joint)
    return list(distinct.values())


class _Splitter:
    def __init__(self, mechanism: Mechanism) -> None:
        self.known = {GROUND}
        self.ties: dict[str, list[_Tie]] = {body: [] for body in mechanism.bodies}
        self.drives: dict[frozenset[str], tuple[int, Joint]] = {}
        for number, drive in enumerate(mechanism.drives):
            joint = mechanism.joints[drive.joint]
            self.drives[frozenset(joint.bodies)] = number, joint
        pins: dict[tuple[str, str], _Tie] = {}
        for joint in _distinct_joints(mechanism):
            tie = _Tie(complex(*mechanism.points[joint.at][:2]), [], joint if joint.slide else None)
            if not joint.slide:
                tie = next((pins[key] for b in joint.bodies if (key := (joint.at, b)) in pins), tie)
                pins |= {(joint.at, body): tie for body in joint.bodies}
            for body in joint.bodies:
                if body not in tie.bodies:
                    tie.bodies.append(body)
                    self.ties[body].append(tie)

    def held(self, body: str) -> list[_Tie]:
        """A body's ties to solved bodies."""
        return [tie for tie in self.ties[body] if not self.known.isdisjoint(tie.bodies)]

    def pivot(self, tie: _Tie) -> Pivot:
        return Pivot(next(body for body in tie.bodies if body in self.known), tie.at)

    def group_of(self, body: str) -> Group | None:
        """A group in which `body` turns on a solved pin, with no tie to spare or left over."""
        held = self.held(body)
        pins, slides = [t for t in held if not t.slide], [t for t in held if t.slide]
        if len(pins) != 1 or len(slides) > 1:
            return None
        (pin,), pivot = pins, self.pivot(pins[0])
        if slides:
            (slot,) = slides
            if not slot.slide or not slot.slide.turns:
                return None
            if slot.bodies[1] == body:
                return Sliding((body,), pivot, self.pivot(slot), slot.way)
            return Aimed((body,), (pivot, self.pivot(slot)), slot.way)
        for base in self.known.intersection(pin.bodies):
            if drive := self.drives.get(frozenset((base, body))):
                number, joint = drive
                sense = joint.axis[2] * (1 if joint.bodies[1] == body else -1)
                return Driven((body,), Pivot(base, pin.at), number, sense)
        pairs = ((tie, other) for tie in self.ties[body] if tie is not pin for other in tie.bodies)
        return next(filter(None, (self.pair(body, pivot, *each) for each in pairs)), None)

    def pair(self, body: str, pivot: Pivot, tie: _Tie, other: str) -> Group | None:
        held = self.held(other)
        shared = [each for each in self.ties[body] if other in each.bodies]
        driven = any(frozenset((other, b)) in self.drives for t in [*held, tie] for b in t.bodies)
        if other == body or len(held) != 1 or len(shared) != 1 or driven:
            return None
        kinds = tie.kind, held[0].kind
        far = self.pivot(held[0])
        if kinds == ("pin", "pin"):
            return Hinged((body, other), (pivot, far), tie.at)
        if kinds == ("pin", "slide"):
            return Sliding((body, other), pivot, Pivot(far.body, tie.at), held[0].way)
        if kinds == ("slide", "pin"):
            return Aimed((body, other), (pivot, far), tie.way)
        return None

    def neighbours(self, body: str) -> list[str]:
        return [b for tie in self.ties[body] for b in tie.bodies if b not in self.known]


def decompose(mechanism: Mechanism) -> list[Group] | None:
    """The groups in order, or None if the linkage has a larger group or a redundant joint."""
    if any(drive.point for drive in mechanism.drives):
        return None
    driven = [mechanism.joints[drive.joint] for drive in mechanism.drives]
    joints = _distinct_joints(mechanism)
    elementary = all(joint.is_hinge or joint.slide for joint in joints)
    if not (mechanism.planar and elementary and all(joint.is_hinge for joint in driven)):
        return None
    splitter, groups = _Splitter(mechanism), []
    waiting = deque(splitter.neighbours(GROUND))
    while waiting:
        body = waiting.popleft()
        if body not in splitter.known and (group := splitter.group_of(body)):
            groups.append(group)
            splitter.known.update(group.bodies)
            near = [other for each in group.bodies for other in splitter.neighbours(each)]
            waiting += near + [far for other in near for far in splitter.neighbours(other)]
    # Groups have exactly as many equations as freedoms, so any more were not used.
    equations = sum(3 - joint.freedoms for joint in joints)
    exact = equations + len(driven) == 3 * (len(mechanism.bodies) - 1)
    all_driven = sum(isinstance(group, Driven) for group in groups) == len(driven)
    return groups if exact and all_driven and len(splitter.known) == len(mechanism.bodies) else None

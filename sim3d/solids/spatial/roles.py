"""What a designer would call each body of a machine in space, read from how it is joined."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.joints import Joint
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.styling import Shape
from sim3d.model.transforms import unit
from sim3d.solids.elements.cylinder import Cylinder
from sim3d.solids.spatial.hubs import implied_wheel

_PARALLEL = 1e-3
"""The sine of an angle that a drawing would show as none."""
_FLAT, _LEGS_UPRIGHT = 0.25, 0.6
"""A platform's most thickness over its width, and the least cosine of its legs to its normal."""
_MANY_FORMS = 3


def is_ball(joint: Joint) -> bool:
    return joint.freedoms == 3 and not joint.travels


def swivels(joint: Joint) -> bool:
    """Whether it is a ball or a universal joint."""
    return joint.freedoms in (2, 3) and not joint.travels


def other_body(joint: Joint, body: str) -> str:
    return joint.bodies[joint.bodies[0] == body]


def parallel(a: Array, b: Array) -> bool:
    size = np.linalg.norm(a) * np.linalg.norm(b)
    return bool(np.linalg.norm(np.cross(a, b)) < _PARALLEL * size)


def normal_of(points: Array) -> Array:
    """Of the plane that fits some points best. Its sign does not hang on rounding."""
    normal: Array = np.linalg.svd(points - points.mean(axis=0))[2][2]
    return normal if normal @ (0.31, 0.53, 0.79) > 0 else -normal


@dataclass(frozen=True, eq=False)
class Roles:
    """Places are in the model's unit. Without `by_rule`, only the model's own styles count."""

    mechanism: Mechanism
    by_rule: bool = True
    sliding: Mapping[str, Cylinder] = field(default_factory=dict)
    """The cylinders that can be made as such, by their barrels and by their rods."""
    taken: frozenset[str] = frozenset()
    """Bodies that a whole sub-assembly makes."""

    @cached_property
    def joints(self) -> dict[str, list[Joint]]:
        joints: dict[str, list[Joint]] = {body: [] for body in self.mechanism.bodies}
        for joint in (j for j in self.mechanism.joints.values() if not j.only_touches):
            for body in joint.bodies:
                joints[body].append(joint)
        return joints

    def at(self, joint: Joint) -> Array:
        return np.array(self.mechanism.points[joint.at])

    def places(self, body: str) -> Array:
        return np.reshape([self.at(joint) for joint in self.joints[body]], (-1, 3))

    def swivels_at(self, joint: Joint) -> list[Joint]:
        """The ball and universal joints at a joint's point. Several share one ball."""
        return [j for j in self.mechanism.joints.values() if j.at == joint.at and swivels(j)]

    def far_end(self, body: str, joint: Joint) -> Joint | None:
        """The joint at the other end of a rod, or of a cylinder. None for any other body."""
        if (cylinder := self.sliding.get(body)) and joint is not cylinder.joint:
            body, joint = other_body(cylinder.joint, body), cylinder.joint
            others = [each for each in self.joints[body] if each is not joint]
            return others[0] if len({each.at for each in others}) == 1 else joint
        ends = {each.at: each for each in self.joints[body] if each.at != joint.at}
        if body == GROUND or len(ends) != 1 or not all(map(swivels, self.joints[body])):
            return None
        (end,) = ends.values()
        return end if (self.at(end) != self.at(joint)).any() else None

    def line(self, body: str, joint: Joint) -> Array | None:
        """From a joint, along the rod or the cylinder that it ends."""
        if (cylinder := self.sliding.get(body)) and joint is not cylinder.joint:
            middle = self.places(other_body(cylinder.joint, body)).mean(axis=0)
            if end := self.far_end(body, joint):
                middle = middle if end is cylinder.joint else self.at(end)
            axis = np.array(cylinder.joint.slide)
            line: Array = axis * (axis @ (middle - self.at(joint)))
            return line
        end = self.far_end(body, joint)
        return None if end is None else self.at(end) - self.at(joint)

    def pivots(self, body: str) -> tuple[Joint, Joint] | None:
        """A wishbone's two joints to one other body, which make an axis."""
        for k, a in enumerate(self.joints[body]):
            for b in self.joints[body][k + 1 :]:
                chord = self.at(b) - self.at(a)
                on_axis = (
                    is_ball(j) or (j.is_hinge and parallel(np.array(j.axis), chord)) for j in (a, b)
                )
                if {*a.bodies} == {*b.bodies} and chord.any() and all(on_axis):
                    # Of two bodies so joined, the one with fewer joints is the wishbone.
                    other = other_body(a, body)
                    lesser = other == GROUND or len(self.joints[other]) > len(self.joints[body])
                    return (a, b) if lesser and body != GROUND else None
        return None

    def apex(self, body: str) -> Array | None:
        """A wishbone's joint that is furthest from its axis."""
        if not (pivots := self.pivots(body)):
            return None
        a, b = map(self.at, pivots)
        offsets = np.linalg.norm(np.cross(self.places(body) - a, unit(b - a)), axis=1)
        offsets = (offsets / self.mechanism.size).round(6)
        apex: Array = self.places(body)[np.argmax(offsets)]
        return apex if offsets.max() > _PARALLEL else None

    def legs(self, body: str) -> list[Array]:
        """The directions of the rods and cylinders that end on a body."""
        lines = (self.line(other_body(joint, body), joint) for joint in self.joints[body])
        return [unit(line) for line in lines if line is not None]

    def has_motor(self, joint: Joint) -> bool:
        """Whether it is one of a robot's several driven hinges on the frame."""
        if not (self.by_rule and joint.is_hinge and GROUND in joint.bodies):
            return False
        if self.forms.get(other_body(joint, GROUND)) != "arm":
            return False
        return any(form == "platform" for form in self.forms.values())

    def _is_platform(self, body: str) -> bool:
        legs, places = self.legs(body), np.unique(self.places(body), axis=0)
        if len(legs) < 3 or len(places) < 3 or body in self.wheels:
            return False
        normal, spread = normal_of(places), np.linalg.svd(places - places.mean(axis=0))[1]
        if spread[1] < _FLAT * spread[0] or spread[2] > _FLAT * spread[1]:
            return False
        return bool(
            abs(np.mean(legs, axis=0) @ normal) > _LEGS_UPRIGHT * len(legs) / len(self.joints[body])
        )

    def _form(self, body: str) -> str | None:
        joints, style = self.joints[body], self.mechanism.styling.bodies.get(body)
        if body == GROUND or body in self.taken or not joints or style == "bar":
            return None
        if style and not (style in ("plate", "disc") and self._is_platform(body)):
            return style
        if not self.by_rule:
            return None
        if any(self.line(body, joint) is not None for joint in joints) and self._is_link(body):
            # Only a platform's legs are sure to leave a shared ball far enough apart.
            shares = any(len(self.swivels_at(joint)) > 1 for joint in joints)
            return None if shares and not any(map(self._is_platform, self.joints)) else "rod"
        if self.apex(body) is not None:
            return "wishbone"
        if body in self.wheels and len(joints) > 2:
            return "upright"
        hinges = [j for j in joints if j.is_hinge or (j.is_slide and GROUND in j.bodies)]
        balls = [joint for joint in joints if swivels(joint)]
        if len(hinges) == 1 and balls and len(joints) == 1 + len(balls):
            leads_on = (self.far_end(other_body(j, body), j) for j in balls)
            robot = any(
                self._is_platform(b) for j in leads_on if j for b in j.bodies if b != GROUND
            )
            if len({j.at for j in balls}) > 1 or robot:
                return "arm"
        if self._is_platform(body):
            return "platform"
        return "upright" if len({j.at for j in balls}) > 1 and len(joints) > 2 else None

    def _is_link(self, body: str) -> bool:
        return len({j.at for j in self.joints[body] if not j.slide}) <= 2 - (body in self.sliding)

    @cached_property
    def forms(self) -> dict[str, str]:
        """The bodies that are made whole by a rule, and its name. The rest are bent bars."""
        return {body: form for body in self.mechanism.bodies if (form := self._form(body))}

    @property
    def is_ruled(self) -> bool:
        """Whether the rules make so much of it that it should need no search."""
        styled = [
            body
            for body, form in self.forms.items()
            if form == self.mechanism.styling.bodies.get(body)
        ]
        return len(self.forms) - len(styled) >= _MANY_FORMS

    def bodies(self, *forms: str) -> list[str]:
        return [body for body, form in self.forms.items() if form in forms]

    @cached_property
    def wheels(self) -> dict[str, Shape]:
        """Road wheels: those given, and those that a hub's centre and its contact patch imply."""
        shapes = self.mechanism.styling.shapes
        wheels = {s.body: s for s in shapes if s.type == "wheel" and not s.spokes}
        for body in self.mechanism.bodies.keys() - {GROUND, *(shape.body for shape in shapes)}:
            joints = self.joints[body]
            carries = self.by_rule and len(joints) > 2 and sum(map(swivels, joints)) > 1
            if carries and (wheel := implied_wheel(self.mechanism, body, joints)):
                wheels[body] = wheel
        return dict(sorted(wheels.items()))

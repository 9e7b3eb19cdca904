"""What must agree all through a train, where one gear is in several meshes."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sim3d.errors import InputError
from sim3d.model.arrays import TURN, Array
from sim3d.model.joints.joint import Geometry
from sim3d.model.joints.teeth import SAME_MODULE, Mesh, Toothed, Toothing, Wheel
from sim3d.model.joints.transmission import SAME_PLACE, as_written, square_to
from sim3d.model.transforms import cross, rotation

_IN_STEP = 0.02
"""In teeth: what the backlash takes up."""


class Member(NamedTuple):
    """One gear or rack of a machine, however many meshes it is in."""

    toothing: Toothing
    """As the first of those sees it."""
    meshes: list[tuple[str, int]]
    """The joints, and whether it is their first (0) or second (1)."""


class Train:
    """All the meshes of a mechanism, and the gears and racks that they join."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self.meshes: dict[str, Mesh] = {
            name: joint.mesh(geometry)
            for name, joint in geometry.joints.items()
            if isinstance(joint, Toothed)
        }
        self.members: list[Member] = []
        self.member_of: dict[tuple[str, int], int] = {}
        on_body: dict[str, list[int]] = {}
        for name, mesh in self.meshes.items():
            for side, toothing in enumerate(mesh[:2]):
                known = on_body.setdefault(toothing.body, [])
                reach = SAME_PLACE * geometry.size
                same = [k for k in known if self.members[k].toothing.is_also(toothing, reach)]
                if not same:
                    known.append(len(self.members))
                    self.members.append(Member(toothing, []))
                number = self.member_of[name, side] = (same or known[-1:])[0]
                self.members[number].meshes.append((name, side))

    def _side(self, name: str, side: int) -> Toothing:
        return self.meshes[name].second if side else self.meshes[name].first

    def _walk(self) -> tuple[dict[int, Array], list[tuple[str, float]]]:
        """The middle of a tooth of each member, and the meshes that close loops out of step."""
        teeth: dict[int, Array] = {}
        senses: dict[int, float] = {}
        misses = []
        for root, member in enumerate(self.members):
            if root in teeth:
                continue
            teeth[root], senses[root] = self.meshes[member.meshes[0][0]].pitch_point, 1
            reached = [root]
            for here in reached:
                for name, side in self.members[here].meshes:
                    mesh, there = self.meshes[name], self.member_of[name, 1 - side]
                    mine, its = self._side(name, side), self._side(name, 1 - side)
                    # Where one has a tooth at the pitch point, the other has a gap.
                    count = mesh.sense * mine.count(mesh.pitch_point, teeth[here]) + 0.5
                    sense = senses[here] * mesh.sense
                    for toothing, number in ((mine, here), (its, there)):
                        sense *= math.copysign(
                            1, toothing.axis @ self.members[number].toothing.axis
                        )
                    if there not in teeth:
                        teeth[there], senses[there] = its.counted(mesh.pitch_point, count), sense
                        reached.append(there)
                        continue
                    miss = abs(math.remainder(its.count(mesh.pitch_point, teeth[there]) - count, 1))
                    # A loop that reverses itself is locked, and the solver says so.
                    if miss > _IN_STEP and sense == senses[there]:
                        misses.append((name, miss))
        return teeth, misses

    def teeth(self) -> list[Array]:
        """For each member, the middle of one tooth on its pitch circle or line, as written.

        A ring's is that of a tooth, not of a gap. A worm's is that of a thread, in the section
        through its centre.
        """
        found = self._walk()[0]
        return [found[number] for number in range(len(self.members))]

    def check(self) -> None:
        for member in self.members:
            for name, side in member.meshes[1:]:
                self._check_alike(member, name, side)
        if len(self.meshes) > 2 and (misses := self._walk()[1]):
            name, miss = misses[0]
            raise InputError(
                next(self._misplaced_planets(), None)
                or f"the teeth of {name} meet {miss:.2f} of a tooth out of step, where they close "
                "a loop of gears. Move one gear of the loop round its neighbour until they mesh."
            )

    def _check_alike(self, member: Member, name: str, side: int) -> None:
        known, seen, first = member.toothing, self._side(name, side), member.meshes[0][0]
        if abs(seen.pressure_angle - known.pressure_angle) > 1e-9:
            one, other = (math.degrees(each.pressure_angle) for each in (known, seen))
            raise InputError(
                f"{known.body} has a pressure angle of {one:g} in {first} and of {other:g} in "
                f"{name}. Gears that mesh need the same."
            )
        if abs(seen.module / known.module - 1) > SAME_MODULE:
            mesh, joint = self.meshes[name], self.geometry.joints[name]
            assert isinstance(joint, Toothed)
            apart = math.dist(mesh.first.centre, mesh.second.centre)
            apart = apart if mesh.first.apex is not None else joint.centre_distance(self.geometry)
            if not isinstance(mesh.second, Wheel):
                apart = mesh.first.radius
            raise InputError(
                f"{known.body} has module {known.module:.6g} in {first} and {seen.module:.6g} in "
                f"{name}. Put the centres of {name} {apart * known.module / seen.module:.10g} "
                f"apart, not {apart:.6g}{self._other_teeth(name, side, known.module)}. If those "
                "are two gears, give each its own centre along the shaft."
            )

    def _other_teeth(self, name: str, side: int, module: float) -> str:
        """The teeth of its mate that would give a spur gear that module, if some would."""
        first, second = self.meshes[name][:2]
        if not isinstance(second, Wheel) or first.apex is not None or first.is_worm:
            return ""
        total = second.teeth + (-first.teeth if second.internal else first.teeth)
        more = total * (first.module / module - 1) * (-1 if second.internal and side else 1)
        mate = first if side else second
        if abs(more - round(more)) > SAME_MODULE * total or mate.teeth + more < 4:
            return ""
        return f", or give {mate.body} {mate.teeth + round(more)} teeth"

    def _misplaced_planets(self) -> Iterator[str]:
        """Planets between a sun and a ring mesh only at whole steps of a turn over their teeth."""
        sets: dict[tuple[int, ...], list[Member]] = {}
        for member in self.members:
            others = sorted(self.member_of[name, 1 - side] for name, side in member.meshes)
            sets.setdefault(tuple(others), []).append(member)
        for mates, planets in sets.items():
            wheels = [w for k in mates if isinstance(w := self.members[k].toothing, Wheel)]
            if len(wheels) != 2 or len(planets) < 2:
                continue
            sun, ring = wheels
            if math.hypot(*cross(sun.axis, ring.centre - sun.centre)) > sun.module * _IN_STEP:
                continue
            total, first = sun.teeth + ring.teeth, planets[0].toothing
            for planet in (each.toothing for each in planets[1:]):
                steps = sun.count(first.centre, planet.centre) * total / sun.teeth
                if abs(miss := round(steps) - steps) > _IN_STEP:
                    arm = square_to(sun.axis, planet.centre - sun.centre)
                    moved = rotation(tuple(sun.axis), miss * TURN / total) @ arm - arm
                    yield (
                        f"{planet.body} cannot mesh with both {sun.body} and {ring.body}. Their "
                        f"{sun.teeth} + {ring.teeth} teeth take planets only at multiples of "
                        f"360/{total} deg from {first.body}, so write its centre at "
                        f"{as_written(planet.centre + moved)}. To space {len(planets)} planets "
                        f"evenly, make that sum a multiple of {len(planets)}."
                    )

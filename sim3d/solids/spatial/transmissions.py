"""The transmissions of a machine in space, sorted onto their shafts."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim3d.model.mechanism import GROUND
from sim3d.model.motion import Motion
from sim3d.solids.joints import SolidTransmission, TransmissionSolids, solids_of
from sim3d.solids.spatial.differentials import (
    Differential,
    differential_fitting,
    find_differentials,
)
from sim3d.solids.spatial.items import Fitting, Survey
from sim3d.solids.spatial.shafts import Shaft
from sim3d.solids.spatial.wheels import Mounted, from_sheet


def suited_radius(motion: Motion) -> float | None:
    """The knuckle's radius that suits a machine's transmissions, if it has any."""
    radii = []
    for joint in motion.mechanism.joints.values():
        if isinstance(solids := solids_of(joint), SolidTransmission):
            radii.append(solids.stoutest(motion, joint))
        elif isinstance(solids, TransmissionSolids):
            radii.append(solids.drawing(motion, joint).stoutest)
    return min(radii, default=None)


@dataclass(frozen=True, eq=False)
class Transmissions:
    survey: Survey

    @cached_property
    def _by_joint(self) -> dict[str, list[Mounted]]:
        survey, found = self.survey, {}
        for name, joint in survey.mechanism.joints.items():
            if isinstance(solids := solids_of(joint), SolidTransmission):
                found[name] = list(solids.mounted(survey, joint))
            elif isinstance(solids, TransmissionSolids):
                found[name] = list(from_sheet(survey, joint, solids.drawing(survey.motion, joint)))
        return found

    @cached_property
    def wheels(self) -> list[Mounted]:
        """Each once, however many meshes it is in."""
        first: dict[Hashable, Mounted] = {}
        for each in (each for wheels in self._by_joint.values() for each in wheels):
            first.setdefault(each.identity or each, each)
        return list(first.values())

    @cached_property
    def _shafts(self) -> list[Shaft]:
        survey, shafts = self.survey, list[Shaft]()
        for body in dict.fromkeys(each.body for each in self.wheels if each.body != GROUND):
            taken = [hinge for shaft in shafts for hinge in shaft.hinges]
            hinges = [j for j in survey.roles.joints[body] if j.is_hinge and j not in taken]
            own = [each for each in self.wheels if each.body == body]
            on = {
                j.name: [w for w in own if w.is_on(survey.points[j.at], np.array(j.axis))]
                for j in hinges
            }
            if hinges := sorted(
                (j for j in hinges if on[j.name]), key=lambda j: GROUND not in j.bodies
            ):
                first = hinges[0]
                alike = [
                    j
                    for j in hinges
                    if (on[j.name], {*j.bodies}) == (on[first.name], {*first.bodies})
                ]
                shafts.append(Shaft(survey, body, alike, on[first.name]))
        return shafts

    @cached_property
    def _differentials(self) -> list[Differential]:
        return list(find_differentials(self.survey, self._shafts))

    @cached_property
    def made(self) -> set[str]:
        """The joints that need nothing more."""
        hinges = (hinge.name for shaft in self._shafts for hinge in shaft.hinges)
        return {*self._by_joint, *hinges, *(each.hinge.name for each in self._differentials)}

    def units(self) -> Iterator[tuple[str, list[Fitting]]]:
        caged = set()
        for each in self._differentials:
            caged |= {each.body, *(shaft.body for shaft in (*each.planets, *each.sides))}
            yield each.hinge.name, [differential_fitting(self.survey, each)]
        for shaft in (each for each in self._shafts if each.body not in caged):
            yield shaft.hinges[0].name, list(shaft.fittings())
        keyed = [wheel for shaft in self._shafts for wheel in shaft.wheels]
        for number, wheel in enumerate(each for each in self.wheels if each not in keyed):
            yield f"wheel {number}", [(wheel.item(wheel.ports),)]

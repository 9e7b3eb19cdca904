"""What a planar mechanism is seen to be: its machine elements, its frame and its best side."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sim3d.model.arrays import Array, Z
from sim3d.model.loads import Spring
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.solids.elements.cylinder import Cylinder, find_cylinders
from sim3d.solids.joints import TransmissionSolids, solids_of
from sim3d.solids.planar.elements import Drawing
from sim3d.solids.planar.engines import Piston, find_pistons
from sim3d.solids.planar.plan import Member, Plan
from sim3d.solids.planar.sleeves import Sleeve, find_sleeves
from sim3d.solids.planar.springs import Anchored, anchored_springs
from sim3d.solids.stock import Stock

_FROM_ABOVE, _ALONG_AN_ENGINE, _ALONG_STATIONS = (14.0, 50.0), (64.0, 16.0), (32.0, 12.0)
"""Azimuths and elevations."""


@dataclass(frozen=True, eq=False)
class Structure:
    """The machine elements that a mechanism is seen to have."""

    motion: Motion
    own: Mapping[str, Callable[[Plan], Member]] = field(default_factory=dict)
    """For bodies that are drawn by other rules."""
    plain: bool = False
    """Whether to make only those bulky elements that the model asks for."""

    @property
    def mechanism(self) -> Mechanism:
        return self.motion.mechanism

    @cached_property
    def drawings(self) -> dict[str, Drawing]:
        """Those of its gears, belts, cams and the like."""
        return {
            name: solids.drawing(self.motion, joint)
            for name, joint in self.mechanism.joints.items()
            if isinstance(solids := solids_of(joint), TransmissionSolids)
        }

    @cached_property
    def _geared(self) -> set[str]:
        """The bodies that those join."""
        return {body for name in self.drawings for body in self.mechanism.joints[name].bodies}

    def stoutest_on(self, body: str) -> float:
        """The radius of the stoutest pin that a body's gears have room for."""
        own = (d for name, d in self.drawings.items() if body in self.mechanism.joints[name].bodies)
        return min((each.stoutest for each in own if body != GROUND), default=np.inf)

    @cached_property
    def cylinders(self) -> dict[str, Cylinder]:
        return {each.joint.name: each for each in find_cylinders(self.mechanism)}

    @cached_property
    def pistons(self) -> dict[str, Piston]:
        found = find_pistons(self.motion, self.plain)
        return {each.joint.name: each for each in found if each.body not in self._geared}

    @cached_property
    def sprung(self) -> dict[str, Spring]:
        """The springs round cylinders."""
        springs = (load for load in self.mechanism.loading.loads if isinstance(load, Spring))
        return {
            s.ends: s
            for s in springs
            if isinstance(s.ends, str) and s.ends in self.cylinders and s.stiffness
        }

    def springs(self, stock: Stock) -> list[Anchored]:
        returning = (each for drawing in self.drawings.values() for each in drawing.springs(stock))
        return [*anchored_springs(self.motion, stock, self.unpinned), *returning]

    @cached_property
    def sleeves(self) -> dict[str, Sleeve]:
        found = [] if self.plain else find_sleeves(self.motion)
        found = [each for each in found if each.body not in self._geared]
        return {each.joint.name: each for each in found if each.joint.name not in self.pistons}

    @cached_property
    def unpinned(self) -> set[str]:
        """The joints whose two bodies share a layer, and so need no pin or shoe."""
        trunks = (name for name, each in self.pistons.items() if each.rod)
        guides = (name for each in self.drawings.values() for name in each.guides)
        return {*self.cylinders, *self.sleeves, *trunks, *self.drawings, *guides}

    @property
    def is_arm(self) -> bool:
        """Whether it is worked by several cylinders, as an excavator is."""
        return len(self.cylinders) > 1 and not self.plain

    def frame(self, stations: int) -> str:
        """A machine that lies flat, or walks, has a chassis."""
        mechanism, kind = self.mechanism, self.mechanism.styling.frame
        if mechanism.up == Z:
            return "wall" if kind in ("stands", "overhead") else kind or "chassis"
        jointed = {joint.at for joint in mechanism.joints.values()}
        lowest = min(mechanism.carriers, key=lambda point: mechanism.points[point][1])
        walks = stations > 1 and lowest not in jointed and mechanism.carriers[lowest] != GROUND
        return kind or ("chassis" if walks else "stands")

    def viewpoint(self, stations: int) -> tuple[float, float] | None:
        if self.mechanism.up == Z:
            return _FROM_ABOVE
        if stations > 1:
            ways = {round(each.way.real, 6) for each in self.pistons.values()}
            return _ALONG_AN_ENGINE if len(ways) == 1 else _ALONG_STATIONS
        return None

    def cut_towards(self, stations: int) -> Array:
        """The way that cut-aways face: the front, or the viewer's side of a row of bores."""
        if stations == 1 or self.mechanism.up == Z:
            return np.array(Z)
        azimuth = np.radians((self.mechanism.viewpoint or self.viewpoint(stations) or (0,))[0])
        return np.array([np.sign(np.sin(azimuth)) or 1, 0, 1.2 * np.cos(azimuth) ** 2])

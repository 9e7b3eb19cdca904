"""A Geneva wheel, and the disc on its driver that locks it between steps."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from sim3d.model.arrays import TURN
from sim3d.model.outlines import ArcEdge, Outline

_OF_MOUTH, _OF_CRANK, _OF_ROOT = 0.1, 0.2, 0.33
"""The most that the pin's radius may be of those three dimensions."""
_HORN = 0.75
"""Its width between a slot and a locking arc, in radii of the pin."""
_SEGMENTS = 120


@dataclass(frozen=True)
class GenevaSize:
    slots: int
    apart: float

    @property
    def crank(self) -> float:
        return self.apart * math.sin(math.pi / self.slots)

    @property
    def mouth(self) -> float:
        return self.apart * math.cos(math.pi / self.slots)

    @property
    def root(self) -> float:
        return self.apart - self.crank

    @property
    def pin(self) -> float:
        return min(_OF_MOUTH * self.mouth, _OF_CRANK * self.crank, _OF_ROOT * self.root)

    @property
    def lock(self) -> float:
        """The radius of the locking arcs."""
        return self.crank - (1 + _HORN) * self.pin

    @property
    def overall(self) -> float:
        """The wheel's radius over its horns."""
        return math.hypot(self.mouth, self.crank - self.lock)

    @property
    def room(self) -> float:
        """How near the horns come to the driver's axis."""
        return self.apart - self.overall

    def _relief(self) -> float:
        """The radius, about the wheel's axis at mid-step, that clears the horns all through it."""
        driver = np.linspace(0, 1, _SEGMENTS) * (math.pi / 2 - math.pi / self.slots)
        driver = np.append(-driver, driver)
        slot = self.crank * np.exp(1j * driver) - self.apart
        horn = self.apart + slot / np.abs(slot) * complex(self.mouth, self.crank - self.lock)
        return float(np.abs(horn * np.exp(-1j * driver) - self.apart).max())

    def wheel(self, clearance: float) -> Outline:
        """With a slot along x."""
        half, side = math.pi / self.slots, self.pin + min(clearance, _HORN * self.pin / 2)
        edges: list[complex | ArcEdge] = []
        for angle in (TURN * k / self.slots for k in range(self.slots)):
            way, driver = cmath.rect(1, angle), cmath.rect(self.apart, angle + half)
            edges += [
                way * complex(self.mouth, -side),
                ArcEdge(way * self.root, side, angle - math.pi / 2, -math.pi, 32),
                way * complex(self.mouth, side),
                ArcEdge(driver, self.lock, angle - math.pi / 2, 2 * half - math.pi, _SEGMENTS),
            ]
        return tuple(edges)

    def locking_disc(self, clearance: float) -> Outline:
        """Cut away towards the pin, which is along x, to let the horns by."""
        radius, relief = self.lock - clearance, self._relief() + clearance
        corner = math.acos((self.apart**2 + radius**2 - relief**2) / (2 * self.apart * radius))
        seen = math.asin(radius * math.sin(corner) / relief)
        return (
            ArcEdge(0j, radius, corner, TURN - 2 * corner, _SEGMENTS),
            ArcEdge(self.apart + 0j, relief, math.pi + seen, -2 * seen, _SEGMENTS),
        )

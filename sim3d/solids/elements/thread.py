"""Threads about z: a lead screw, and the hole in its nut."""

import math
from dataclasses import dataclass

from sim3d.model.arrays import TURN, Z
from sim3d.model.outlines import Outline, facets
from sim3d.model.solid import Thread
from sim3d.model.transforms import pose, rotation
from sim3d.solids.primitives import Solid, Span, cylinder, union

_FLANK = math.radians(15)
_COARSEST = 0.7
"""The greatest pitch, in radii of the screw. A longer lead has more starts."""
_MOST_STARTS, _MOST_RIDGES, _SEGMENTS = 6, 150, 32
_STEEP = 2.5
"""A lead of more radii than this needs more facets to a turn."""
_MOST_PLAY = 0.15
"""In pitches."""


def threaded(
    section: Outline, radii: Span, lead: float, starts: int, span: Span, segments: int
) -> Solid:
    """A core of the lesser radius with ridges of a given section, chamfered at both ends."""
    core, crest = radii
    beyond = float(facets(section).imag.max())
    ends = sorted(z / lead for z in (span[0] - beyond, span[1] + beyond))
    steps = segments * math.ceil(abs(lead) / (_STEEP * crest))
    ridge = Thread(section, lead, (ends[0], ends[1]), steps)
    ridges = union(ridge.placed(pose(rotation(Z, TURN * k / starts))) for k in range(starts))
    inside = (span[0] + core / 100, span[1] - core / 100)
    envelope = cylinder(Z, 1.02 * crest, inside, crest - core, segments=segments)
    return cylinder(Z, core, span, segments=segments + 1) + (ridges & envelope)


@dataclass(frozen=True)
class LeadScrew:
    """A trapezoidal thread, the middle of whose ridge crosses the x axis."""

    radius: float
    lead: float
    span: Span
    clearance: float

    @property
    def starts(self) -> int:
        return min(math.ceil(abs(self.lead) / (_COARSEST * self.radius)), _MOST_STARTS)

    @property
    def pitch(self) -> float:
        return abs(self.lead) / self.starts

    @property
    def depth(self) -> float:
        return min(self.pitch, _COARSEST * self.radius) / 2

    @property
    def is_plain(self) -> bool:
        """Whether its thread is too fine to draw, or to hold a nut at this clearance."""
        ridges = (self.span[1] - self.span[0]) / self.pitch
        return ridges > _MOST_RIDGES or self.clearance > self.depth

    def _section(self, play: float) -> Outline:
        """Grown all round by `play`."""
        middle, slope = self.radius - self.depth / 2, math.tan(_FLANK)
        half = self.pitch / 4 + min(play, _MOST_PLAY * self.pitch) / math.cos(_FLANK)
        side = [
            complex(r, half - (r - middle) * slope)
            for r in (self.radius - 1.1 * self.depth - self.radius / 100, self.radius + play)
        ]
        return (*(corner.conjugate() for corner in side), *side[::-1])

    def screw(self) -> Solid:
        if self.is_plain:
            return cylinder(Z, self.radius, self.span)
        radii = (self.radius - self.depth, self.radius)
        return threaded(self._section(0), radii, self.lead, self.starts, self.span, _SEGMENTS)

    def hole(self, span: Span) -> Solid:
        """What to cut from a nut whose faces are at the ends of `span`."""
        play, through = self.clearance, (span[0] - self.radius, span[1] + self.radius)
        if self.is_plain:
            return cylinder(Z, self.radius + play, through)
        radii = (self.radius - self.depth + play, self.radius + play)
        return threaded(self._section(play), radii, self.lead, self.starts, through, _SEGMENTS)

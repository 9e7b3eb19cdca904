"""The outlines of involute teeth. Each has a tooth on the x axis.

An outer tooth is what a rack with rounded tips leaves as it rolls on the pitch circle: an involute,
and below it a fillet, which undercuts the flank when the teeth are few.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sim3d.model.arrays import TURN, Array, Complex
from sim3d.model.outlines import ArcEdge, Outline, SplineEdge

ADDENDUM, DEDENDUM = 1.0, 1.25
_CUTTER_TIP, _NARROWEST_TIP, _RING_FILLET = 0.38, 0.12, 0.2
_MOST_PLAY = 0.25
"""All in modules."""
_FLANK_POINTS, _FILLET_POINTS, _FINE = 7, 5, 400
_MANY_TEETH = 150
"""With more, a flank is so straight and so small that it takes half the points."""
_TIP_SEGMENTS = 48


class Flank(NamedTuple):
    """One side of a tooth from root to tip, as radius + i * angle from the tooth's middle."""

    fillet: Complex
    face: Complex


def involute(angle: Array) -> Array:
    rolled: Array = np.tan(angle) - angle
    return rolled


@dataclass(frozen=True)
class Teeth:
    count: float
    """Whole, but for the spur gear that stands in for a bevel."""
    module: float
    """Square to the teeth, as is the pressure angle."""
    pressure_angle: float
    clearance: float
    """Between a flank and its mate's, on either side."""
    helix: float = 0.0
    """The angle between the teeth and the axis."""

    @property
    def radius(self) -> float:
        return self.count * self.module / 2 / math.cos(self.helix)

    @property
    def root(self) -> float:
        return max(self.radius - DEDENDUM * self.module, self.radius / 10)

    @property
    def tip(self) -> float:
        return self.radius + ADDENDUM * self.module

    @property
    def transverse_angle(self) -> float:
        return math.atan(math.tan(self.pressure_angle) / math.cos(self.helix))

    @property
    def base(self) -> float:
        return self.radius * math.cos(self.transverse_angle)

    @property
    def thinning(self) -> float:
        """What each flank gives up for backlash, along the pitch line."""
        return min(self.clearance, _MOST_PLAY * self.module) / 2 / math.cos(self.pressure_angle)

    @property
    def half_thickness(self) -> float:
        return math.pi * self.module / 4 - self.thinning

    def half_angle(self, radii: Array, half_thickness: float) -> Array:
        """From a tooth's middle to the involute."""
        pressure = np.arccos(np.minimum(self.base / radii, 1))
        at_pitch = half_thickness / math.cos(self.helix) / self.radius
        return at_pitch + involute(np.array(self.transverse_angle)) - involute(pressure)

    def along_involute(self, low: float, high: float, count: int) -> Array:
        """Radii between which the involute turns by equal angles."""
        rolls = np.sqrt(np.maximum(np.square([low, high]) - self.base**2, 0))
        radii: Array = np.hypot(self.base, np.linspace(rolls[0], rolls[1], count))
        return radii

    def _cutter_tip(self) -> tuple[complex, float]:
        """The centre of the rack's rounded corner, as along + i * depth, and its radius."""
        angle, depth = self.pressure_angle, self.radius - self.root
        corner, inset = self.half_thickness + depth * math.tan(angle), (1 - math.sin(angle))
        inset /= math.cos(angle)
        room = 0.9 * (math.pi * self.module / 2 - corner) / inset
        radius = max(min(_CUTTER_TIP * self.module, room, depth / 2), 0)
        along = min(corner + radius * inset, 0.499 * math.pi * self.module)
        return complex(along, depth - radius), radius

    def _fillet(self, normals: Array) -> Complex:
        """A place on the rack cuts when its normal passes through the pitch point."""
        (centre, radius), stretch = self._cutter_tip(), 1 / math.cos(self.helix)
        along = (centre.real - radius * np.cos(normals)) * stretch
        depth = centre.imag + radius * np.sin(normals)
        aside = -depth / np.tan(normals) / stretch
        cut = self.radius - depth + 1j * aside
        polar: Complex = np.abs(cut) + 1j * (np.angle(cut) + (along - aside) / self.radius)
        return polar

    def flank(self) -> Flank:
        normals = np.linspace(math.pi / 2, self.pressure_angle, _FINE)
        fine = self._fillet(normals)
        beyond = fine.imag >= self.half_angle(fine.real, self.half_thickness)
        # An undercutting fillet comes back out through the involute, and ends there.
        cuts = np.flatnonzero(~beyond[:-1] & (fine.real[:-1] < self.tip))
        last = cuts[-1] if len(cuts) else _FINE - 1
        run = np.abs(np.diff(fine.real * np.exp(1j * fine.imag))) / self.module + np.pi / _FINE
        run = np.append(0, np.cumsum(run))[: last + 1]
        few = 2 if self.count > _MANY_TEETH else 1
        count = (2 * _FILLET_POINTS if len(cuts) else _FILLET_POINTS + 1) // few
        fillet = self._fillet(np.interp(np.linspace(0, run[-1], count), run, normals[: last + 1]))
        radii = np.linspace(fillet[-1].real, self.tip, _FINE)
        widths = 2 * radii * self.half_angle(radii, self.half_thickness)
        tip = radii[widths > _NARROWEST_TIP * self.module].max(initial=radii[1])
        radii = self.along_involute(radii[0], tip, -(-_FLANK_POINTS // few))
        radii[0] = fillet[-1].real
        face = radii + 1j * self.half_angle(radii, self.half_thickness)
        return Flank(np.append(fillet[:-1], face[0]), face)


def _places(polar: Complex, turn: float) -> tuple[complex, ...]:
    return tuple((polar.real * np.exp(1j * (polar.imag + turn))).tolist())


def _toothed(flank: Flank, count: int, phase: float) -> Outline:
    """With arcs for its tips and its roots."""
    edges: list[ArcEdge | SplineEdge] = []
    root, tip, pitch = flank.fillet[0], flank.face[-1], TURN / count
    for turn in (phase + pitch * np.arange(count)).tolist():
        edges += [SplineEdge(_places(each.conj(), turn)) for each in flank]
        edges.append(ArcEdge(0j, tip.real, turn - tip.imag, 2 * tip.imag, _TIP_SEGMENTS))
        edges += [SplineEdge(_places(each[::-1], turn)) for each in flank[::-1]]
        edges.append(ArcEdge(0j, root.real, turn + root.imag, pitch - 2 * root.imag, _TIP_SEGMENTS))
    return tuple(edges)


def gear_outline(teeth: Teeth) -> Outline:
    return _toothed(teeth.flank(), round(teeth.count), 0)


def _ring_tip(ring: Teeth, pinion: Teeth, half_space: float) -> float:
    """The radius of a ring's tips. They are cut short where they would foul the pinion."""
    flank, apart = pinion.flank(), ring.radius - pinion.radius
    # They may meet only the involute of its flanks, and must let its tips swing out.
    roll = math.sqrt(max(flank.face[0].real ** 2 - pinion.base**2, 0))
    least = math.hypot(ring.base, apart * math.sin(ring.pressure_angle) + roll)
    turns, corner = np.linspace(-math.pi, math.pi, 8 * _FINE), flank.face[-1]
    path = apart + corner.real * np.exp(1j * (turns + corner.imag))
    aside = np.abs(np.angle(path * np.exp(-1j * turns * pinion.count / ring.count)))
    room = ring.half_angle(np.abs(path), half_space - ring.thinning)
    fouled = float(np.abs(path)[aside > room].max(initial=0)) + ring.clearance
    return max(ring.radius - ADDENDUM * ring.module, least, fouled)


def ring_outline(ring: Teeth, pinion: Teeth) -> Outline:
    """The hole in a ring. Its spaces are shaped like the teeth of an outer gear."""
    m, half_space = ring.module, ring.half_thickness + 2 * ring.thinning
    low, high = min(_ring_tip(ring, pinion, half_space), ring.radius + m / 2), ring.tip + m / 20
    radii = ring.along_involute(low, high, _FLANK_POINTS - 2)
    face = radii + 1j * ring.half_angle(radii, half_space)
    depth = ring.radius + DEDENDUM * m - high
    width = min(_RING_FILLET * m / high, 0.8 * face[-1].imag)
    quarter = np.linspace(0, math.pi / 2, _FILLET_POINTS - 1)
    fillet = face[-1] + depth * np.sin(quarter) - 1j * width * (quarter / quarter[-1]) ** 1.6
    return _toothed(Flank(face, fillet), round(ring.count), math.pi / ring.count)


def rack_outline(teeth: Teeth, first: int, last: int, back: float) -> Outline:
    """Teeth `first` to `last` along x, up from the pitch line, on a bar down to -`back`."""
    m, angle = teeth.module, teeth.pressure_angle
    slope, pitch, depth = math.tan(angle), math.pi * m, DEDENDUM * m
    top = min(ADDENDUM * m, (teeth.half_thickness - _NARROWEST_TIP * m / 2) / slope)
    corner, inset = teeth.half_thickness + depth * slope, (1 - math.sin(angle)) / math.cos(angle)
    radius = max(min(_CUTTER_TIP * m, 0.9 * (pitch / 2 - corner) / inset), m / 1000)
    along, tip = min(corner + radius * inset, 0.499 * pitch), teeth.half_thickness - top * slope
    level, sweep = 1j * (radius - depth), math.pi / 2 - angle
    edges: list[complex | ArcEdge] = [complex((first - 0.5) * pitch, y) for y in (-back, -depth)]
    for x in (pitch * np.arange(first, last + 1)).tolist():
        edges.append(ArcEdge(x - along + level, radius, -math.pi / 2, sweep, 16))
        edges += [complex(x - tip, top), complex(x + tip, top)]
        edges.append(ArcEdge(x + along + level, radius, math.pi + angle, sweep, 16))
    return (*edges, *(complex((last + 0.5) * pitch, y) for y in (-depth, -back)))

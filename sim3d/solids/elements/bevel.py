"""A straight bevel gear about z, whose cones meet at the origin and open upwards.

Its flanks are spherical involutes. Their fillets are those of the spur gear that its back cone
unrolls to (Tredgold's approximation).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from sim3d.model.arrays import TURN, Array, Complex, Y, Z
from sim3d.model.outlines import Outline, SplineEdge
from sim3d.model.solid import Taper
from sim3d.model.transforms import pose, rotation
from sim3d.solids.elements.involute import ADDENDUM, DEDENDUM, Teeth
from sim3d.solids.primitives import Solid, Span, turned, union

_FACE, _WIDEST_FACE = 0.3, 8
"""The teeth's length as a share of the cone's, and the most that it may be in modules."""
_RIM, _SUNK = 1.4, 0.4
"""In modules: how deep the blank is below the roots, and how far each tooth goes into it."""
_FLATTEST = 1e-3
"""The least cosine of a cone's angle, so that a crown gear unrolls to a finite gear."""


@dataclass(frozen=True)
class Bevel:
    teeth: Teeth
    """At the heel, their outer end."""
    cone: float
    """The angle between the axis and the pitch cone."""

    @property
    def heel(self) -> float:
        """Its distance from the apex, along the pitch cone."""
        return self.teeth.radius / math.sin(self.cone)

    @property
    def toe(self) -> float:
        return self.heel - min(_FACE * self.heel, _WIDEST_FACE * self.teeth.module)

    def place(self, distance: float, modules: float) -> complex:
        """Radius + i * height, some modules above the pitch cone, as the teeth are there."""
        along = complex(math.sin(self.cone), math.cos(self.cone))
        return distance * along * (1 - 1j * modules * self.teeth.module / self.heel)

    @property
    def section(self) -> list[complex]:
        """Round the blank, from the axis at the front to the axis at the back."""
        toe, heel = (self.place(d, -DEDENDUM) for d in (self.toe, self.heel))
        inner, outer = (self.place(d, -DEDENDUM - _RIM) for d in (self.toe, self.heel))
        rim = _RIM * self.teeth.module
        front = max(inner.imag, toe.imag) if inner.real > 0 else toe.imag
        back = max(outer.imag, front + rim)
        lip = [inner] if inner.real > 0 else []
        return [
            1j * front,
            *lip,
            toe,
            heel,
            complex(max(outer.real, toe.real / 2), back),
            1j * back,
        ]

    @property
    def faces(self) -> Span:
        """The heights of the blank's front and back."""
        return self.section[0].imag, self.section[-1].imag

    @property
    def envelope(self) -> list[complex]:
        return [*self.section, *(self.place(d, ADDENDUM) for d in (self.toe, self.heel))]

    def _unwound(self, cones: Array) -> Array:
        """How far round the axis a spherical involute has gone when it reaches these cones."""
        base = math.asin(math.sin(self.cone) * math.cos(self.teeth.pressure_angle))
        cones = np.clip(cones, base, math.pi - base)
        rolled = np.arccos(np.clip(np.cos(cones) / math.cos(base), -1, 1)) / math.sin(base)
        angles: Array = rolled - np.arccos(np.clip(math.tan(base) / np.tan(cones), -1, 1))
        return angles

    def _tooth(self) -> Outline:
        """Its section square to the pitch cone, at a distance of 1 from the apex."""
        teeth, cosine = self.teeth, max(math.cos(self.cone), _FLATTEST)
        spur = replace(teeth, count=teeth.count / cosine)
        fillet, face = spur.flank()
        foot = np.append(fillet[0] - _SUNK * teeth.module, fillet)

        def cones(polar: Complex) -> Array:
            return self.cone + np.arctan((polar.real - spur.radius) / self.heel)

        def seen(polar: Complex, angles: Array) -> Complex:
            x, y = np.sin(cones(polar)) * [np.cos(angles), np.sin(angles)]
            across, _, out = rotation(Y, -self.cone) @ np.array([x, y, np.cos(cones(polar))])
            places: Complex = (across + 1j * y) / out
            return places

        at_pitch = teeth.half_thickness / teeth.radius + self._unwound(np.array(self.cone))
        true = at_pitch - self._unwound(cones(face))
        error = true[0] - face[0].imag / cosine
        below = np.minimum(foot.imag / cosine + error, 0.49 * TURN / teeth.count)
        root, flank = seen(foot, below), seen(face, np.maximum(true, true.max() / 50))
        edges = [root[1:].conj(), flank.conj(), flank[::-1], root[:0:-1]]
        splines = (SplineEdge(tuple(each.tolist())) for each in edges)
        return (complex(root[0].conjugate()), *splines, complex(root[0]))

    def solid(self) -> Solid:
        """With a tooth over the x axis."""
        # The teeth stop just short of the blank's ends, which they would otherwise graze.
        inset, count = self.teeth.module / 8, round(self.teeth.count)
        tooth = Taper(self._tooth(), (self.toe + inset, self.heel - inset))
        turns = (rotation(Z, TURN * k / count) @ rotation(Y, self.cone) for k in range(count))
        blank = turned(Z, [(p.real, p.imag) for p in self.section], segments=72)
        return union([blank, *(tooth.placed(pose(R)) for R in turns)])

"""Two gears in mesh: spur gears, a pinion in a ring, bevels, or a worm and its wheel.

Each gear sees the other's axis go round it, and those two bearings keep the ratio of the teeth.
So the axes may move. The laws' parameter is the turn of the faster gear on whatever carries both.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from sim3d.errors import InputError
from sim3d.model.arrays import Array, Z, as_vector
from sim3d.model.equations import Equation, bearing, proportional
from sim3d.model.joints.joint import Copying, Geometry, along_z
from sim3d.model.joints.keys import (
    Angle,
    Counts,
    Direction,
    Flag,
    Hand,
    OptionalDirection,
    OptionalLength,
)
from sim3d.model.joints.reports import Measure
from sim3d.model.joints.teeth import (
    DEDENDUM,
    FEWEST_TEETH,
    MOST_TEETH,
    SAME_MODULE,
    USUAL_PRESSURE_ANGLE,
    Mesh,
    Toothed,
    Wheel,
    check_teeth,
)
from sim3d.model.joints.transmission import PARALLEL, SAME_PLACE, as_written, square_to
from sim3d.model.ratios import Ratio
from sim3d.model.rigid import BodyMotion
from sim3d.model.transforms import cross, dot, unit

_PRESSURE_ANGLES = 10, 35
_THINNEST_WORM = DEDENDUM + 0.5
"""Its pitch radius in modules, which leaves a core under the thread."""
_RING_CLEARS = 10
"""A ring with so many more teeth than its pinion clears that one's tips."""
_AXES_MEET = 1e-3
"""As a share of the distance between the centres."""


@dataclass(frozen=True, kw_only=True)
class Gear(Toothed):
    type = "gear"
    nicknames = ("gears", "spur", "bevel", "worm", "mesh")

    teeth: Counts
    axis: Direction = Z
    axis2: OptionalDirection = None
    pressure_angle: Angle = USUAL_PRESSURE_ANGLE
    internal: Flag = False
    module: OptionalLength = None
    hand: Hand = None

    def __post_init__(self) -> None:
        super().__post_init__()
        first, second = self.teeth
        if self.is_spur and 0 < first < FEWEST_TEETH:
            raise InputError(
                f"a spur gear needs {FEWEST_TEETH} teeth or more, not {first}. For a worm, give "
                "its own `axis` and its wheel's `axis2`."
            )
        check_teeth(first, FEWEST_TEETH if self.is_spur else 1)
        check_teeth(second)
        low, high = _PRESSURE_ANGLES
        if not low <= self.pressure_angle <= high:
            raise InputError(
                f"the pressure angle may be {low} to {high} deg, not {self.pressure_angle:g}. "
                f"{USUAL_PRESSURE_ANGLE:g} is usual."
            )
        if self.module is not None and self.module <= 0:
            raise InputError(f"the module must be more than 0, not {self.module:g}.")
        if self.internal and not self.is_spur:
            raise InputError("a ring's axis must be parallel to its pinion's. Remove `axis2`.")
        if self.internal and second <= first:
            raise InputError(
                f"a ring of {second} teeth cannot go round a pinion of {first}. Give the ring "
                f"more than {first}, best {first + _RING_CLEARS} or more, or name the pinion first."
            )

    @property
    def axes(self) -> tuple[Array, Array]:
        return np.array(self.axis), np.array(self.axis2 or self.axis)

    def _wheel_axes(self) -> list[tuple[str | None, Array]]:
        return [("axis", self.axes[0]), ("axis2", self.axes[1])]

    @property
    def is_spur(self) -> bool:
        return not self.axis2 or math.hypot(*cross(*self.axes)) < PARALLEL

    @property
    def _is_flat(self) -> bool:
        return self.is_spur

    def mesh(self, geometry: Geometry) -> Mesh:
        if self.is_spur:
            return self._spurs(geometry)
        (c1, c2), (a1, a2) = self.places(geometry), self.axes
        normal = cross(a1, a2)
        near1, near2 = (
            c + a * (cross(c2 - c1, other) @ normal) / (normal @ normal)
            for c, a, other in ((c1, a1, a2), (c2, a2, a1))
        )
        if math.dist(near1, near2) <= _AXES_MEET * math.dist(c1, c2):
            return self._bevels(geometry, near1, near2)
        return self._worm(geometry, near1, near2)

    def wheels(self, geometry: Geometry) -> tuple[Wheel, Wheel]:
        first, second, *_ = self.mesh(geometry)
        assert isinstance(second, Wheel)
        return first, second

    def _wheel(self, side: int, centre: Array, module: float) -> Wheel:
        teeth, angle = self.teeth[side], math.radians(self.pressure_angle)
        body, axis = self.bodies[side], self.axes[side]
        return Wheel(body, centre, axis, teeth, module * teeth / 2, module, angle)

    def _spurs(self, geometry: Geometry) -> Mesh:
        self.require_apart(geometry)
        (c1, c2), line = self.places(geometry), self.line_of_centres(geometry)
        side, (a1, a2) = -1 if self.internal else 1, self.axes
        share = side * self.teeth[0] / (self.teeth[1] + side * self.teeth[0])
        module = 2 * abs(share) * math.hypot(*line) / self.teeth[0]
        second = replace(self._wheel(1, c2, module), internal=self.internal)
        sense = -side if a1 @ a2 > 0 else side
        return Mesh(self._wheel(0, c1, module), second, c1 + share * line, sense)

    def _bevels(self, geometry: Geometry, apex: Array, apex2: Array) -> Mesh:
        (c1, c2), (a1, a2), (z1, z2) = self.places(geometry), self.axes, self.teeth
        self._require_distinct(geometry)
        check_teeth(z1)
        h1, h2, flat = (c1 - apex) @ a1, (c2 - apex2) @ a2, _AXES_MEET * math.dist(c1, c2)
        # Each cone opens from the apex towards its centre. A crown gear's centre is the apex.
        out1, out2 = math.copysign(1, h1) * a1, math.copysign(1, h2) * a2
        if out1 @ out2 > 0 and min(abs(h1), abs(h2)) < flat:
            out1, out2 = (-out1, out2) if abs(h1) < flat else (out1, -out2)
        shafts = math.acos(out1 @ out2)
        cone1 = math.atan2(math.sin(shafts), z2 / z1 + math.cos(shafts))
        cone2 = shafts - cone1
        if max(cone1, cone2) > math.pi / 2 + SAME_MODULE:
            most = math.degrees(math.acos(-min(z1, z2) / max(z1, z2)))
            raise InputError(
                f"bevels of {z1} and {z2} teeth join shafts at up to {most:.6g} deg, and these "
                f"are at {math.degrees(shafts):.6g}."
            )
        slant = abs(h1) / math.cos(cone1) if z1 <= z2 else abs(h2) / math.cos(cone2)
        for name, place, out, cone in zip(
            self.centres, (c1, c2), (out1, out2), (cone1, cone2), strict=True
        ):
            right = apex + slant * math.cos(cone) * out
            if math.dist(place, right) > SAME_MODULE * slant:
                raise InputError(
                    f"the pitch circles of bevels with {z1} and {z2} teeth do not touch. Write "
                    f"{name} at {as_written(right)}."
                )
        module = 2 * float(slant) * math.sin(cone1) / z1
        first = replace(self._wheel(0, c1, module), apex=apex, cone_angle=cone1)
        second = replace(self._wheel(1, c2, module), apex=apex2, cone_angle=cone2)
        across = unit(square_to(out1, out2))
        sense = -round(float((a1 @ out1) * (a2 @ out2)))
        return Mesh(first, second, c1 + first.radius * across, sense)

    def _require_distinct(self, geometry: Geometry) -> None:
        if math.dist(*self.places(geometry)) <= SAME_PLACE * geometry.size:
            raise InputError(
                "the centres of bevels are those of their pitch circles, not where the axes meet. "
                "Add a point on each shaft."
            )

    def _worm(self, geometry: Geometry, near1: Array, near2: Array) -> Mesh:
        (a1, a2), (starts, teeth), apart = self.axes, self.teeth, math.dist(near1, near2)
        if self.module is None:
            raise InputError(
                f"the axes miss each other by {apart:.6g}, which makes {self.bodies[0]} a worm. "
                f"It needs `module`, such as {2 * apart / (teeth + 10):.3g}. For bevels, make "
                "the axes meet."
            )
        if abs(a1 @ a2) > PARALLEL:
            square = as_written(unit(square_to(a1, a2)))
            raise InputError(f"a worm must be square to its wheel: write axis2 = {square}.")
        if math.dist(near2, self.places(geometry)[1]) > SAME_MODULE * apart:
            raise InputError(
                f"the worm misses the middle of its wheel. Write {self.centres[1]} at "
                f"{as_written(near2)}."
            )
        radius = apart - self.module * teeth / 2
        if radius < _THINNEST_WORM * self.module:
            raise InputError(
                f"a wheel of {teeth} teeth and module {self.module:g} leaves no room for its worm. "
                f"Put the axes at least {self.module * (teeth / 2 + _THINNEST_WORM):.6g} apart, "
                f"or make the module less than {apart / (teeth / 2 + _THINNEST_WORM):.6g}."
            )
        hand, towards = -1 if self.hand == "left" else 1, (near2 - near1) / apart
        helical = partial(
            replace, hand=hand, lead_angle=math.atan(self.module * starts / (2 * radius))
        )
        worm = helical(self._wheel(0, near1, self.module), radius=radius, is_worm=True)
        wheel = helical(self._wheel(1, near2, self.module))
        return Mesh(
            worm, wheel, near1 + radius * towards, hand * round(float(cross(a2, towards) @ a1))
        )

    def check(self, geometry: Geometry) -> None:
        super().check(geometry)
        first, second = self.wheels(geometry)
        if self.hand and not first.is_worm:
            raise InputError("only a worm has a `hand`, and these axes are not skew. Remove it.")
        if self.module and abs(self.module / first.module - 1) > SAME_MODULE:
            apart = math.dist(first.centre, second.centre)
            apart = self.centre_distance(geometry) if self.is_spur else apart
            raise InputError(
                f"centres {apart:.6g} apart make the module {first.module:.6g}. For "
                f"{self.module:g}, put them {apart * self.module / first.module:.10g} apart."
            )

    def ratios(self, geometry: Geometry) -> tuple[Ratio, ...]:
        (first, second, _, sense), (z1, z2) = self.mesh(geometry), self.teeth
        return (
            Ratio(self.axis, as_vector(first.centre), Fraction(-min(z1, z2), z1)),
            Ratio(
                self.axis2 or self.axis, as_vector(second.centre), Fraction(sense * min(z1, z2), z2)
            ),
        )

    def equations(self, geometry: Geometry) -> list[Equation]:
        (first, second), (rate1, rate2) = self.wheels(geometry), self.wheel_rates(geometry)
        law1, law2 = proportional(rate1), proportional(-rate2)
        on1, on2 = (
            wheel.centre if wheel.apex is None else wheel.apex + geometry.size * wheel.axis
            for wheel in (first, second)
        )
        return [
            bearing(self.bodies, first.centre, first.axis, on2, law1),
            bearing(self.bodies[::-1], second.centre, second.axis, on1, law2),
        ]

    def _offsets(self, geometry: Geometry, first: BodyMotion, second: BodyMotion) -> Array:
        if self.is_spur:
            return super()._offsets(geometry, first, second)
        c1, c2 = (as_vector(wheel.centre) for wheel in self.wheels(geometry))
        apart = second.point(c2).p - first.point(c1).p
        a1, a2 = (
            body.rotation @ axis for body, axis in zip((first, second), self.axes, strict=True)
        )
        return np.column_stack([dot(apart, way) for way in (a1, a2, cross(a1, a2))])

    def regeared(self, change: Fraction) -> str:
        ratio = change * Fraction(*self.teeth)
        a, b = ratio.as_integer_ratio()
        fewest, most = math.ceil(FEWEST_TEETH / min(a, b)), MOST_TEETH // max(a, b)
        if fewest > most or (self.internal and a >= b):
            return ""
        times = min(max(round(sum(self.teeth) / (a + b)), fewest), most)
        return f", or give it teeth in the ratio {a}:{b}, as {[times * a, times * b]}"

    def pitches(self) -> dict[str, int]:
        return dict(zip(self.bodies, self.teeth, strict=True))

    def measures(self, geometry: Geometry) -> dict[str, Measure]:
        (first, second), (rate1, rate2) = self.wheels(geometry), self.wheel_rates(geometry)
        found = {"ratio": Measure(-rate1 / rate2), **super().measures(geometry)}
        if first.is_worm:
            found["lead_angle"] = Measure(math.degrees(first.lead_angle), "deg")
        elif first.apex is not None:
            found["first_cone_angle"] = Measure(math.degrees(first.cone_angle), "deg")
            found["second_cone_angle"] = Measure(math.degrees(second.cone_angle), "deg")
        return found

    def cautions(self, geometry: Geometry) -> list[str]:
        notes, (pinion, ring) = super().cautions(geometry), self.teeth
        if self.internal and ring < pinion + _RING_CLEARS:
            notes.append(
                f"the tips of a pinion and its ring may foul with so few teeth between them. Give "
                f"{self.bodies[1]} {pinion + _RING_CLEARS} or more."
            )
        return notes

    def copied(self, copying: Copying) -> "Gear":
        if copying.handedness > 0 or not self.mesh(copying.original).first.is_worm:
            return self
        return replace(self, hand="right" if self.hand == "left" else "left")

    @property
    def keeps_to_plane(self) -> bool:
        return along_z(self.axis) and self.is_spur

"""A disc cam as an element, and the roller or flat face of its follower."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim3d.model.arrays import TURN, Complex, Z
from sim3d.model.joints import Cam
from sim3d.model.outlines import SplineEdge
from sim3d.model.parts import Piece
from sim3d.model.transforms import basis
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.planar import links
from sim3d.solids.planar.elements import Element, Sheet
from sim3d.solids.planar.plan import Capsule, spot
from sim3d.solids.planar.tappets import SPRING, STEM, Tappet
from sim3d.solids.primitives import Span, block, cylinder, extruded, plate

_FINE, _SAG = 720, 0.15
"""Samples of each segment, and how far a facet may stray from the profile in clearances."""
# In radii of a link's end.
_HALF_WIDTH, _PAD, _NOSE, _CHEEK = 0.65, 0.6, 3.0, 0.3


@dataclass(frozen=True, eq=False)
class Contact:
    """A cam and its follower on a sheet, in the written pose."""

    sheet: Sheet
    joint: Cam

    def turned(self, flat: Complex) -> Complex:
        """From the cam's own flat coordinates to the sheet's."""
        u, v, _ = map(self.sheet.way, basis(self.joint.axis).T)
        ways: Complex = flat.real * u + flat.imag * v
        return ways

    @cached_property
    def centre(self) -> complex:
        return self.sheet.place(self.joint.centre(self.sheet.mechanism))

    @cached_property
    def normal(self) -> complex:
        """Out of the cam."""
        return complex(self.turned(self.joint.touch(self.sheet.mechanism, np.zeros(1)).normal)[0])

    @property
    def at(self) -> complex:
        return self.sheet.point(self.joint.at)

    @property
    def span(self) -> Span:
        half = max(_HALF_WIDTH * self.sheet.stock.radius, self.sheet.stock.thickness / 2)
        return -half, half

    def cam(self) -> Element:
        joint, stock, s = self.joint, self.sheet.stock, self.joint.samples(_FINE)
        touch = joint.touch(self.sheet.mechanism, s)
        # It is cut a clearance under size, but for a nose that is sharper than that.
        under = np.where(
            touch.radius > 0, np.minimum(stock.clearance, touch.radius / 2), stock.clearance
        )
        fine = self.turned(np.exp(-1j * s) * (touch.place - under * touch.normal))
        bent = np.abs(np.diff(np.unwrap(np.angle(touch.normal) - s)))
        effort = np.maximum(
            np.sqrt(bent * np.abs(np.diff(fine)) / (8 * _SAG * stock.clearance)), bent * 72 / TURN
        )
        kept = fine[np.unique(np.cumsum(effort) // 1, return_index=True)[1]]
        solid = extruded((SplineEdge(tuple((self.centre + kept).tolist())),), self.span)
        pieces, half = [Piece("link", solid)], self.span[1] + stock.chamfer
        footprint = [Capsule(self.centre, self.centre, float(np.abs(fine).max()), (-half, half))]
        web = float(np.abs(fine).min()) - stock.radius / 3
        name = f"cam {joint.name}"
        return Element(
            joint.bodies[0], name, (self.centre,), lambda _: pieces, footprint, half, web
        )

    def _rubbed(self) -> Span:
        """The stretch of a flat face that the cam touches, from `at`."""
        mechanism, s = self.sheet.mechanism, self.joint.samples()
        touch, follower = self.joint.touch(mechanism, s), self.joint.follower(mechanism)
        place = np.exp(1j * s) * follower.pitch_curve(s)[0]
        aside = self.turned(touch.place - place) / self.turned(touch.normal)
        return float(aside.imag.min()), float(aside.imag.max())

    def pad(self, root: float, half: float) -> tuple[list[Piece], list[Capsule]]:
        """A flat face, which also reaches to `root` along itself."""
        (low, high), w = self._rubbed(), self.sheet.stock.radius
        ends = [min(low + half / 2, root), max(high - half / 2, root)]
        centres = [(0, y, 0) for y in ends]
        solid = plate(centres, half, (0, _PAD * w), self.sheet.stock.chamfer / 2, (1, 0, 0))
        a, b = (
            self.at + self.normal * complex(_PAD * w / 2, y)
            for y in (ends[0] - half, ends[1] + half)
        )
        pieces = [Piece("link", links.laid(solid, self.at, self.normal))]
        return pieces, [Capsule(a, b, _PAD * w / 2, (-half, half))]

    def roller(self) -> tuple[list[Piece], list[Capsule]]:
        stock, radius = self.sheet.stock, self.joint.roller or 0
        solid = cylinder(Z, radius, self.span, min(stock.chamfer, radius / 8), spot(self.at))
        return [Piece("roller", solid, BRIGHT)], [Capsule(self.at, self.at, radius, self.span)]

    def nose(self, root: complex, radius: float) -> tuple[list[Piece], list[Capsule]]:
        """A wedge, in place of a roller that would be too small to hold."""
        solid = links.slab({self.at: self.joint.roller or 0, root: radius}, self.span, 0)
        return [Piece("link", solid)], [Capsule(self.at, root, radius, self.span)]

    def follower(self) -> Element:
        """What a follower that is a link has in the cam's layer."""
        look = None
        w, roller, root = self.sheet.stock.radius, self.joint.roller, self.at
        if roller is None:
            pieces, footprint = self.pad(0, self.span[1])
            root += self.normal * 1.2 * w
            pieces.append(Piece("link", links.disc(root, w, self.span, self.sheet.stock)))
            footprint.append(Capsule(root, root, w, self.span))
        elif roller < 0.9 * w:
            pieces, footprint = self.nose(root := root + self.normal * _NOSE * w, 0.9 * w)
        else:
            pieces, footprint = self.roller()
            pieces, look = [Piece("link", pieces[0].solid)], BRIGHT
        return Element(
            self.joint.bodies[1],
            "follower",
            (root,),
            lambda _: pieces,
            footprint,
            self.span[1],
            look=look,
        )

    def tappet(self) -> Iterator[Element]:
        sheet, roller, w = self.sheet, self.joint.roller, self.sheet.stock.radius
        guide = self.joint.mounts(sheet.mechanism).guide
        way = sheet.way(guide.axis) * math.copysign(1, (sheet.way(guide.axis) / self.normal).real)
        if roller is None:
            aside = ((sheet.point(guide.at) - self.at) / way).imag / (self.normal / way).real
            pieces, footprint = self.pad(aside, SPRING * w)
            lean = SPRING * w * abs(math.tan(np.angle(way / self.normal)))
            foot = self.at + self.normal * complex(_PAD * w / 2, aside)
            origin = foot + way * (_PAD * w / 2 + lean)
            if lean > _PAD * w / 10:
                neck = cylinder(spot(way), STEM * w, (0, abs(origin - foot)), 0, spot(foot))
                pieces.append(Piece("link", neck))
        elif roller < 0.9 * w:
            origin = self.at + way * _NOSE * w
            pieces, footprint = self.nose(origin - way * 0.5 * w, 0.7 * w)
        else:
            (pieces, footprint), origin = self.roller(), self.at + way * (roller + 0.9 * w)
            inside, stock = self.span[1] + sheet.stock.clearance, sheet.stock
            across, width = (
                (-inside - _CHEEK * w, inside + _CHEEK * w),
                min(0.62 * roller, SPRING * w),
            )
            fork = links.slab({0j: width, complex(roller + 0.9 * w): width}, across, stock.chamfer)
            fork &= block(
                (-roller, roller + 0.9 * w), (-roller, roller), (2 * across[0], 2 * across[1])
            )
            fork -= block((-roller, roller + w / 4), (-roller, roller), (-inside, inside))
            axle = cylinder(
                Z,
                0.5 * width,
                links.inset(across, -stock.head / 2),
                stock.chamfer / 2,
                spot(self.at),
            )
            pieces = [
                Piece("axle", axle, BRIGHT),
                *pieces,
                Piece("link", links.laid(fork, self.at, way)),
            ]
            footprint.append(Capsule(self.at, origin, width, links.inset(across, -stock.head / 2)))
        return Tappet(sheet, guide, self.joint.bodies[1], origin, way).elements(pieces, footprint)

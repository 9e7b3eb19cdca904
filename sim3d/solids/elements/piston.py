"""A piston in a cut-away bore. Both are drawn along z, and the cut faces x."""

from dataclasses import dataclass

import numpy as np

from sim3d.model.arrays import Z
from sim3d.model.parts import Look, Piece
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import Solid, Span, cylinder, extruded, hexagon, turned, union

# In radii of the piston.
CROWN, SKIRT, WALL, FINS, HEAD = 0.8, 0.6, 0.16, 1.48, 0.5
_HEADROOM, _FIN_PITCH, _FIN, _PLUG = 0.18, 0.24, 0.09, 0.62
_GROOVES, _GROOVE = (0.14, 0.3), 0.06
"""How far below the crown each ring's groove begins, and its width."""
_CUT_HALF_ANGLE, _SEGMENTS = np.radians(76), 64
_CERAMIC = Look("#f4f1e8")


def piston(radius: float, span: Span) -> Solid:
    """With grooves for its rings below the crown, which is at the end of `span`."""
    bottom, crown = span
    side = [(0, bottom), (radius, bottom)]
    for below in reversed(_GROOVES):
        low, high = crown - (below + _GROOVE) * radius, crown - below * radius
        side += [(radius, low), (0.94 * radius, low), (0.94 * radius, high), (radius, high)]
    side += [(radius, crown - radius / 25), (0.96 * radius, crown), (0, crown)]
    return turned(Z, side, segments=_SEGMENTS)


@dataclass(frozen=True)
class Bore:
    radius: float
    """The piston's."""
    clearance: float
    start: float
    crown: float
    """The highest that the piston's crown comes."""
    fins_from: float | None = None
    """Below this it has no cooling fins."""
    plug: bool = False
    rod: float = 0.0
    """The radius of a piston rod. With one, the bore is closed at both ends."""
    valved: bool = False
    """Whether the head is cut away too, to show its valves."""

    @property
    def outer(self) -> float:
        return (1 + WALL if self.fins_from is None else FINS) * self.radius

    @property
    def roof(self) -> float:
        return self.crown + _HEADROOM * self.radius

    @property
    def end(self) -> float:
        return self.roof + (HEAD + _PLUG * self.plug) * self.radius

    def cavity(self, overrun: float = 0) -> Solid:
        """The space of the piston, which may leave the bore's mouth by `overrun`."""
        start = (
            self.start + HEAD * self.radius if self.rod else self.start - overrun - self.clearance
        )
        inside = cylinder(
            Z, 1.002 * self.radius + self.clearance, (start, self.roof), segments=_SEGMENTS
        )
        if self.rod:
            inside += cylinder(
                Z,
                self.rod + self.clearance,
                (self.start - self.radius, self.roof - self.radius / 10),
            )
        return inside

    def pieces(self) -> list[Piece]:
        r, top = self.radius, self.roof + HEAD * self.radius
        wall = (1 + WALL) * r + self.clearance
        side = [(0, self.start), (wall, self.start)]
        fin = top - _FIN * r
        lowest = (
            top if self.fins_from is None else max(0.58 * self.start + 0.42 * top, self.fins_from)
        )
        heights = np.arange(fin, lowest, -_FIN_PITCH * r)
        for low in heights[::-1].tolist():
            side += [
                (wall, low),
                (FINS * r, low + r / 50),
                (FINS * r, low + _FIN * r - r / 50),
                (wall, low + _FIN * r),
            ]
        side += [(wall, top), (0, top)] if not len(heights) else [(0, top)]
        lip = 3 * r * complex(np.exp(1j * _CUT_HALF_ANGLE))
        opened = (
            self.start + HEAD * r if self.rod else self.start - r,
            top + r if self.valved else self.roof,
        )
        cut = extruded((0j, lip.conjugate(), 3 * r - 3j * r, 3 * r + 3j * r, lip), opened)
        pieces = [
            Piece("cylinder", turned(Z, side, segments=_SEGMENTS) - union([cut, self.cavity()]))
        ]
        if self.plug:
            nut = hexagon(Z, 0.2 * r, (top - r / 20, top + 0.2 * r), r / 50)
            stem = cylinder(Z, 0.11 * r, (top, self.end), r / 25, segments=16)
            pieces += [Piece("plug", nut, BRIGHT), Piece("insulator", stem, _CERAMIC)]
        return pieces

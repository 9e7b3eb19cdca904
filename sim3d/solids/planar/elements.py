"""What a transmission adds to its two bodies: a gear each, say, drawn side by side on one sheet."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sim3d.model.arrays import Array, Complex
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parts import BeltLoop, Look, Piece, Strut
from sim3d.model.rigid import displacement
from sim3d.model.transforms import moved
from sim3d.solids.elements.web import webbed
from sim3d.solids.planar.plan import Capsule, Member, spot, to_segment
from sim3d.solids.planar.springs import Anchored
from sim3d.solids.primitives import Solid
from sim3d.solids.stock import Stock

Circles = Mapping[complex, float]

_HUB = 1.15
"""The radius within which a wheel is left solid, in radii of its boss."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """The plane in which a transmission is drawn. Places on it are complex numbers."""

    motion: Motion
    stock: Stock
    X_WS: Array = field(default_factory=lambda: np.eye(4))
    members: Sequence[Member] = ()
    """Those that are already drawn on it."""

    @property
    def mechanism(self) -> Mechanism:
        return self.motion.mechanism

    def way(self, vector: ArrayLike) -> complex:
        return complex(*(np.asarray(vector) @ self.X_WS[:3, :2]))

    def place(self, written: ArrayLike) -> complex:
        return self.way(np.asarray(written) - self.X_WS[:3, 3])

    def point(self, name: str) -> complex:
        return self.place(np.array(self.mechanism.points[name]))

    def seen(self, by: str, body: str, at: complex) -> Complex:
        """Where a place of one body lies on another, at each sample."""
        X_SA, X_SB = (displacement(self.motion.bodies[b]) @ self.X_WS for b in (by, body))
        x, y, _ = moved(np.linalg.solve(X_SA, X_SB).astype(float), np.array([spot(at)]))[:, 0].T
        places: Complex = x + 1j * y
        return places


@dataclass(frozen=True, eq=False)
class Element:
    """One body's share of a transmission, drawn about z = 0."""

    body: str
    name: str
    anchors: tuple[complex, ...]
    """Where it may be fixed to the rest of its body."""
    draw: Callable[[Circles], list[Piece]]
    """Its pieces, given circles that must be left solid."""
    footprint: list[Capsule]
    half: float
    """Half its thickness at its anchors."""
    web: float = 0.0
    """How far from its first anchor the body's own pins may stand on it."""
    identity: Hashable = None
    """The same in each mesh that one gear is in."""
    look: Look | None = None
    foremost: bool = False
    stretching: tuple[Strut | BeltLoop, ...] = ()
    path: tuple[Complex, Complex] | None = None
    """For a belt, which is no body: the ends of its footprint at each sample."""
    cavity: Solid | None = None
    """What to cut from whatever holds it."""
    enters: tuple[Member, Solid] | None = None
    """A member whose layer it shares, and what to cut from that for it."""

    def holds(self, at: complex, radius: float) -> bool:
        return bool(self.web) and abs(at - self.anchors[0]) + radius <= self.web

    def covers(self, at: complex) -> bool:
        return any(to_segment(*np.array([at, *c[:2]])) <= c.radius for c in self.footprint)


class Drawing(NamedTuple):
    """How one transmission is made."""

    stoutest: float
    """The radius of a link's end that suits it."""
    elements: Callable[[Sheet], Iterable[Element]]
    guides: tuple[str, ...] = ()
    """The slides that it makes too."""
    springs: Callable[[Stock], Iterable[Anchored]] = lambda stock: ()


def wheel(
    sheet: Sheet,
    body: str,
    name: str,
    centre: complex,
    blank: Solid,
    radii: tuple[float, float, float],
    half: float,
    identity: Hashable = None,
) -> Element:
    """A blank about the origin. The `radii` are those inside its rim, of its solid, and overall."""
    (rim, solid, overall), stock = radii, sheet.stock

    def draw(circles: Circles) -> list[Piece]:
        spared = {at - centre: radius for at, radius in circles.items() if at != centre}
        hub = _HUB * circles.get(centre, stock.radius)
        return [Piece("link", webbed(blank, (hub, rim), half, spared).shifted(spot(centre)))]

    boss = half + stock.chamfer
    footprint = [Capsule(centre, centre, overall, (-boss, boss))]
    return Element(body, name, (centre,), draw, footprint, boss, solid, identity)

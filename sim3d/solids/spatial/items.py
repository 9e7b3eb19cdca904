"""What a spatial machine is put together from, and the spheres that bound it in a search.

Lengths in this package are in radii of a hinge's knuckle, measured from the machine's middle.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

import numpy as np

from sim3d.model.arrays import Array, Vector, as_vector
from sim3d.model.joints import Joint
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parts import BeltLoop, Piece, Strut
from sim3d.model.transforms import basis, moved, unit
from sim3d.solids.primitives import Span
from sim3d.solids.spatial.bulk import Bulk, dotted
from sim3d.solids.spatial.roles import Roles
from sim3d.solids.stock import Stock

SEGMENTS = 32
TINY = 1e-6
ROOT = 0.66
"""How far from a knuckle's axis a bar begins: beyond the bore, and still inside."""
_MOST_SPHERES, _SWEEP_STRIDE = 64, 4


@dataclass(frozen=True, eq=False)
class Port:
    """Where a bar may join a fitting: square to `axis`, or along one of `ways`."""

    at: Array
    axis: Array | None = None
    ways: tuple[Array, ...] = ()
    _: KW_ONLY
    root: float = ROOT
    """How far from the axis a bar begins, or from the middle of a `socket`."""
    socket: bool = False
    solid: bool = False
    """Whether a body made by rule may run right to its middle."""
    breadth: float = 0.72
    depth: float = 0.52
    """Half the width and half the thickness of a flat bar or a stand that suits it."""
    hollow: float = 0.0
    """The radius of what must pass down through its support, which is then a pedestal."""

    def start(self, target: Array) -> Array:
        """Where a straight bar to `target` begins."""
        if self.socket and length(target - self.at) > TINY:
            middle = self.at - self.root * sum(self.ways, np.zeros(3))
            return middle + self.root * unit(target - middle)
        if self.solid or self.axis is None:
            return self.at
        return self.at + self.root * square_to(self.axis, target - self.at)


@dataclass(frozen=True, eq=False)
class Item:
    """A bar, or one body's share of a joint. Its solids are made only once it is chosen."""

    body: str
    spheres: Array
    """Rows of x, y, z and radius: balls that together cover it."""
    pieces: Callable[[], Sequence[Piece]]
    ports: tuple[Port, ...] = ()
    mate: str | None = None
    """Items with the same mate are drawn to fit each other, so their spheres may overlap."""
    cost: float = 0.0
    """How much less plain it is than it might be."""
    bulk: tuple[Bulk, ...] = ()
    """Closer bounds than spheres could give. With these, its spheres only dot their edges."""
    struts: tuple[Strut, ...] = ()
    passes: frozenset[str] = frozenset()
    """The mates whose pins run through it, in holes that its bounds do not show."""
    belts: tuple[BeltLoop, ...] = ()
    """In the model's own unit."""
    foot: Array | None = None
    """Where a support meets the frame."""

    @staticmethod
    def bulky(
        body: str,
        bulk: Sequence[Bulk],
        pieces: Callable[[], Sequence[Piece]],
        ports: tuple[Port, ...] = (),
        mate: str | None = None,
        cost: float = 0.0,
    ) -> "Item":
        return Item(body, dotted(bulk), pieces, ports, mate, cost, tuple(bulk))


Fitting = tuple[Item, ...]
"""One way to make a joint."""


@dataclass(frozen=True, eq=False)
class Survey:
    """A mechanism and its sampled motion, in this package's lengths."""

    motion: Motion
    """In the model's own unit."""
    points: Mapping[str, Array]
    poses: Mapping[str, Array]
    stock: Stock
    scale: float
    """A knuckle's radius in the model's unit."""
    middle: Array
    """In the model's unit."""
    roles: Roles
    frame: str
    mount: Array
    """The way in which supports run to the frame. Heights are measured against it."""

    def place(self, written: Vector) -> Array:
        place: Array = (np.array(written) - self.middle) / self.scale
        return place

    def swept(self, item: Item) -> Array:
        """An item's spheres at many of the samples."""
        centres = moved(self.poses[item.body][::_SWEEP_STRIDE], item.spheres[:, :3])
        return np.column_stack([centres.reshape(-1, 3), np.tile(item.spheres[:, 3], len(centres))])

    def lowest(self, item: Item) -> float:
        X_WB = self.poses[item.body]
        depths = (self.mount @ X_WB[:, :3, :3]) @ item.spheres[:, :3].T + item.spheres[:, 3]
        return -float((depths + (X_WB[:, :3, 3] @ self.mount)[:, None]).max(initial=-np.inf))

    @property
    def mechanism(self) -> Mechanism:
        return self.motion.mechanism

    @cached_property
    def geometry(self) -> Mechanism:
        """The mechanism with its points in this package's lengths."""
        return replace(self.mechanism, points={p: as_vector(at) for p, at in self.points.items()})

    @property
    def bar(self) -> float:
        """The radius of a link."""
        return min(0.52, 0.38 * self.stock.thickness)

    @cached_property
    def floor(self) -> float:
        """The least height that a point reaches."""
        carriers = self.mechanism.carriers
        return min(
            float((moved(self.poses[body], self.points[point][None]) @ -self.mount).min())
            for point, body in carriers.items()
        )

    def relative(self, a: str, b: str) -> Array:
        """X_AB at each sample."""
        X_AB: Array = np.linalg.inv(self.poses[a]) @ self.poses[b]
        return X_AB

    def others(self, body: str, joint: Joint) -> list[Joint]:
        """A body's other joints."""
        return [other for other in self.roles.joints[body] if other is not joint]

    def toward(self, body: str, joint: Joint) -> Array:
        """The way from a joint to the middle of a body's other joints."""
        places = [self.points[other.at] for other in self.others(body, joint)]
        return np.subtract(np.mean(places or [self.points[joint.at]], 0), self.points[joint.at])


def length(vector: Array) -> float:
    return math.hypot(*vector)


def square_to(axis: Array, vector: Array) -> Array:
    """The direction square to a unit axis that is nearest to a vector."""
    across = vector - axis * (vector @ axis)
    size = length(across)
    return across / size if size > TINY else basis(axis)[:, 0]


def spheres_at(centres: Array, radius: float) -> Array:
    rows = centres.reshape(-1, 3)
    return np.column_stack([rows, np.full(len(rows), radius)])


def path_spheres(path: Array, radius: float, inset: float = 0) -> Array:
    """Bounding spheres that cover a bar along a path, but for `inset` at each end."""
    run = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])
    span = run[-1] - 2 * inset
    count = max(math.ceil(span / max(1.3 * radius, 0.6)) + 1, 0)
    shares = np.arange(min(count, _MOST_SPHERES)) / max(min(count, _MOST_SPHERES) - 1, 1)
    radii = np.full(len(shares), 1.13 * radius)
    if count > _MOST_SPHERES:
        # A very slender bar has larger spheres in its middle, where there is usually room.
        shares = (1 - np.cos(np.pi * shares)) / 2
        radii = np.maximum(radii, span * np.gradient(shares) / 2)
    return np.column_stack([*(np.interp(inset + span * shares, run, x) for x in path.T), radii])


def rod_spheres(start: Array, end: Array, radius: float) -> Array:
    return path_spheres(np.array([start, end]), radius)


def disc_spheres(at: Array, axis: Array, radius: float, span: Span) -> Array:
    """Bounding spheres that cover a cylinder, however flat or long."""
    half, middle = abs(span[1] - span[0]) / 2, at + axis * sum(span) / 2
    if half > radius:
        reach = axis * (half - 0.55 * radius)
        return rod_spheres(middle - reach, middle + reach, radius)
    if half > 0.6 * radius:
        return spheres_at(middle, 0.97 * math.hypot(radius, half))
    half = max(half, radius / 5)
    rim = radius - 0.8 * half
    angles = np.linspace(0, 2 * np.pi, math.ceil(4.5 * rim / half), endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)]) @ basis(unit(axis)).T[:2]
    return spheres_at(np.vstack([middle, middle + rim * circle]), 1.35 * half)

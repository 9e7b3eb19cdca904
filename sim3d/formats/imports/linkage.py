"""A planar linkage as other tools describe it: pins, links, slides and inputs.

Places are complex numbers, and names are still the other tool's.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sim3d.errors import InputError
from sim3d.formats.model_file.schema import MOST_BODIES
from sim3d.model.mechanism import GROUND

MOST_PINS = 2000


@dataclass
class Slide:
    """The point `at` moves along a line of `guide`."""

    at: str
    guide: str
    along: complex
    rider: str | None = None
    """The link that slides without turning. None for a pin that turns in a slot."""
    driven: bool = False


@dataclass
class Crank:
    """An input that turns the link from `pivot` to `tip`."""

    pivot: str
    tip: str
    rate: float = 1.0
    """Only its sign and its ratio to the other inputs count."""
    swing: tuple[float, float] | None = None
    """Its limits in degrees from the present pose."""


@dataclass
class Linkage:
    name: str
    points: dict[str, complex] = field(default_factory=dict)
    links: dict[str, list[str]] = field(default_factory=lambda: {GROUND: []})
    slides: list[Slide] = field(default_factory=list)
    cranks: list[Crank] = field(default_factory=list)
    colours: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    @property
    def size(self) -> float:
        """The distance from the first point to the farthest."""
        places = list(self.points.values())
        return max((abs(place - places[0]) for place in places), default=0) or 1.0

    def attach(self, link: str, *points: str) -> None:
        """Put points on a link, which is made if it is new."""
        self.links[link] = list(dict.fromkeys([*self.links.get(link, []), *points]))
        if len(self.links) > MOST_BODIES or sum(map(len, self.links.values())) > MOST_PINS:
            raise InputError(
                f"it has more than {MOST_BODIES} links, or more than {MOST_PINS} points on "
                "them. Import it in smaller pieces."
            )

    def add_link(self, name: str, *points: str) -> str:
        name = unused(name, self.links)
        self.attach(name, *points)
        return name

    def holding(self, *points: str) -> list[str]:
        """The links that have all these points, the ground first."""
        return [name for name, own in self.links.items() if all(p in own for p in points)]

    def line_through(self, start: str, end: str) -> str:
        """The link that carries the line between two points.

        If their distance can change, that is a new link: it turns on `start`, and `end` slides.
        """
        along = self.points[end] - self.points[start]
        if not along:
            raise InputError(f"'{start}' and '{end}' coincide, so make no line. Move either one.")
        if not self.holding(start, end):
            self.weld()
        if links := self.holding(start, end):
            return links[0]
        for slide in self.slides:
            if slide.at == end and start in self.links[slide.guide] and slide.along == along:
                return slide.guide
        guide = self.add_link(f"{start}_lever", start)
        self.slides.append(Slide(end, guide, along))
        return guide

    def weld(self) -> None:
        """Make one link of those that cannot move against each other.

        A triangle of bars is a plate. Left as bars, a flat one would be singular in every pose.
        """
        count = None
        while count != len(self.links):
            count = len(self.links)
            for name in list(self.links):
                while name in self.links and (others := self._fixed_to(name)):
                    self.merge([name, *others])

    def merge(self, names: Iterable[str]) -> None:
        """Join links into the first of them."""
        group = set(names)
        keeper, *others = (name for name in self.links if name in group)
        for other in others:
            self.attach(keeper, *self.links.pop(other))
            self.remarks.append(f"Link {other} is rigid with {keeper}, so it is part of it.")
        for slide in self.slides:
            slide.guide = keeper if slide.guide in group else slide.guide
            slide.rider = keeper if slide.rider in group else slide.rider

    def _fixed_to(self, name: str) -> list[str]:
        """A link pinned to this one in two places, or two links that make a triangle with it."""
        own = set(self.links[name])
        reached: dict[str, tuple[str, complex]] = {}
        for other, points in self.links.items():
            pins = {self.points[point] for point in own.intersection(points)}
            if other == name or not pins:
                continue
            if len(pins) > 1:
                return [other]
            pin = pins.pop()
            for point in points:
                if point not in own and self.points[point] != pin:
                    first, first_pin = reached.setdefault(point, (other, pin))
                    if first_pin != pin:
                        return [first, other]
        return []


def unused(name: str, taken: Iterable[str]) -> str:
    """`name`, with a number after it if it is taken."""
    names = set(taken)
    candidates = (f"{name}_{count}" if count > 1 else name for count in range(1, len(names) + 2))
    return next(each for each in candidates if each not in names)

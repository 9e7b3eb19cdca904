"""An MJCF file in the making. It takes places in the model's written pose, and writes SI units."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import count
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

import numpy as np
from numpy.typing import ArrayLike

from sim3d.model.arrays import ORIGIN, Array
from sim3d.model.mechanism import GROUND, METRES, Mechanism

HIDDEN = 4
"""A group that MuJoCo does not draw unless asked."""
_SECTIONS = (
    *("compiler", "option", "statistic", "visual", "default", "worldbody"),
    *("tendon", "equality", "actuator", "keyframe", "asset"),
)
_WORLD = "world"


def numbers(values: ArrayLike, digits: int = 13) -> str:
    return " ".join(f"{x:.{digits}g}" for x in (np.ravel(values) + 0.0).tolist())


def _legible(text: str) -> str:
    """Text without the characters that XML cannot hold."""
    return re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def child(parent: Element, tag: str, **attributes: ArrayLike | None) -> Element:
    """A new element. Attributes that are None are left out."""
    given = {key: value for key, value in attributes.items() if value is not None}
    return SubElement(
        parent, tag, {key: x if isinstance(x, str) else numbers(x) for key, x in given.items()}
    )


class Document:
    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism, self.metre = mechanism, METRES[mechanism.units]
        self.sections = {tag: Element(tag) for tag in _SECTIONS}
        self.preface: list[str] = []
        self.notes: list[str] = []
        """What MJCF cannot say of the mechanism."""
        self.bodies: dict[str, Element] = {}
        self.points: dict[str, str] = {}
        """The site of each."""
        self.starts: dict[Element, tuple[Array, Array]] = {}
        """Each joint's position and velocity at t = 0."""
        self._origins = {self.world: np.zeros(3)}
        self._taken: dict[str, set[str]] = defaultdict(set, body={_WORLD})
        self._users = {
            "body": {*mechanism.bodies},
            "site": {*mechanism.points},
            **{kind: {*mechanism.joints} for kind in ("joint", "equality", "actuator")},
        }

    @property
    def world(self) -> Element:
        return self.sections["worldbody"]

    @property
    def ground(self) -> Element:
        return self.bodies[GROUND]

    @cached_property
    def datum(self) -> str:
        """A site whose frame is the world's."""
        return self.site(self.world, "origin", ORIGIN)

    def name(self, kind: str, wanted: str, *, own: bool = False) -> str:
        """A name that nothing else of that kind has. A user's name is kept for its `own` thing."""
        wanted, taken = _legible(wanted), self._taken[kind]
        for number in count(1):
            name = wanted if number == 1 else f"{wanted} {number}"
            if name not in taken and (
                (own and number == 1) or name not in self._users.get(kind, ())
            ):
                break
        if own and wanted == _WORLD and kind == "body":
            self.notes.append(f"MuJoCo has a body {_WORLD} of its own, so yours is '{name}'.")
        taken.add(name)
        return name

    def add(self, section: str, tag: str, **attributes: ArrayLike | None) -> Element:
        return child(self.sections[section], tag, **attributes)

    def body(self, parent: Element, name: str, origin: ArrayLike, *, own: bool = False) -> Element:
        """Its axes are the world's in the written pose."""
        name = self.name("body", name, own=own)
        body = child(parent, "body", name=name, pos=self.local(parent, origin))
        self._origins[body] = np.array(origin, float)
        return body

    def local(self, body: Element, places: ArrayLike) -> Array:
        return np.asarray(self.metre * (np.asarray(places, float) - self._origins[body]))

    def site(self, body: Element, name: str, place: ArrayLike, *, own: bool = False) -> str:
        name = self.name("site", name, own=own)
        child(body, "site", name=name, pos=self.local(body, place), group=3 if own else HIDDEN)
        return name

    def tendon(self, tag: str, name: str) -> Element:
        """One that only measures, and so is not drawn."""
        return self.add("tendon", tag, name=self.name("tendon", name), group=HIDDEN)

    def equality(self, tag: str, name: str, **attributes: ArrayLike | None) -> None:
        self.add("equality", tag, name=self.name("equality", name, own=True), **attributes)

    def joints(self) -> Iterator[Element]:
        """In the order of `qpos`."""
        for body in self.world.iter("body"):
            yield from body.findall("joint")

    def text(self) -> str:
        root = Element("mujoco", model=_legible(self.mechanism.name))
        for line in (*self.preface, *self.notes):
            root.append(Comment(f" {re.sub('-(?=-)', '- ', _legible(line))} "))
        root.extend(each for each in self.sections.values() if len(each) or each.attrib)
        indent(root)
        return tostring(root, encoding="unicode") + "\n"

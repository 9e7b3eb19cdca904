"""The linkages that are searched: how each is put together, and which link does the work."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.random import Generator

from sim3d.design.synthesis.groups import (
    Chain,
    Corner,
    Dyad,
    Frame,
    GearedCrank,
    Group,
    Pivot,
    Slider,
)
from sim3d.model.arrays import Array, Complex

_MOST_DYADS = 2


@dataclass(frozen=True, eq=False)
class Form:
    kind: str
    name: str
    groups: tuple[Group, ...]
    bodies: Mapping[str, str]
    """Each body's joints, with spaces between them."""
    worker: str
    """The link that carries the tracer or, for a function, is the output. It has two joints."""

    @cached_property
    def count(self) -> int:
        """How many numbers give its shape, whatever its size and place."""
        return sum(group.count for group in self.groups)

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        """Each two joints of one body."""
        return [pair for joints in self.bodies.values() for pair in combinations(joints.split(), 2)]

    def assemble(self, shapes: Array, sides: Array, cranks: Complex) -> Chain:
        """Shapes are (..., linkages, count), and the crank's pins (..., linkages, samples)."""
        chain = Chain({"O1": np.zeros(1, complex), "A": cranks}, sides)
        values = np.moveaxis(shapes, -1, 0)[..., None]
        for group in self.groups:
            group.place(chain, values[: group.count])
            values = values[group.count :]
        return chain

    def draw(self, random: Generator, n: int, cranks: Complex) -> tuple[Array, Chain]:
        """Random shapes that assemble with the crank's pin at each of those places."""
        sides = random.choice([-1.0, 1.0], (n, _MOST_DYADS))
        chain = Chain({"O1": np.zeros(1, complex), "A": cranks}, sides)
        shapes = []
        for group in self.groups:
            shapes.append(np.array(group.draw(chain, random, n)))
            group.place(chain, shapes[-1][..., None])
        return np.concatenate(shapes).T, chain

    def lengths(self, chain: Chain) -> Array:
        """The distance of each of `pairs`, on the last axis."""
        at = {name: joint[..., 0] for name, joint in chain.joints.items()}
        return np.stack(np.broadcast_arrays(*(abs(at[a] - at[b]) for a, b in self.pairs)), -1)

    def worker_line(self, chain: Chain) -> tuple[Complex, Complex]:
        """The worker's first joint, and the step from it to its second."""
        base, tip = (chain.joints[name] for name in self.bodies[self.worker].split())
        base, step = np.broadcast_arrays(base, tip - base)
        return base, step


_LOOP = (Frame(), Dyad("B", "A", "O2"))
_LINKS = {"ground": "O1 O2", "crank": "O1 A", "coupler": "A B", "rocker": "O2 B"}


def _six_bar(name: str, one: Group, other: Group, ternary: Mapping[str, str], end: str) -> Form:
    """A four-bar with two more joints, C and `end`, between which a dyad hangs."""
    groups = (*_LOOP, one, other, Dyad("D", "C", end))
    bodies = {**_LINKS, **ternary, "link": "C D", "lever": f"{end} D"}
    return Form("six-bar", f"{name} six-bar", groups, bodies, "link")


def _geared(ratio: int, worker: str) -> Form:
    groups = (Frame(), GearedCrank(ratio), Dyad("B", "A", "C"))
    bodies = {"ground": "O1 O2", "crank": "O1 A", "wheel": "O2 C", "coupler": "A B", "link": "C B"}
    return Form("geared-five-bar", f"{ratio}:1 geared five-bar", groups, bodies, worker)


FOUR_BAR = Form("four-bar", "four-bar", _LOOP, _LINKS, "coupler")
SLIDER_CRANK = Form(
    "slider-crank",
    "slider-crank",
    (Slider(),),
    {"ground": "O1", "crank": "O1 A", "rod": "A B", "slider": "B"},
    "rod",
)
_ON_COUPLER, _ON_ROCKER = Corner("C", "A", "B"), Corner("E", "O2", "B")
WATT_1 = _six_bar("Watt I", _ON_COUPLER, _ON_ROCKER, {"coupler": "A B C", "rocker": "O2 B E"}, "E")
WATT_2 = _six_bar(
    "Watt II", Corner("C", "O2", "B"), Pivot("O3"), {"ground": "O1 O2 O3", "rocker": "O2 B C"}, "O3"
)
STEPHENSON_1 = _six_bar(
    "Stephenson I", Corner("C", "O1", "A"), _ON_ROCKER, {"crank": "O1 A C", "rocker": "O2 B E"}, "E"
)
STEPHENSON_3 = _six_bar(
    "Stephenson III", _ON_COUPLER, Pivot("O3"), {"ground": "O1 O2 O3", "coupler": "A B C"}, "O3"
)

_GUIDING = (
    FOUR_BAR,
    SLIDER_CRANK,
    _geared(1, "coupler"),
    _geared(2, "coupler"),
    _geared(2, "link"),
    STEPHENSON_3,
    WATT_1,
    replace(WATT_1, worker="lever"),
    STEPHENSON_1,
    replace(STEPHENSON_1, worker="lever"),
)
_WITH_PIVOTED_OUTPUT = (
    replace(FOUR_BAR, worker="rocker"),
    replace(WATT_2, worker="lever"),
    replace(STEPHENSON_3, worker="lever"),
)
KINDS = tuple(dict.fromkeys(form.kind for form in _GUIDING))


def forms_of(kinds: Collection[str], is_function: bool) -> list[Form]:
    """Simplest first. An output turns on the ground, if any of the kinds has such a link."""
    pivoted = [form for form in _WITH_PIVOTED_OUTPUT if is_function and form.kind in kinds]
    return pivoted or [form for form in _GUIDING if form.kind in kinds]

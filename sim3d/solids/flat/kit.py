"""All that a maker cuts and buys for one machine. Lengths are in millimetres."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sim3d.solids.flat.edges import Edges

SPACER, COLLAR, HUB_RING = "spacer", "collar", "hub ring"


@dataclass(frozen=True, eq=False)
class Plate:
    """One thing to cut, at its finished size. In a stack it is drawn in the written pose."""

    name: str
    body: str
    """That with which it moves."""
    loops: Sequence[Edges]
    """Its holes, then its outline."""
    layer: int = 0
    """From 1 at the back, in thicknesses of the sheet. 0 if it is in no stack."""
    pins: Sequence[tuple[str, complex]] = ()
    """What to write beside its holes."""
    marks: Sequence[Edges] = ()
    """Outlines to score, where other plates stand on it."""
    slots: Sequence[tuple[Sequence[str], complex]] = ()
    """The pins that slide in each of its slots, and a place in that slot."""

    @property
    def is_ring(self) -> bool:
        """Whether it is one of many alike, which have no name on them."""
        return self.name in (SPACER, COLLAR, HUB_RING) and not self.pins


class Threaded(NamedTuple):
    """A plate on a pin."""

    plate: Plate
    is_glued: bool
    """To the pin."""


@dataclass(frozen=True, eq=False)
class Rod:
    """A pin: a length of round bar."""

    name: str
    body: str
    at: complex
    diameter: float
    length: float
    layers: range = range(0)
    threaded: Sequence[Threaded] = ()
    """From back to front."""
    stands_for: str = ""
    """Its name in the model, if it has a number in place of that."""


@dataclass(eq=False)
class FlatKit:
    plates: list[Plate] = field(default_factory=list)
    rods: list[Rod] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """What else to buy or to do, in sentences."""
    left_out: list[str] = field(default_factory=list)
    """The names of what is not flat. For a machine in space, they are those of the kit to print."""
    faults: list[str] = field(default_factory=list)
    """Why it may not work, in sentences."""

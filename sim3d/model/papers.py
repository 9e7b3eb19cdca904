"""What a mechanism from a paper brings besides its bodies and joints. It is found by name."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from importlib import import_module

from sim3d.errors import unknown
from sim3d.model.arrays import Coordinate
from sim3d.model.columns import Column
from sim3d.model.description import FORMAT, Description
from sim3d.model.dimensions import Dimension
from sim3d.model.figures import Figure
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Solution
from sim3d.model.parts import Part, Prop

PAPERS = ("swinging-pin", "swinging-fork", "wool-harrow", "scotch-yoke")
"""Each is a package of the catalogue, whose module `mechanism` has a `PAPER`."""


class Paper(ABC):
    """Parts and figures are imported when asked for, so that tables never wait for them."""

    @abstractmethod
    def build(self, changes: Mapping[str, float]) -> Mechanism:
        """The mechanism, with some parameters changed from their defaults."""

    @abstractmethod
    def solve(self, mechanism: Mechanism, drive: Coordinate) -> Solution:
        """The exact motion, with the paper's own columns."""

    @abstractmethod
    def parts(self, mechanism: Mechanism, clearance: float | None) -> Mapping[str, Part]:
        """For a running clearance, or with None for the usual one."""

    @abstractmethod
    def figures(self, mechanism: Mechanism) -> Mapping[str, Figure]:
        """The paper's graphs, by file name."""

    @abstractmethod
    def dimensions(self, mechanism: Mechanism) -> Sequence[Dimension]:
        """Its parameters, as a drawing marks them."""

    def scenery(self, mechanism: Mechanism) -> Sequence[Prop]:
        """What is drawn with the machine without being part of it."""
        return ()

    def inverse(self, mechanism: Mechanism, output: Coordinate) -> Mapping[str, Column] | None:
        """The drive's two possible states for each state of the output, as (n, 2) columns."""
        return None


def paper_description(name: str) -> Description:
    return Description({"format": FORMAT, "base": name})


def paper_named(name: str) -> Paper:
    if name not in PAPERS:
        raise unknown("paper mechanism", name, PAPERS)
    paper: Paper = import_module(f"sim3d.catalog.{name.replace('-', '_')}.mechanism").PAPER
    return paper


def paper_of(mechanism: Mechanism) -> Paper | None:
    return paper_named(mechanism.paper) if mechanism.paper else None

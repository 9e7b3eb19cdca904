"""The proportions of parts that are made automatically."""

from collections.abc import Sequence
from dataclasses import dataclass

from sim3d.errors import InputError
from sim3d.model.parts import Sizes
from sim3d.solids.primitives import Span

_MOST_CLEARANCE = 0.2
"""In radii of a link's end. With more, a pin's head would barely cover its hole."""
GROOVE_FLOOR = 0.3
"""The share of a link's thickness that a blind groove leaves."""


class TooLooseError(InputError):
    """A clearance is more than the parts can take. `most` is in the model's unit."""

    def __init__(self, most: float) -> None:
        super().__init__(f"These parts take a clearance of at most {most:.3g}. Ask for less.")
        self.most = most


def require_clearance(clearance: float | None, most: float) -> None:
    if clearance is not None and clearance > most:
        raise TooLooseError(most)


@dataclass(frozen=True)
class Stock:
    radius: float
    """Of a link's rounded end. Every other size follows from it."""
    thickness: float
    clearance: float

    @staticmethod
    def of(radius: float, sizes: Sizes, clearance: float | None) -> "Stock":
        """The usual proportions for `radius`, but for the sizes that the user gave."""
        radius = sizes.width / 2 if sizes.width else radius
        return Stock(
            radius, sizes.thickness or 0.7 * radius, clearance or sizes.clearance or 0.02 * radius
        )

    @property
    def chamfer(self) -> float:
        return 0.09 * min(self.radius, self.thickness / 0.7)

    @property
    def pin(self) -> float:
        return 0.42 * self.radius

    @property
    def collar(self) -> float:
        """The radius of a pin's head and of its spacers."""
        return 0.68 * self.radius

    @property
    def head(self) -> float:
        """The thickness of a pin's head."""
        return 0.18 * self.radius

    @property
    def overrun(self) -> float:
        """How far a slot runs on past the end of its travel."""
        return 0.2 * self.radius

    @property
    def gap(self) -> float:
        """Between two layers: room for two heads to pass each other."""
        return 2 * self.head + 3 * self.clearance

    def layer(self, number: int) -> Span:
        """From the back face to the front face. Layer 0, the frame's, ends at z = 0."""
        front = number * (self.thickness + self.gap)
        return front - self.thickness, front


def stocks_for(
    radius: float, shares: Sequence[float], sizes: Sizes, clearance: float | None
) -> list[Stock]:
    """Ever slimmer stock, at `shares` of a radius, as far as it can take the clearance."""
    stocks = [Stock.of(share * radius, sizes, clearance) for share in shares]
    require_clearance(clearance, _MOST_CLEARANCE * stocks[0].radius)
    return [stock for stock in stocks if (clearance or 0) <= _MOST_CLEARANCE * stock.radius]

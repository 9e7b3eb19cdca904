"""The proportions of flat links, whose pins are rods that can be bought."""

from dataclasses import dataclass

from sim3d.solids.stock import Stock

_RODS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20)
"""Diameters in millimetres."""
_STOUTEST_PIN, _COLLAR = 0.44, 0.76
"""In radii of a link's end."""


@dataclass(frozen=True)
class FlatStock(Stock):
    """In the model's unit. Its thickness is nominal: every plate is cut from its middle plane."""

    millimetres: float
    """In that unit."""

    @property
    def pin(self) -> float:
        most = 2 * _STOUTEST_PIN * self.radius * self.millimetres * (1 + 1e-9)
        return max((rod for rod in _RODS if rod <= most), default=most) / 2 / self.millimetres

    @property
    def collar(self) -> float:
        return _COLLAR * self.radius
